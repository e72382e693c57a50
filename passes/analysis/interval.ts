/** The least and greatest signed value that an integer, or any element of a vector, can hold. */

import type { Value } from '../../src/ir/ir.ts';
import { intValue, isInstruction } from '../../src/ir/values.ts';
import type { Polynomial } from './polynomial.ts';

export interface Interval {
  readonly low: number;
  readonly high: number;
}

const ANY: Interval = { low: -(2 ** 31), high: 2 ** 31 - 1 };
const MAX_DEPTH = 8;

const NARROW: Readonly<Record<string, Interval | undefined>> = {
  i8: { low: -128, high: 127 },
  u8: { low: 0, high: 255 },
  i16: { low: -32768, high: 32767 },
  u16: { low: 0, high: 65535 },
};
const EXTENDS = { sext8: 'i8', zext8: 'u8', sext16: 'i16', zext16: 'u16' } as const;

/** The smallest interval that holds all of `values`, or anything if one would wrap. */
function hull(...values: number[]): Interval {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  return low < ANY.low || high > ANY.high ? ANY : { low, high };
}

function sum(a: Interval, b: Interval): Interval {
  return hull(a.low + b.low, a.high + b.high);
}

function product(a: Interval, b: Interval): Interval {
  return hull(a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high);
}

export function intervalOf(value: Value, depth = 0): Interval {
  const known = intValue(value);
  if (known !== undefined) return hull(known);
  if (!isInstruction(value) || depth > MAX_DEPTH) return ANY;
  if (value.type !== 'i32' && value.type !== 'vi32') return ANY;
  if (value.op === 'load' || value.op === 'vload') return NARROW[value.access.type] ?? ANY;
  const operation = value.op === 'vector' ? value.operation : value.op;
  const args = value.op === 'vector' ? value.args.slice(2) : value.args;
  const operand = (k: number): Interval => intervalOf(args[k], depth + 1);
  const count = args.length === 2 ? intValue(args[1]) : undefined;
  switch (operation) {
    case 'sext8':
    case 'zext8':
    case 'sext16':
    case 'zext16':
      return NARROW[EXTENDS[operation]]!;
    case 'splat':
      return operand(0);
    case 'add':
      return sum(operand(0), operand(1));
    case 'sub':
      return sum(operand(0), product(operand(1), hull(-1)));
    case 'mul':
      return product(operand(0), operand(1));
    case 'shl':
      return count === undefined ? ANY : product(operand(0), hull(1 << count));
    case 'ashr':
    case 'lshr': {
      if (count === undefined) return ANY;
      const { low, high } = operand(0);
      return operation === 'ashr' || low >= 0
        ? hull(low >> count, high >> count)
        : hull(0, -1 >>> count);
    }
    case 'and':
    case 'umin': {
      const limits = [operand(0), operand(1)].filter(({ low }) => low >= 0);
      return limits.length > 0 ? hull(0, Math.min(...limits.map(({ high }) => high))) : ANY;
    }
    case 'or':
    case 'xor': {
      const [a, b] = [operand(0), operand(1)];
      return a.low < 0 || b.low < 0 ? ANY : hull(0, 2 ** (32 - Math.clz32(a.high | b.high)) - 1);
    }
    case 'urem':
      return count !== undefined && count > 0 ? hull(0, count - 1) : ANY;
    case 'srem':
      return count !== undefined && count > 0 ? hull(1 - count, count - 1) : ANY;
    case 'smin':
    case 'smax': {
      const pick = operation === 'smin' ? Math.min : Math.max;
      const [a, b] = [operand(0), operand(1)];
      return hull(pick(a.low, b.low), pick(a.high, b.high));
    }
    case 'select': {
      const [a, b] = [operand(1), operand(2)];
      return hull(a.low, a.high, b.low, b.high);
    }
    default:
      return ANY;
  }
}

/** Undefined when nothing useful is known. */
export function intervalOfPolynomial({ terms }: Polynomial): Interval | undefined {
  const total = terms
    .map(({ coefficient, atoms }) =>
      atoms
        .map((atom) => (atom.op === 'counter' ? ANY : intervalOf(atom)))
        .reduce(product, hull(coefficient)),
    )
    .reduce(sum, hull(0));
  return total.high - total.low < 2 ** 29 ? total : undefined;
}
