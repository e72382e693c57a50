/** The error and gamma functions, which JavaScript lacks, from their series in wide precision. */
import {
  add,
  divide,
  exp,
  log,
  multiply,
  negate,
  ONE,
  PI,
  sin,
  subtract,
  wide,
  type Wide,
} from './wide.ts';

const HALF = wide(0.5);
const ROOT_PI = exp(multiply(log(PI), HALF));
const LOG_ROOT_TWO_PI = multiply(log(add(PI, PI)), HALF);
const SERIES_LIMIT = 3;

function gaussian(x: number): Wide {
  return divide(exp(negate(multiply(wide(x), wide(x)))), ROOT_PI);
}

/** The series whose terms all have one sign, for |x| below the limit. */
function erfSeries(x: number): Wide {
  const ratio = multiply(wide(2 * x), wide(x));
  let term = wide(2 * x);
  let sum = term;
  for (let odd = 3; Math.abs(term[0]) > 1e-28 * Math.abs(x); odd += 2) {
    term = divide(multiply(term, ratio), wide(odd));
    sum = add(sum, term);
  }
  return multiply(sum, gaussian(x));
}

/** Laplace's continued fraction, for x from the limit up. */
function erfcFraction(x: number): Wide {
  if (x > 28) return wide(0);
  let fraction = wide(x);
  for (let k = 70; k > 0; k--) fraction = add(wide(x), divide(wide(k / 2), fraction));
  return divide(gaussian(x), fraction);
}

export function erf(x: number): number {
  if (x === 0 || Number.isNaN(x)) return x;
  if (Math.abs(x) < SERIES_LIMIT) return erfSeries(x)[0];
  return Math.sign(x) * subtract(ONE, erfcFraction(Math.abs(x)))[0];
}

export function erfc(x: number): number {
  if (Math.abs(x) < SERIES_LIMIT) return subtract(ONE, erfSeries(x))[0];
  return x > 0 ? erfcFraction(x)[0] : subtract(wide(2), erfcFraction(-x))[0];
}

/** The denominators of Stirling's series. */
const STIRLING = [12, -360, 1260, -1680, 1188, -360360 / 691, 156];

function logGamma(x: number): Wide {
  if (x < 0) {
    const sine = sin(multiply(PI, wide(x % 1)));
    const reflected = log(divide(PI, multiply(sine, wide(x))));
    return subtract(reflected, logGamma(-x));
  }
  let z = wide(x);
  let product = ONE;
  for (; z[0] < 40; z = add(z, ONE)) product = multiply(product, z);
  let sum = add(subtract(multiply(subtract(z, HALF), log(z)), z), LOG_ROOT_TWO_PI);
  const inverse = divide(ONE, z);
  let power = inverse;
  for (const denominator of STIRLING) {
    sum = add(sum, divide(power, wide(denominator)));
    power = multiply(power, multiply(inverse, inverse));
  }
  return subtract(sum, log(product));
}

export function lgamma(x: number): number {
  if (x === 1 || x === 2) return 0;
  if (!Number.isFinite(x)) return Math.abs(x);
  if (x <= 0 && Number.isInteger(x)) return Infinity;
  // At these extremes the wide products would overflow, and the leading term is all that shows.
  if (Math.abs(x) < 1e-100) return -Math.log(Math.abs(x));
  return x > 1e100 ? x * (Math.log(x) - 1) : logGamma(x)[0];
}

export function tgamma(x: number): number {
  if (Math.abs(x) < 1e-100) return 1 / x;
  if (x > 172) return Infinity;
  if (!Number.isFinite(x) || (x < 0 && Number.isInteger(x))) return NaN;
  const sign = x < 0 && Math.floor(x) % 2 !== 0 ? -1 : 1;
  return sign * exp(logGamma(x))[0];
}
