/** Integer comparisons that ranges decide, and tests of other tests. */

import type { Value } from '../../../src/ir/ir.ts';
import type { Operation } from '../../../src/ir/operations.ts';
import { constant, int, isArithmetic, sameValue } from '../../../src/ir/values.ts';
import { isBoolean, evidentRange } from '../../analysis/ranges.ts';
import {
  integerOf,
  log2,
  withConstant,
  type Expression,
  type Rewriter,
  type Rule,
} from './rewriter.ts';

/** `not (a R b)` is `b OPPOSITE[R] a`. Float orderings have none, because of NaNs. */
export const OPPOSITE: Partial<Record<string, Operation>> = {
  eq: 'ne',
  ne: 'eq',
  slt: 'sle',
  sle: 'slt',
  ult: 'ule',
  ule: 'ult',
  feq: 'fne',
  fne: 'feq',
};

export function invertComparison(value: Value, make: Rewriter): Value | undefined {
  const opposite = OPPOSITE[value.op];
  return opposite && isArithmetic(value)
    ? make.op(opposite, value.args[1], value.args[0])
    : undefined;
}

function decide({ op, args }: Expression): boolean | undefined {
  const orEqual = op === 'eq' || op === 'sle' || op === 'ule';
  if (sameValue(args[0], args[1])) return orEqual;
  if (op === 'ult' && integerOf(args[1]) === 0n) return false;
  if (op === 'ule' && integerOf(args[0]) === 0n) return true;
  const isEquality = op === 'eq' || op === 'ne';
  if (isEquality && integerOf(args[1]) === 0n && ['symbol', 'slot'].includes(args[0].op))
    return op === 'ne';
  // Looking deeper would remove the tests in front of inner loops, which prove their trip counts.
  const [a, b] = args.map(evidentRange);
  if (args[0].type !== 'i32' || (op.startsWith('u') && (a[0] < 0 || b[0] < 0))) return undefined;
  if (isEquality) return a[1] < b[0] || b[1] < a[0] ? op === 'ne' : undefined;
  const slack = orEqual ? 1 : 0;
  if (a[1] < b[0] + slack) return true;
  return a[0] >= b[1] + slack ? false : undefined;
}

const ordering: Rule = (expression) => {
  const known = decide(expression);
  return known === undefined ? undefined : int(Number(known));
};

const equality: Rule = (expression, make) => {
  const known = ordering(expression, make);
  const {
    op,
    args: [a, b],
  } = expression;
  const number = integerOf(b);
  if (known || number === undefined) return known;
  if ((number === 0n || number === 1n) && isBoolean(a)) {
    if ((op === 'ne') === (number === 0n)) return a;
    const inverted = invertComparison(a, make);
    if (inverted || number === 0n) return inverted;
    return make.op('eq', a, int(0));
  }
  if (number !== 0n) return undefined;
  if (a.op === 'sub' || a.op === 'xor') return make.op(op, a.args[0], a.args[1]);
  const remainder = withConstant('srem', a);
  if (!remainder || log2(remainder.number) === undefined) return undefined;
  const mask = constant(a.type === 'i64' ? 'i64' : 'i32', remainder.number - 1n);
  return make.op(op, make.op('and', remainder.operand, mask), b);
};

export const COMPARISON_RULES: Partial<Record<Operation, Rule>> = {
  eq: equality,
  ne: equality,
  slt: ordering,
  sle: ordering,
  ult: ordering,
  ule: ordering,
};
