/**
 * Numbers of about 100 bits, as the unevaluated sum of two doubles. JavaScript's Math is often
 * one unit out in the last place where glibc is not, which shows in a program's output. One
 * rounding from this precision gives the nearest double almost always.
 */
import { powerOfTwo } from './exact.ts';

export type Wide = readonly [high: number, low: number];

export const ONE: Wide = [1, 0];
export const LN2: Wide = [0.6931471805599453, 2.3190468138462996e-17];
export const PI: Wide = [3.141592653589793, 1.2246467991473532e-16];
const PI_TAIL = -2.9947698097183397e-33;

export function wide(value: number): Wide {
  return [value, 0];
}

export function negate(a: Wide): Wide {
  return [-a[0], -a[1]];
}

function normalise(high: number, low: number): Wide {
  const sum = high + low;
  return [sum, low - (sum - high)];
}

export function add(a: Wide, b: Wide): Wide {
  const sum = a[0] + b[0];
  const part = sum - a[0];
  return normalise(sum, a[0] - (sum - part) + (b[0] - part) + a[1] + b[1]);
}

export function subtract(a: Wide, b: Wide): Wide {
  return add(a, negate(b));
}

/** The leading 26 bits, whose products are exact. */
function upperHalf(value: number): number {
  const spread = 134217729 * value;
  return spread - (spread - value);
}

export function multiply(a: Wide, b: Wide): Wide {
  const product = a[0] * b[0];
  const aUpper = upperHalf(a[0]);
  const bUpper = upperHalf(b[0]);
  const aLower = a[0] - aUpper;
  const bLower = b[0] - bUpper;
  const error = aUpper * bUpper - product + aUpper * bLower + aLower * bUpper + aLower * bLower;
  return normalise(product, error + a[0] * b[1] + a[1] * b[0]);
}

export function divide(a: Wide, b: Wide): Wide {
  const quotient = a[0] / b[0];
  return normalise(quotient, subtract(a, multiply(b, wide(quotient)))[0] / b[0]);
}

const INVERSE_FACTORIALS: Wide[] = [ONE];
for (let n = 1; n < 22; n++) INVERSE_FACTORIALS.push(divide(INVERSE_FACTORIALS[n - 1], wide(n)));

/** The sum of `x ** k / (first + k * step)!`, for k below `terms`. */
function series(x: Wide, first: number, step: number, terms: number): Wide {
  let sum = INVERSE_FACTORIALS[first + (terms - 1) * step];
  for (let k = terms - 2; k >= 0; k--)
    sum = add(multiply(sum, x), INVERSE_FACTORIALS[first + k * step]);
  return sum;
}

function scale(a: Wide, exponent: number): Wide {
  const [first, second] = [powerOfTwo(exponent >> 1), powerOfTwo(exponent - (exponent >> 1))];
  return [a[0] * first * second, a[1] * first * second];
}

export function exp(x: Wide): Wide {
  if (!(Math.abs(x[0]) < 800)) return wide(Math.exp(x[0]));
  const twos = Math.round(x[0] / LN2[0]);
  return scale(series(subtract(x, multiply(LN2, wide(twos))), 0, 1, 20), twos);
}

/** For finite, positive x: one Newton step from the double's logarithm. */
export function log(x: Wide): Wide {
  const twos = Math.round(Math.log2(x[0]));
  const reduced = scale(x, -twos);
  const guess = Math.log(reduced[0]);
  const step = subtract(multiply(reduced, exp(wide(-guess))), ONE);
  const correction = subtract(step, wide((step[0] * step[0]) / 2));
  return add(multiply(LN2, wide(twos)), add(wide(guess), correction));
}

/** The sine of `x + quarterTurns * pi / 2`, for |x| up to about 1e9. */
export function sin(x: Wide, quarterTurns = 0): Wide {
  const turns = Math.round((2 * x[0]) / PI[0]);
  let rest = x;
  for (const part of [PI[0], PI[1], PI_TAIL])
    rest = subtract(rest, multiply(wide(part), wide(turns / 2)));
  const square = negate(multiply(rest, rest));
  const quadrant = turns + quarterTurns;
  const value = quadrant & 1 ? series(square, 0, 2, 11) : multiply(rest, series(square, 1, 2, 11));
  return quadrant & 2 ? negate(value) : value;
}

export function cos(x: Wide): Wide {
  return sin(x, 1);
}
