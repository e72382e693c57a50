/**
 * Identities of wrapping integer arithmetic. Constants are already on the right. A signed division
 * that may see a negative number stays a division: rounding a shift towards zero takes three
 * instructions, and the machine divides in two.
 */

import type { Value } from '../../../src/ir/ir.ts';
import type { Operation } from '../../../src/ir/operations.ts';
import { sizeOf } from '../../../src/ir/types.ts';
import { constant, int, sameValue } from '../../../src/ir/values.ts';
import { extendRange, isNonNegative, isWithin, rangeOf } from '../../analysis/ranges.ts';
import { invertComparison } from './comparisons.ts';
import { integerOf, log2, negated, withConstant, type Rule } from './rewriter.ts';

/** `(x op c) op d` is `x op (c op d)`. */
const reassociate: Rule = ({ op, args: [a, b] }, make) =>
  b.op === 'constant' && a.op === op && a.args[1].op === 'constant'
    ? make.op(op, a.args[0], make.op(op, a.args[1], b))
    : undefined;

const add: Rule = (expression, make) => {
  const [a, b] = expression.args;
  if (integerOf(b) === 0n) return a;
  for (const [x, y] of [
    [a, b],
    [b, a],
  ]) {
    if (x.op !== 'sub') continue;
    if (sameValue(x.args[1], y)) return x.args[0];
    if (negated(x)) return make.op('sub', y, x.args[1]);
    if (x.args[0].op === 'constant' && y.op === 'constant')
      return make.op('sub', make.op('add', x.args[0], y), x.args[1]);
  }
  return reassociate(expression, make);
};

const sub: Rule = ({ type, args: [a, b] }, make) => {
  const zero = constant(type, 0);
  if (sameValue(a, b)) return zero;
  if (b.op === 'constant') return make.op('add', a, make.op('sub', zero, b));
  if (negated(b)) return make.op('add', a, negated(b)!);
  if (b.op === 'sub' && sameValue(a, b.args[0])) return b.args[1];
  if (b.op === 'sub' && integerOf(a) === 0n) return make.op('sub', b.args[1], b.args[0]);
  for (const k of [0, 1]) {
    if (a.op === 'add' && sameValue(a.args[k], b)) return a.args[1 - k];
    if (b.op === 'add' && sameValue(b.args[k], a)) return make.op('sub', zero, b.args[1 - k]);
  }
  if (b.op !== 'add') return undefined;
  if (a.op === 'add' && sameValue(a.args[0], b.args[0]))
    return make.op('sub', a.args[1], b.args[1]);
  const bothConstant = a.op === 'constant' && b.args[1].op === 'constant';
  return bothConstant ? make.op('sub', make.op('sub', a, b.args[1]), b.args[0]) : undefined;
};

const mul: Rule = (expression, make) => {
  const [a, b] = expression.args;
  const factor = integerOf(b);
  if (factor === undefined) return undefined;
  if (factor === 0n) return b;
  if (factor === -1n) return make.op('sub', constant(expression.type, 0), a);
  if (log2(factor) !== undefined) return make.op('shl', a, int(log2(factor)!));
  if (a.op === 'shl' && a.args[1].op === 'constant')
    return make.op('mul', a.args[0], make.op('shl', b, a.args[1]));
  return reassociate(expression, make);
};

const divide: Rule = ({ op, type, args: [a, b] }, make) => {
  const divisor = integerOf(b);
  const isRemainder = op === 'srem' || op === 'urem';
  if (divisor === 1n) return isRemainder ? constant(type, 0) : a;
  if (divisor === undefined || divisor <= 0n) return undefined;
  if (isWithin(a, [0, Number(divisor) - 1])) return isRemainder ? a : int(0);
  const exponent = log2(divisor);
  if (exponent === undefined || (op.startsWith('s') && !isNonNegative(a))) return undefined;
  return isRemainder
    ? make.op('and', a, constant(type, divisor - 1n))
    : make.op('lshr', a, int(exponent));
};

