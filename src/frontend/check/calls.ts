/** The typing of calls, and the built-in functions. */

import type { Operation } from '../../ir/operations.ts';
import { HOST_CALLS } from '../../machine/host-calls.ts';
import type * as Ast from '../parse/ast.ts';
import type { Token } from '../preprocess/lexer.ts';
import { fail } from '../reporter.ts';
import { checkAssignment } from './arithmetic.ts';
import { checkAlloca } from './array-stack.ts';
import type { Context } from './context.ts';
import { convert, convertImplicitly, decay } from './convert.ts';
import { checkValue, checkVaList } from './expressions.ts';
import { cast, floatConstant, integerConstant, isConstant, sequence } from './fold.ts';
import { fromLibrary, LIBRARY_BUILTINS } from './library.ts';
import { declareLinked } from './names.ts';
import { checkIdentifier } from './primaries.ts';
import type { Expr } from './tree.ts';
import * as C from './types.ts';

type Call = Ast.ExpressionOf<'call'>;

/** Library functions that are single IR operations. */
export const INTRINSICS: ReadonlyMap<string, readonly [Operation, C.ArithmeticType]> = new Map([
  ['sqrt', ['fsqrt', C.DOUBLE]],
  ['sqrtf', ['fsqrt', C.FLOAT]],
  ['fabs', ['fabs', C.DOUBLE]],
  ['fabsf', ['fabs', C.FLOAT]],
  ['abs', ['abs', C.INT]],
  ['labs', ['abs', C.LONG]],
]);

const HOST_TYPES = { i32: C.INT, f32: C.FLOAT, f64: C.DOUBLE, void: C.VOID };
const BUILTIN = '__builtin_';

export function checkCall(context: Context, node: Call): Expr {
  const { at } = node;
  const undeclared = node.callee.kind === 'identifier' && !context.names.get(at.text);
  if (undeclared && (at.text.startsWith(BUILTIN) || at.text === 'alloca'))
    return checkBuiltin(context, node);
  if (undeclared) declareImplicitly(context, at);
  return applyCallee(context, checkValue(context, node.callee), node);
}

function declareImplicitly(context: Context, at: Token): void {
  context.reporter.warn(`function '${at.text}' is called without a declaration`, at);
  const type: C.CType = { kind: 'function', result: C.INT, variadic: false };
  const variable = context.linked.get(at.text) ?? declareLinked(context, at, type, false);
  context.names.set(at.text, { kind: 'variable', variable });
}

function requireCount({ at, args }: Call, count: number, orMore = false): void {
  if (args.length === count || (orMore && args.length > count)) return;
  const callee = at.kind === 'identifier' ? `'${at.text}'` : 'the function';
  const wanted = `${orMore ? 'at least ' : ''}${count} argument${count === 1 ? '' : 's'}`;
  fail(`${callee} takes ${wanted}, but is given ${args.length}`, at);
}

function applyCallee(context: Context, callee: Expr, node: Call): Expr {
  const { at } = node;
  const signature = callee.type.kind === 'pointer' ? callee.type.target : callee.type;
  if (signature.kind !== 'function') {
    fail(`cannot call ${C.quoteType(callee.type)}: it is not a function`, at);
  }
  const { parameters, variadic, result } = signature;
  if (parameters) requireCount(node, parameters.length, variadic);
  if (result.kind === 'record' && !C.isComplete(result)) {
    fail(`the function returns incomplete type ${C.quoteType(result)}`, at);
  }
  const args = node.args.map((argument, k) => {
    const value = checkValue(context, argument);
    if (value.type.kind === 'void') fail('an argument cannot be void', value.at);
    const type = parameters?.at(k) ?? C.promotedArgument(value.type);
    return convertImplicitly(context, value, type, `argument ${k + 1}`);
  });
  return { kind: 'call', callee, signature, args, type: C.unqualified(result), at };
}

function checkBuiltin(context: Context, node: Call): Expr {
  const { at, args } = node;
  const name = at.text.replace(BUILTIN, '');
  const values = (count: number, orMore = false): Expr[] => {
    requireCount(node, count, orMore);
    return args.map((argument) => checkValue(context, argument));
  };
  const convertTo = (value: Expr, type: C.CType): Expr =>
    convertImplicitly(context, value, type, 'an argument');
  const withEffects = (effects: Expr[], result: Expr): Expr =>
    sequence(
      effects.filter((effect) => !isConstant(effect)),
      result,
    );

  const intrinsic = INTRINSICS.get(name);
  if (intrinsic) {
    const [operation, type] = intrinsic;
    return { kind: 'operation', operation, operand: convertTo(values(1)[0], type), type, at };
  }
  const service = name.slice('host_'.length);
  if (name.startsWith('host_') && HOST_CALLS[service]) {
    const { parameters, result } = HOST_CALLS[service];
    const converted = values(parameters.length).map((value, k) => {
      const address = value.type.kind === 'pointer' && parameters[k] === 'i32';
      return address ? value : convertTo(value, HOST_TYPES[parameters[k]]);
    });
    return { kind: 'hostcall', service, args: converted, type: HOST_TYPES[result], at };
  }
  const special = /^(inf|huge_val|nan)([fl]?)$/.exec(name);
  if (special) {
    const nan = special[1] === 'nan';
    requireCount(node, Number(nan));
    return floatConstant(nan ? NaN : Infinity, special[2] === 'f' ? C.FLOAT : C.DOUBLE, at);
  }
  switch (name) {
    case 'expect': {
      const [value, expected] = values(2);
      return withEffects([expected], cast(convertTo(value, C.LONG), C.LONG));
    }
    case 'assume_aligned': {
      const [pointer, ...rest] = values(2, true);
      const address = convertTo(pointer, C.pointerTo(C.qualify(C.VOID, { const: true })));
      return withEffects(rest, convert(address, C.pointerTo(C.VOID)));
    }
    case 'alloca':
      return checkAlloca(context, convertTo(values(1)[0], C.UNSIGNED), at);
    case 'prefetch':
      return cast(withEffects(values(1, true), integerConstant(0, C.INT, at)), C.VOID);
    case 'constant_p':
      return integerConstant(isConstant(values(1)[0]), C.INT, at);
    case 'trap':
    case 'unreachable':
      requireCount(node, 0);
      return { kind: 'trap', type: C.VOID, at };
    case 'va_start': {
      requireCount(node, 2);
      if (!context.function?.type.variadic) fail("va_start in a function without '...'", at);
      const list = checkVaList(context, args[0]);
      const start: Expr = { kind: 'extraArguments', type: list.type, at };
      return cast(checkAssignment(context, list, start, at), C.VOID);
    }
    case 'va_copy': {
      requireCount(node, 2);
      const list = checkVaList(context, args[0]);
      return cast(checkAssignment(context, list, checkValue(context, args[1]), at), C.VOID);
    }
    case 'va_end':
      return cast(values(1)[0], C.VOID);
  }
  const known = LIBRARY_BUILTINS.get(name);
  if (known && !(known[0] === name && context.names.get(name)))
    return applyCallee(context, fromLibrary(context, ...known, at), node);
  // Any other function of the library has a built-in name once its header is included.
  if (!context.linked.has(name)) fail(`'${at.text}' is not supported`, at);
  return applyCallee(context, decay(checkIdentifier(context, at, name)), node);
}
