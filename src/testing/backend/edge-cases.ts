/** Programs that try every scalar operation on edge values, in registers and as constants. */

import { newBlock, type Builder } from '../../ir/builder.ts';
import type { Constant, Module, Value } from '../../ir/ir.ts';
import { OPERATIONS, type Operation } from '../../ir/operations.ts';
import { isFloatType, type ScalarType } from '../../ir/types.ts';
import { constant, int } from '../../ir/values.ts';
import { addFunction, call, finish, newProgram, show } from './program.ts';

// prettier-ignore
const FLOATS = [
  0, -0, 1, -1.5, 0.1, -0.75, 2 ** 31, -(2 ** 31), 2 ** 31 - 0.5, 2 ** 32 - 256, 2 ** 40 + 2 ** 31,
  -(2 ** 62), 1.5 * 2 ** 63, 1e-40, Infinity, NaN,
];

// prettier-ignore
const EDGES: Record<ScalarType, readonly (number | bigint)[]> = {
  i32: [
    0, 1, -1, -2, 8, 33, 0x7ffe, 0x7fff, 0x8000, -0x8000, -0x8001, 0xffff, 0x10000, 0x1000001,
    0x7fffffff, -0x80000000,
  ],
  // The last two round wrongly to a float if they go through a double first.
  i64: [
    0n, 1n, -1n, 31n, 32n, 63n, 0xffffffffn, 1n << 32n, -0x123456789abn, (1n << 63n) - 1n,
    -(1n << 63n), (1n << 60n) + (1n << 36n) + 1n, -(1n << 60n) - (3n << 36n) + 1n,
  ],
  f32: FLOATS,
  f64: FLOATS,
};

// prettier-ignore
const CONVERSIONS: Record<ScalarType, [Operation, ScalarType][]> = {
  i32: [
    ['sext32', 'i64'], ['zext32', 'i64'], ['bitcast', 'f32'],
    ['stof', 'f32'], ['stof', 'f64'], ['utof', 'f32'], ['utof', 'f64'],
  ],
  i64: [
    ['trunc', 'i32'], ['bitcast', 'f64'],
    ['stof', 'f32'], ['stof', 'f64'], ['utof', 'f32'], ['utof', 'f64'],
  ],
  f32: [['fconv', 'f64']],
  f64: [['fconv', 'f32']],
};

export function edgeCaseProgram(type: ScalarType): Module {
  const module = newProgram();
  const main = addFunction(module, 'main');
  const edges = EDGES[type].map((value) => constant(type, value));
  const domain = isFloatType(type) ? 'float' : 'integer';
  const operations = (Object.keys(OPERATIONS) as Operation[]).filter(
    (op) => OPERATIONS[op].domain === domain && OPERATIONS[op].shape !== 'convert',
  );

  edges.forEach((fixed, index) => {
    const b = addFunction(module, `with${index}`, [type, type]);
    const [x, y] = b.fn.parameters;
    for (const op of operations.filter((op) => OPERATIONS[op].arity === 2)) {
      tryBinary(b, op, x, y);
      tryBinary(b, op, x, fixed);
      tryBinary(b, op, fixed, x);
    }
    finish(b);
    for (const other of edges) call(main, b.fn, other, fixed);

    for (const op of operations.filter((op) => OPERATIONS[op].arity === 1)) {
      if (type !== 'i64' || op === 'abs') show(main, main.op(op, fixed));
    }
    for (const [op, to] of [...CONVERSIONS[type], ...truncationsOf(fixed)]) {
      show(main, main.convert(op, to, fixed));
    }
  });
  finish(main);
  return module;
}

/** Only those whose result is in range. */
function truncationsOf({ type, value }: Constant): [Operation, ScalarType][] {
  if (!isFloatType(type)) return [];
  return ([32, 64] as const).flatMap((bits) => {
    const fits: [Operation, ScalarType][] = [];
    if (value >= -(2 ** (bits - 1)) && value < 2 ** (bits - 1)) fits.push(['ftos', `i${bits}`]);
    if (value > -1 && value < 2 ** bits) fits.push(['ftou', `i${bits}`]);
    return fits;
  });
}

function tryBinary(b: Builder, op: Operation, x: Value, y: Value): void {
  const { shape, traps } = OPERATIONS[op];
  const when = (condition: Value, value: () => Value): void => {
    const [then, after] = [newBlock(b.fn, 'then'), newBlock(b.fn, 'after')];
    b.branch(condition, then, after);
    show(b.moveToEnd(then), value());
    b.jump(after);
    b.moveToEnd(after);
  };
  if (traps) {
    // SPIM skips the division of the least word by -1.
    const differs = (value: Value, from: number): Value =>
      b.op('ne', value, constant(value.type as ScalarType, from));
    const safe = b.op('or', differs(x, -0x80000000), differs(y, -1));
    when(b.op('and', safe, differs(y, 0)), () => b.op(op, x, y));
  } else if (shape === 'shift' && y.type === 'i64') {
    const count = y.op === 'constant' ? constant('i32', y.value) : b.convert('trunc', 'i32', y);
    show(b, b.op(op, x, count));
  } else {
    show(b, b.op(op, x, y));
  }
  if (shape !== 'compare') return;
  when(b.op(op, x, y), () => int(7));
  show(b, b.op('select', b.op(op, x, y), x, y));
}