const and: Rule = (expression, make) => {
  const [a, b] = expression.args;
  const mask = integerOf(b);
  if (sameValue(a, b) || mask === -1n) return a;
  if (mask === 0n) return b;
  if (mask !== undefined && mask > 0n && expression.type === 'i32') {
    if (log2(mask + 1n) !== undefined && isWithin(a, [0, Number(mask)])) return a;
    const low = lowBits(a, mask.toString(2).length);
    if (low !== a) return make.op('and', low, b);
  }
  return reassociate(expression, make);
};

const or: Rule = (expression, make) => {
  const [a, b] = expression.args;
  if (sameValue(a, b) || integerOf(b) === 0n) return a;
  return integerOf(b) === -1n ? b : reassociate(expression, make);
};

const xor: Rule = (expression, make) => {
  const [a, b] = expression.args;
  if (sameValue(a, b)) return constant(expression.type, 0);
  if (integerOf(b) === 0n) return a;
  return (
    (integerOf(b) === 1n ? invertComparison(a, make) : undefined) ?? reassociate(expression, make)
  );
};

const shift: Rule = ({ op, type, args: [a, b] }, make) => {
  const bits = 8 * sizeOf(type);
  if (integerOf(a) === 0n) return a;
  const masked = withConstant('and', b);
  if (masked && masked.number === BigInt(bits - 1)) return make.op(op, a, masked.operand);
  if (b.op !== 'constant') return undefined;
  const count = Number(b.value) & (bits - 1);
  if (count === 0) return a;
  if (count !== b.value) return make.op(op, a, int(count));
  const inner = withConstant(op, a);
  if (inner) {
    const total = count + (Number(inner.number) & (bits - 1));
    if (total >= bits && op !== 'ashr') return constant(type, 0);
    return make.op(op, inner.operand, int(Math.min(total, bits - 1)));
  }
  if (op === 'shl' && a.op === 'mul' && a.args[1].op === 'constant')
    return make.op('mul', a.args[0], make.op('shl', a.args[1], b));
  return undefined;
};

const extreme: Rule = (expression, make) => {
  const { op, args } = expression;
  if (sameValue(args[0], args[1])) return args[0];
  if (expression.type === 'i32' && (op.startsWith('s') || args.every(isNonNegative))) {
    const [a, b] = args.map((arg) => rangeOf(arg));
    const smaller = a[1] <= b[0] ? 0 : b[1] <= a[0] ? 1 : undefined;
    if (smaller !== undefined) return args[op.endsWith('min') ? smaller : 1 - smaller];
  }
  return reassociate(expression, make);
};

const extend: Rule = ({ op, args: [a] }, make) => {
  if (isWithin(a, extendRange(op)!)) return a;
  const low = lowBits(a, op.endsWith('8') ? 8 : 16);
  return low === a ? undefined : make.op(op, low);
};

/** A value with the same low `bits` bits, without the extends and masks that only change others. */
export function lowBits(value: Value, bits: number): Value {
  const wanted = 2n ** BigInt(bits) - 1n;
  for (;;) {
    const range = extendRange(value.op);
    const kept = range ? BigInt(range[1] - range[0]) : withConstant('and', value)?.number;
    if (kept === undefined || (kept & wanted) !== wanted || !('args' in value)) return value;
    value = value.args[0];
  }
}

export const INTEGER_RULES: Partial<Record<Operation, Rule>> = {
  add,
  sub,
  mul,
  sdiv: divide,
  udiv: divide,
  srem: divide,
  urem: divide,
  and,
  or,
  xor,
  shl: shift,
  ashr: shift,
  lshr: shift,
  smin: extreme,
  smax: extreme,
  umin: extreme,
  umax: extreme,
  abs: ({ args: [a] }) => (a.op === 'abs' || isNonNegative(a) ? a : undefined),
  sext8: extend,
  zext8: extend,
  sext16: extend,
  zext16: extend,
  trunc: ({ args: [a] }) => (a.op === 'sext32' || a.op === 'zext32' ? a.args[0] : undefined),
  utof: ({ type, args: [a] }, make) =>
    isNonNegative(a) ? make.convert('stof', type, a) : undefined,
  bitcast: ({ args: [a] }) => (a.op === 'bitcast' ? a.args[0] : undefined),
};
