/** Exact conversions between floating-point numbers and integers, rounding ties to even. */

export interface FloatFormat {
  readonly precision: number;
  /** The exponent of the smallest subnormal number. */
  readonly leastExponent: number;
}

export const DOUBLE: FloatFormat = { precision: 53, leastExponent: -1074 };
export const SINGLE: FloatFormat = { precision: 24, leastExponent: -149 };

export function isNegative(value: number): boolean {
  return value < 0 || Object.is(value, -0);
}

export function toBits(value: number): bigint {
  return new BigUint64Array(Float64Array.of(value).buffer)[0];
}

export function fromBits(bits: bigint): number {
  return new Float64Array(BigUint64Array.of(bits).buffer)[0];
}

/** A finite value as `significand * 2 ** exponent`. */
export function decompose(value: number): { significand: bigint; exponent: number } {
  const bits = toBits(Math.abs(value));
  const biased = Number(bits >> 52n);
  const magnitude = BigInt.asUintN(52, bits) | (biased > 0 ? 1n << 52n : 0n);
  return { significand: value < 0 ? -magnitude : magnitude, exponent: Math.max(biased, 1) - 1075 };
}

/** `numerator / denominator * 2 ** shift`, as the nearest integer. Neither is negative. */
export function roundedQuotient(numerator: bigint, denominator: bigint, shift: number): bigint {
  const top = shift > 0 ? numerator << BigInt(shift) : numerator;
  const bottom = shift < 0 ? denominator << BigInt(-shift) : denominator;
  const quotient = top / bottom;
  const excess = 2n * (top - quotient * bottom) - bottom;
  return excess > 0n || (excess === 0n && quotient & 1n) ? quotient + 1n : quotient;
}

const POWERS_OF_TWO = new Float64Array(2098);
for (let i = 0, power = Number.MIN_VALUE; i < 2098; i++, power *= 2) POWERS_OF_TWO[i] = power;

/** For exponents from -1074. `2 ** n` is not exact in every version of Node. */
export function powerOfTwo(exponent: number): number {
  return exponent > 1023 ? Infinity : POWERS_OF_TWO[exponent + 1074];
}

/** `numerator / denominator * 2 ** exponent`, rounded once. The denominator is positive. */
export function nearestFloat(
  numerator: bigint,
  denominator: bigint,
  exponent: number,
  format: FloatFormat,
): number {
  if (numerator === 0n) return 0;
  if (numerator < 0n) return -nearestFloat(-numerator, denominator, exponent, format);
  let leading = numerator.toString(2).length - denominator.toString(2).length;
  const below =
    leading > 0
      ? numerator < denominator << BigInt(leading)
      : numerator << BigInt(-leading) < denominator;
  if (below) leading--;
  if (leading + exponent < format.leastExponent - 1) return 0;
  if (leading + exponent > 1023) return Infinity;
  const unit = Math.max(leading + exponent - format.precision + 1, format.leastExponent);
  const value = Number(roundedQuotient(numerator, denominator, exponent - unit)) * powerOfTwo(unit);
  return format === SINGLE ? Math.fround(value) : value;
}
