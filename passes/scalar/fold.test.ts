import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkFunction } from '../../src/ir/check.ts';
import { OPERATIONS } from '../../src/ir/operations.ts';
import { parseModule } from '../../src/ir/parse.ts';
import { fold } from './fold.ts';

// Written with JavaScript's 32-bit operators, where the folder uses bigints. Division by 0 is left out.
const MEANINGS = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: Math.imul,
  sdiv: (a, b) => a / b,
  udiv: (a, b) => (a >>> 0) / (b >>> 0),
  srem: (a, b) => a % b,
  urem: (a, b) => (a >>> 0) % (b >>> 0),
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  ashr: (a, b) => a >> b,
  lshr: (a, b) => a >>> b,
  smin: Math.min,
  smax: Math.max,
  umin: (a, b) => Math.min(a >>> 0, b >>> 0),
  umax: (a, b) => Math.max(a >>> 0, b >>> 0),
  abs: Math.abs,
  sext8: (a) => (a << 24) >> 24,
  zext8: (a) => a & 0xff,
  sext16: (a) => (a << 16) >> 16,
  zext16: (a) => a & 0xffff,
  eq: (a, b) => a === b,
  ne: (a, b) => a !== b,
  slt: (a, b) => a < b,
  sle: (a, b) => a <= b,
  ult: (a, b) => a >>> 0 < b >>> 0,
  ule: (a, b) => a >>> 0 <= b >>> 0,
  select: (a, b, c) => (a ? b : c),
};
const EDGES = [
  0,
  1,
  -1,
  2,
  -2,
  3,
  4,
  8,
  31,
  32,
  127,
  128,
  254,
  255,
  256,
  65535,
  2 ** 31 - 1,
  -(2 ** 31),
];

/** The value of every instruction that is stored, or undefined after a division by zero. */
function interpret(fn, inputs) {
  const values = new Map(fn.parameters.map((parameter, k) => [parameter, inputs[k]]));
  const observed = [];
  for (const instruction of fn.blocks[0].instructions.slice(0, -1)) {
    const args = instruction.args.map((arg) => values.get(arg) ?? arg.value);
    if (/div|rem/.test(instruction.op) && args[1] === 0) return undefined;
    if (instruction.op === 'store') observed.push(args[0], args[1]);
    else values.set(instruction, MEANINGS[instruction.op](...args) | 0);
  }
  return observed;
}

function expectSameAfterFolding(body, inputs) {
  const text = `rmark-ir 1\nfunction @f(i32 %x, i32 %y) -> void\nentry:\n${body.join('\n')}\nreturn\nend`;
  const module = parseModule({ name: 'random.ir', text });
  const [fn] = module.functions;
  const before = inputs.map((pair) => interpret(fn, pair));
  fold(fn, { module, options: { fastMath: false } });
  checkFunction(fn);
  const after = inputs.map((pair, k) => before[k] && interpret(fn, pair));
  if (String(after) !== String(before)) expect(after, text).toEqual(before);
}

test('folding keeps the value of random integer code', () => {
  const edge = fc.constantFrom(...EDGES);
  const operand = fc.oneof(
    { arbitrary: fc.nat(3), weight: 3 },
    { arbitrary: edge.map(String), weight: 2 },
  );
  const step = fc.tuple(fc.constantFrom(...Object.keys(MEANINGS)), operand, operand, operand);
  const inputs = fc.array(fc.tuple(edge, edge), { minLength: 12, maxLength: 12 });
  const property = fc.property(
    fc.array(step, { minLength: 6, maxLength: 12 }),
    inputs,
    (steps, pairs) => {
      const names = ['%x', '%y'];
      const body = steps.flatMap(([op, ...operands], k) => {
        const args = operands
          .slice(0, OPERATIONS[op].arity)
          .map((each) => (typeof each === 'string' ? each : names[each % names.length]));
        names.unshift(`%v${k}`);
        return [`%v${k} = ${op} i32 ${args.join(', ')}`, `store %v${k}, %v${k} [i32]`];
      });
      expectSameAfterFolding(body, pairs);
    },
  );
  fc.assert(property, { numRuns: 1000, seed: 1 });
});

test('folding keeps the value of every select near a minimum, a clamp or an absolute value', () => {
  const inputs = [-3, -2, -1, 0, 1, 2, 3, -(2 ** 31)].map((x) => [x, 1]);
  const constants = ['-1', '0', '1', '2'];
  const inner = [
    'sub i32 0, %x',
    ...['smin', 'smax', 'umin', 'umax'].flatMap((op) => constants.map((c) => `${op} i32 %x, ${c}`)),
  ];
  const arms = ['%x', '%inner', '%y', ...constants];
  for (const relation of ['slt', 'sle', 'ult', 'ule']) {
    for (const operands of ['%y', ...constants].flatMap((bound) => [
      `%x, ${bound}`,
      `${bound}, %x`,
    ])) {
      for (const definition of inner) {
        const selects = arms
          .flatMap((yes) => arms.map((no) => `${yes}, ${no}`))
          .filter((pair) => definition === inner[0] || pair.includes('%inner'))
          .flatMap((pair, k) => [`%v${k} = select i32 %test, ${pair}`, `store 0, %v${k} [i32]`]);
        expectSameAfterFolding(
          [`%inner = ${definition}`, `%test = ${relation} i32 ${operands}`, ...selects],
          inputs,
        );
      }
    }
  }
});
