/** Selects that are really something else: a test, a minimum, a maximum or an absolute value. */

import type { Arithmetic, Value } from '../../../src/ir/ir.ts';
import { int, isArithmetic, sameValue } from '../../../src/ir/values.ts';
import { isBoolean } from '../../analysis/ranges.ts';
import { integerOf, negated, withConstant, type Rewriter, type Rule } from './rewriter.ts';

export const simplifySelect: Rule = ({ type, args: [test, yes, no] }, make) => {
  if (test.op === 'constant') return test.value ? yes : no;
  if (sameValue(yes, no)) return yes;
  if (type === 'i32' && isBoolean(yes) && isBoolean(no)) {
    if (integerOf(yes) === 0n && integerOf(no) === 1n) return make.op('eq', test, int(0));
    if (integerOf(no) === 0n && integerOf(yes) === 1n) return make.op('ne', test, int(0));
    if (integerOf(no) === 0n && isBoolean(test)) return make.op('and', test, yes);
    if (integerOf(yes) === 1n && isBoolean(test)) return make.op('or', test, no);
  }
  if (!isArithmetic(test)) return undefined;
  if (test.op === 'eq' && integerOf(test.args[1]) === 0n && isBoolean(test.args[0])) {
    return make.op('select', test.args[0], no, yes);
  }
  if (test.args[0].type !== type) return undefined;
  if (test.op === 'flt' || (test.op === 'fle' && make.fastMath))
    return floatPattern(test, yes, no, make);
  return /^[su]l[te]$/.test(test.op) ? integerPattern(test, yes, no, make) : undefined;
};

function floatPattern(
  { args: [left, right] }: Arithmetic,
  yes: Value,
  no: Value,
  make: Rewriter,
): Value | undefined {
  if (sameValue(yes, left) && sameValue(no, right)) return make.op('fmin', no, yes);
  if (sameValue(yes, right) && sameValue(no, left)) return make.op('fmax', no, yes);
  // Unlike fabs, `x < 0 ? -x : x` keeps the sign of -0.
  const isZero = (value: Value): boolean => value.op === 'constant' && value.value === 0;
  const [x, minus, plus] = isZero(right) ? [left, yes, no] : [right, no, yes];
  const isAbsolute =
    (isZero(left) || isZero(right)) && plus === x && minus.op === 'fneg' && minus.args[0] === x;
  return isAbsolute && make.fastMath ? make.op('fabs', x) : undefined;
}

function integerPattern(
  { op, args: [left, right] }: Arithmetic,
  yes: Value,
  no: Value,
  make: Rewriter,
): Value | undefined {
  const signed = op.startsWith('s');
  const [min, max] = signed ? (['smin', 'smax'] as const) : (['umin', 'umax'] as const);
  if (sameValue(yes, left) && sameValue(no, right)) return make.op(min, left, right);
  if (sameValue(yes, right) && sameValue(no, left)) return make.op(max, left, right);

  // What is left compares some x with a constant: it is `x < limit ? below : above`.
  const flipped = left.op === 'constant';
  const [x, bound, below, above] = flipped ? [right, left, no, yes] : [left, right, yes, no];
  const number = integerOf(bound);
  if (number === undefined || (!signed && number < 0n)) return undefined;
  const limit = number + (op.endsWith('e') !== flipped ? 1n : 0n);
  const isEdge = (value: Value): boolean =>
    integerOf(value) === limit || (integerOf(value) === limit - 1n && (signed || limit > 0n));
  if (signed && (limit === 0n || limit === 1n) && above === x && negated(below) === x)
    return make.op('abs', x);
  if (above === x && isEdge(below)) return make.op(max, x, below);
  if (below === x && isEdge(above)) return make.op(min, x, above);

  // The outer test of a clamp, whose other side is already a minimum or maximum.
  const upper = withConstant(min, above);
  if (upper?.operand === x && isEdge(below) && upper.number >= limit)
    return make.op(max, above, below);
  const lower = withConstant(max, below);
  if (
    lower?.operand === x &&
    isEdge(above) &&
    lower.number < limit &&
    (signed || lower.number >= 0n)
  )
    return make.op(min, below, above);
  return undefined;
}
