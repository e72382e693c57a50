/** The digits of printf's floating-point conversions: exact, with ties to even, as glibc's are. */
import { decompose, roundedQuotient } from './exact.ts';

/** Every double's decimal expansion has ended by this many places. */
const LONGEST_EXPANSION = 1100;

/** The digits of `value * 10 ** places`, rounded to an integer. */
function scaledDigits(value: number, places: number): string {
  const exactPlaces = Math.min(places, LONGEST_EXPANSION);
  const { significand, exponent } = decompose(value);
  const scale = 10n ** BigInt(Math.abs(exactPlaces));
  const digits =
    places >= 0
      ? roundedQuotient(significand * scale, 1n, exponent)
      : roundedQuotient(significand, scale, exponent);
  return digits.toString() + '0'.repeat(places - exactPlaces);
}

function withPoint(digits: string, places: number, keepPoint: boolean): string {
  const padded = digits.padStart(places + 1, '0');
  const split = padded.length - places;
  return padded.slice(0, split) + (places > 0 || keepPoint ? '.' : '') + padded.slice(split);
}

function significantDigits(value: number, count: number): { digits: string; exponent: number } {
  if (value === 0) return { digits: '0'.repeat(count), exponent: 0 };
  // Starting too low finds the right exponent whether or not rounding carries into a new digit.
  for (let exponent = Math.floor(Math.log10(value) - 1e-6); ; exponent++) {
    const digits = scaledDigits(value, count - 1 - exponent);
    if (digits.length <= count) return { digits, exponent };
  }
}

function exponentText(letter: string, exponent: number, width: number): string {
  return letter + (exponent < 0 ? '-' : '+') + String(Math.abs(exponent)).padStart(width, '0');
}

function withoutTrailingZeros(text: string): string {
  if (!text.includes('.')) return text;
  let end = text.length;
  while (text[end - 1] === '0') end--;
  return text.slice(0, text[end - 1] === '.' ? end - 1 : end);
}

function general(value: number, count: number, alternate: boolean): string {
  const { digits, exponent } = significantDigits(value, count);
  const plain = exponent >= -4 && exponent < count;
  const number = withPoint(digits, count - 1 - (plain ? exponent : 0), alternate);
  return (
    (alternate ? number : withoutTrailingZeros(number)) +
    (plain ? '' : exponentText('e', exponent, 2))
  );
}

function hexadecimal(value: number, precision: number | undefined, alternate: boolean): string {
  const { significand, exponent } = decompose(value);
  const places = precision ?? 13;
  const digits = roundedQuotient(significand, 1n, 4 * (places - 13)).toString(16);
  let number = withPoint(digits, places, false);
  if (precision === undefined) number = withoutTrailingZeros(number);
  if (alternate && !number.includes('.')) number += '.';
  return number + exponentText('p', value === 0 ? 0 : exponent + 52, 1);
}

/** Formats a finite, non-negative value in lower case. `%a` comes without its `0x`. */
export function formatMagnitude(
  value: number,
  conversion: string,
  precision: number | undefined,
  alternate: boolean,
): string {
  if (conversion === 'a') return hexadecimal(value, precision, alternate);
  const places = precision ?? 6;
  if (conversion === 'g') return general(value, Math.max(places, 1), alternate);
  if (conversion === 'f') return withPoint(scaledDigits(value, places), places, alternate);
  const { digits, exponent } = significantDigits(value, places + 1);
  return withPoint(digits, places, alternate) + exponentText('e', exponent, 2);
}
