/** The typing of names and literals. */

import { headerHint, spellingHint } from '../hints.ts';
import { readCharacter, readNumber, readString, type Encoding } from '../literals.ts';
import type { Token } from '../preprocess/lexer.ts';
import { abandon, fail, type Location } from '../reporter.ts';
import type { Context } from './context.ts';
import { floatConstant, integerConstant, variableExpr, wrap } from './fold.ts';
import type { Expr } from './tree.ts';
import * as C from './types.ts';

const UNIT_TYPES: Record<Encoding, C.IntegerType> = {
  '': C.CHAR,
  L: C.INT,
  u: C.UNSIGNED_SHORT,
  U: C.UNSIGNED,
};
const INTEGER_TYPES = [
  C.INT,
  C.UNSIGNED,
  C.LONG,
  C.UNSIGNED_LONG,
  C.LONG_LONG,
  C.UNSIGNED_LONG_LONG,
];

export function checkNumber(at: Token): Expr {
  const number = readNumber(at);
  if (number.kind === 'float') {
    const type = { '': C.DOUBLE, f: C.FLOAT, l: C.LONG_DOUBLE }[number.suffix];
    return floatConstant(number.value, type, at);
  }
  const { value, unsigned, longs, decimal } = number;
  const fits = (type: C.IntegerType): boolean =>
    type.rank >= C.INT.rank + longs &&
    (type.signed ? !unsigned : unsigned || !decimal) &&
    wrap(value, type) === value;
  return { kind: 'integer', value, type: INTEGER_TYPES.find(fits) ?? C.UNSIGNED_LONG_LONG, at };
}

export function checkCharacter(at: Token): Expr {
  const { value, encoding } = readCharacter(at);
  return integerConstant(value, encoding ? UNIT_TYPES[encoding] : C.INT, at);
}

export function stringUnits(pieces: readonly Token[]): { units: number[]; type: C.IntegerType } {
  const { units, encoding } = readString(pieces);
  return { units, type: UNIT_TYPES[encoding] };
}

export function checkString(
  context: Context,
  { units, type: element }: ReturnType<typeof stringUnits>,
  at: Location,
): Expr {
  const key = `${element.name}:${units.join()}`;
  let variable = context.strings.get(key);
  if (!variable) {
    const type: C.CType = { kind: 'array', element, length: units.length + 1 };
    const bytes = new Uint8Array(C.sizeOf(type));
    units.forEach((unit, k) => {
      for (let n = 0; n < element.size; n++) bytes[k * element.size + n] = unit >>> (8 * n);
    });
    variable = context.newStatic('string', type, at);
    variable.data = { bytes, relocations: [] };
    variable.string = true;
    context.strings.set(key, variable);
  }
  return variableExpr(variable, at);
}

export function checkIdentifier(context: Context, at: Token, name = at.text): Expr {
  const entity = context.names.get(name);
  switch (entity?.kind) {
    case 'variable':
      entity.variable.firstUse ??= at;
      return variableExpr(entity.variable, at);
    case 'array':
      return { ...entity.object, at };
    case 'enumerator':
      return integerConstant(entity.value, entity.type, at);
    case 'typedef':
      return fail(`expected an expression, but '${name}' is a type`, at);
    case 'invalid':
      return abandon();
  }
  if (context.function && /^__(func|FUNCTION|PRETTY_FUNCTION)__$/.test(name)) {
    const units = [...new TextEncoder().encode(context.function.name)];
    return checkString(context, { units, type: C.CHAR }, at);
  }
  const hint = headerHint(name) || spellingHint(name, context.names.visibleNames());
  context.names.set(name, { kind: 'invalid' });
  return fail(`'${name}' is not declared${hint}`, at);
}
