/** Floating-point identities. Without `--fast-math` each gives the same bits, signed zeros too. */

import type { Value } from '../../../src/ir/ir.ts';
import type { Operation } from '../../../src/ir/operations.ts';
import { constant } from '../../../src/ir/values.ts';
import type { Rule } from './rewriter.ts';

function is(value: Value, number: number): boolean {
  return value.op === 'constant' && Object.is(value.value, number);
}

/** The float that a double was widened from, or is exactly equal to. */
function narrowed(value: Value): Value | undefined {
  if (value.type !== 'f64') return undefined;
  if (value.op === 'fconv') return value.args[0];
  const fits = value.op === 'constant' && Math.fround(value.value as number) === value.value;
  return fits ? constant('f32', value.value) : undefined;
}

function allNarrowed(values: readonly Value[]): Value[] | undefined {
  const narrow = values.flatMap((value) => narrowed(value) ?? []);
  return narrow.length === values.length ? narrow : undefined;
}

const fdiv: Rule = ({ type, args: [a, b] }, make) => {
  if (b.op !== 'constant') return undefined;
  const size = Math.abs(b.value as number);
  const exponent = Math.round(Math.log2(size));
  const isModerate = Math.abs(exponent) < 126;
  if (!isModerate || (2 ** exponent !== size && !make.fastMath)) return undefined;
  return make.op('fmul', a, constant(type, 1 / (b.value as number)));
};

/** One of these on floats, done in double and rounded back, rounds as if done in float. */
const NARROWABLE: ReadonlySet<string> = new Set([
  'fadd',
  'fsub',
  'fmul',
  'fdiv',
  'fsqrt',
  'fneg',
  'fabs',
]);

const fconv: Rule = ({ args: [a] }, make) => {
  if (!NARROWABLE.has(a.op) || !('args' in a)) return narrowed(a);
  const operands = allNarrowed(a.args);
  return operands && make.op(a.op as Operation, ...operands);
};

const compare: Rule = ({ op, args }, make) => {
  const operands = allNarrowed(args);
  return operands && make.op(op, ...operands);
};

export const FLOAT_RULES: Partial<Record<Operation, Rule>> = {
  fadd: ({ args: [a, b] }, make) => (is(b, -0) || (make.fastMath && is(b, 0)) ? a : undefined),
  fsub: ({ args: [a, b] }) => (is(b, 0) ? a : undefined),
  fmul: ({ args: [a, b] }) => (is(b, 1) ? a : undefined),
  fdiv,
  fneg: ({ args: [a] }) => (a.op === 'fneg' ? a.args[0] : undefined),
  fabs: ({ args: [a] }, make) =>
    a.op === 'fneg' || a.op === 'fabs' ? make.op('fabs', a.args[0]) : undefined,
  fconv,
  feq: compare,
  fne: compare,
  flt: compare,
  fle: compare,
};
