/** Builds IR programs that print their results with `putchar` alone, so that SPIM runs them too. */

import { Builder, newBlock } from '../../ir/builder.ts';
import type { IrFunction, Module, Parameter, Value } from '../../ir/ir.ts';
import { isFloatType, type ScalarType } from '../../ir/types.ts';
import { constant, int, symbol } from '../../ir/values.ts';

const ORIGIN = { file: { name: 'test.c', text: '' }, line: 1, column: 1, function: 'main' };

/** A module with `show`, which prints a word in hexadecimal. */
export function newProgram(): Module {
  const module: Module = { functions: [], globals: [] };
  const b = addFunction(module, 'show', ['i32']);
  const put = (code: Value): Value =>
    b.emit({ op: 'hostcall', type: 'void', service: 'putchar', args: [code] });
  for (let shift = 28; shift >= 0; shift -= 4) {
    const digit = b.op('and', b.op('lshr', b.fn.parameters[0], int(shift)), int(15));
    put(b.op('add', digit, b.op('select', b.op('ult', digit, int(10)), int(48), int(87))));
  }
  put(int(10));
  finish(b);
  return module;
}

export function addFunction(
  module: Module,
  name: string,
  types: readonly ScalarType[] = [],
  returnType: IrFunction['returnType'] = 'void',
): Builder {
  const parameters = types.map((type, id): Parameter => ({
    op: 'parameter',
    type,
    id,
    name: `p${id}`,
    pointer: false,
    restrict: false,
  }));
  const fn: IrFunction = {
    name,
    origin: ORIGIN,
    parameters,
    returnType,
    slots: [],
    blocks: [],
    exported: true,
    library: false,
    inline: 'never',
    nextId: types.length,
  };
  module.functions.push(fn);
  return new Builder(fn, newBlock(fn, 'entry'), ORIGIN);
}

export function finish(b: Builder, ...args: Value[]): void {
  b.emit({ op: 'return', type: 'void', args, targets: [] });
}

export function call(b: Builder, callee: IrFunction | 'show', ...args: Value[]): Value {
  const [name, type] =
    callee === 'show' ? [callee, 'void' as const] : [callee.name, callee.returnType];
  return b.emit({ op: 'call', type, args: [symbol(name), ...args] });
}

/** Prints a value's bits. Every NaN prints as one number, since its bits are unspecified. */
export function show(b: Builder, value: Value): void {
  const type = value.type as ScalarType;
  if (isFloatType(type)) {
    const plain = b.op('select', b.op('feq', value, value), value, constant(type, 12345));
    show(b, b.convert('bitcast', type === 'f32' ? 'i32' : 'i64', plain));
  } else if (type === 'i64') {
    show(b, b.convert('trunc', 'i32', b.op('lshr', value, int(32))));
    show(b, b.convert('trunc', 'i32', value));
  } else {
    call(b, 'show', value);
  }
}
