/** C's mathematical functions, where they differ from JavaScript's in meaning or in accuracy. */
import type { BINARY_MATH, UNARY_MATH } from '../../machine/host-calls.ts';
import {
  decompose,
  DOUBLE,
  fromBits,
  isNegative,
  nearestFloat,
  toBits,
  type FloatFormat,
} from './exact.ts';
import { erf, erfc, lgamma, tgamma } from './special-functions.ts';
import {
  add,
  cos,
  divide,
  exp,
  LN2,
  log,
  multiply,
  sin,
  subtract,
  wide,
  type Wide,
} from './wide.ts';

const LN10 = log(wide(10));

function withSignOf(sign: number, magnitude: number): number {
  return isNegative(sign) ? -magnitude : magnitude;
}

/** Zeros, infinities, NaNs and values near them, for which JavaScript's result stands. */
function isExtreme(value: number): boolean {
  return !(Math.abs(value) > 1e-290 && Math.abs(value) < 1e290);
}

function refined(
  rough: (x: number) => number,
  precise: (x: Wide, estimate: Wide) => Wide,
  largestArgument = Infinity,
): (x: number) => number {
  return (x) => {
    const estimate = rough(x);
    if (isExtreme(estimate) || Math.abs(x) >= largestArgument) return estimate;
    return precise(wide(x), wide(estimate))[0];
  };
}

/** One Newton step towards the angle of the point (x, y). */
function betterAngle(angle: Wide, y: Wide, x: Wide): Wide {
  const [sine, cosine] = [sin(angle), cos(angle)];
  const across = subtract(multiply(y, cosine), multiply(x, sine));
  return add(angle, wide(across[0] / (x[0] * cosine[0] + y[0] * sine[0])));
}

function atan2(y: number, x: number): number {
  const estimate = Math.atan2(y, x);
  if (isExtreme(estimate) || isExtreme(x) || isExtreme(y)) return estimate;
  return betterAngle(wide(estimate), wide(y), wide(x))[0];
}

function pow(x: number, y: number): number {
  if (x === 1 || (x === -1 && Math.abs(y) === Infinity)) return 1;
  if (y === 2) return x * x;
  if (Math.abs(x) === 2 && Number.isInteger(y)) return ldexp(y % 2 ? x / 2 : 1, y);
  const estimate = x ** y;
  if (isExtreme(estimate) || y === 0 || x === -1) return estimate;
  return withSignOf(estimate, exp(multiply(log(wide(Math.abs(x))), wide(y)))[0]);
}

function hypot(x: number, y: number): number {
  const estimate = Math.hypot(x, y);
  if (isExtreme(estimate * estimate)) return estimate;
  const square = add(multiply(wide(x), wide(x)), multiply(wide(y), wide(y)));
  return estimate + subtract(square, multiply(wide(estimate), wide(estimate)))[0] / (2 * estimate);
}

function rint(x: number): number {
  const nearest = Math.round(Math.abs(x));
  return withSignOf(x, nearest - Math.abs(x) === 0.5 && nearest % 2 ? nearest - 1 : nearest);
}

function logb(x: number): number {
  if (x === 0 || !Number.isFinite(x)) return Math.log2(Math.abs(x));
  const { significand, exponent } = decompose(Math.abs(x));
  return exponent + significand.toString(2).length - 1;
}

function remainder(x: number, y: number): number {
  const divisor = Math.abs(y);
  // Reducing by twice the divisor keeps the quotient's parity, which settles ties.
  const twice = Math.abs(x) % (2 * divisor);
  const odd = twice >= divisor;
  const rest = odd ? twice - divisor : twice;
  const over = 2 * rest > divisor || (2 * rest === divisor && odd);
  return withSignOf(x, over ? rest - divisor : rest);
}

function nextafter(x: number, y: number): number {
  if (Number.isNaN(x) || Number.isNaN(y)) return NaN;
  if (x === y) return y;
  if (x === 0) return withSignOf(y, Number.MIN_VALUE);
  return fromBits(toBits(x) + (y > x === x > 0 ? 1n : -1n));
}

export function ldexp(x: number, power: number): number {
  if (x === 0 || !Number.isFinite(x)) return x;
  const { significand, exponent } = decompose(x);
  return nearestFloat(significand, 1n, exponent + power, DOUBLE);
}

export function fma(x: number, y: number, z: number, format: FloatFormat): number {
  if (x === 0 || y === 0 || !Number.isFinite(x) || !Number.isFinite(y)) return x * y + z;
  if (!Number.isFinite(z)) return z;
  const [a, b, c] = [x, y, z].map(decompose);
  const least = Math.min(a.exponent + b.exponent, c.exponent);
  const product = (a.significand * b.significand) << BigInt(a.exponent + b.exponent - least);
  return nearestFloat(product + (c.significand << BigInt(c.exponent - least)), 1n, least, format);
}

const LARGEST_ANGLE = 1e9;

export const UNARY: Readonly<Record<(typeof UNARY_MATH)[number], (x: number) => number>> = {
  sin: refined(Math.sin, (x) => sin(x), LARGEST_ANGLE),
  cos: refined(Math.cos, cos, LARGEST_ANGLE),
  tan: refined(Math.tan, (x) => divide(sin(x), cos(x)), LARGEST_ANGLE),
  asin: refined(Math.asin, (x, a) => add(a, divide(subtract(x, sin(a)), cos(a))), 1),
  acos: refined(Math.acos, (x, a) => add(a, divide(subtract(cos(a), x), sin(a))), 1),
  atan: (x) => atan2(x, 1),
  sinh: Math.sinh,
  cosh: Math.cosh,
  tanh: Math.tanh,
  asinh: Math.asinh,
  acosh: Math.acosh,
  atanh: Math.atanh,
  exp: refined(Math.exp, exp),
  exp2: (x) => pow(2, x),
  expm1: Math.expm1,
  log: refined(Math.log, log),
  log2: refined(Math.log2, (x) => divide(log(x), LN2)),
  log10: refined(Math.log10, (x) => divide(log(x), LN10)),
  log1p: Math.log1p,
  cbrt: Math.cbrt,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  round: (x) => withSignOf(x, Math.round(Math.abs(x))),
  rint,
  logb,
  erf,
  erfc,
  tgamma,
  lgamma,
};

export const BINARY: Readonly<
  Record<(typeof BINARY_MATH)[number], (x: number, y: number) => number>
> = {
  pow,
  atan2,
  fmod: (x, y) => x % y,
  remainder,
  hypot,
  nextafter,
};
