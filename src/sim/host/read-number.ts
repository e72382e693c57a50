/** Reads numbers as strtol, strtod and scanf do: the longest prefix that is one, rounded once. */
import { nearestFloat, type FloatFormat } from './exact.ts';
import type { Input } from './streams.ts';

export function isSpace(character: string): boolean {
  return ' \t\n\v\f\r'.includes(character);
}

/** A number's text, which may not pass scanf's field width. */
class Field {
  private readonly end: number;

  constructor(
    private readonly input: Input,
    width: number,
  ) {
    input.takeWhile(isSpace);
    this.end = input.consumed + width;
  }

  take(accept: (character: string) => boolean, limit = Infinity): string {
    return this.input.takeWhile(accept, Math.min(limit, this.end - this.input.consumed));
  }

  oneOf(characters: string): string {
    return this.take((character) => characters.includes(character), 1);
  }

  digits(radix: number): string {
    return this.take((character) => parseInt(character, 36) < radix);
  }

  /** Takes all of a word, in either case, or none of it. */
  word(word: string): boolean {
    let index = 0;
    const text = this.take((character) => character.toLowerCase() === word[index++], word.length);
    if (text.length < word.length) this.giveBack(text);
    return text.length === word.length;
  }

  /** Takes `0x` only when a number follows it. */
  hexPrefix(pointAllowed: boolean): boolean {
    if (!this.word('0x')) return false;
    const point = pointAllowed ? this.oneOf('.') : '';
    const digits = this.digits(16);
    this.giveBack((digits ? '' : '0x') + point + digits);
    return digits !== '';
  }

  exponent(letters: string): number {
    const letter = this.oneOf(letters);
    if (!letter) return 0;
    const sign = this.oneOf('+-');
    const digits = this.digits(10);
    if (!digits) this.giveBack(letter + sign);
    return digits ? Number(sign + digits) : 0;
  }

  giveBack(text: string): void {
    for (let i = text.length - 1; i >= 0; i--) this.input.pushBack(text.charCodeAt(i));
  }
}

/** A radix of 0 is chosen by the prefix, as in C source. */
export function readInteger(
  input: Input,
  radix: 0 | 8 | 10 | 16,
  width = Infinity,
): bigint | undefined {
  const field = new Field(input, width);
  const negative = field.oneOf('+-') === '-';
  if ((radix === 0 || radix === 16) && field.hexPrefix(false)) radix = 16;
  const zero = field.oneOf('0');
  if (radix === 0) radix = zero ? 8 : 10;
  const digits = zero + field.digits(radix);
  if (!digits) return undefined;
  const magnitude = BigInt({ 8: '0o', 10: '', 16: '0x' }[radix] + digits);
  return negative ? -magnitude : magnitude;
}

interface FloatReading {
  readonly value: number;
  /** The number overflowed, or underflowed to zero. */
  readonly outOfRange: boolean;
}

function decimalValue(
  digits: bigint,
  exponent: number,
  length: number,
  format: FloatFormat,
): number {
  // Past these bounds the result is already zero or infinite, and the power would be huge.
  const bounded = Math.min(Math.max(exponent, -400 - length), 400);
  const scale = 10n ** BigInt(Math.abs(bounded));
  return bounded < 0
    ? nearestFloat(digits, scale, 0, format)
    : nearestFloat(digits * scale, 1n, 0, format);
}

export function readFloat(
  input: Input,
  format: FloatFormat,
  width = Infinity,
): FloatReading | undefined {
  const field = new Field(input, width);
  const sign = field.oneOf('+-') === '-' ? -1 : 1;
  if (field.word('infinity') || field.word('inf'))
    return { value: sign * Infinity, outOfRange: false };
  if (field.word('nan')) {
    if (field.oneOf('(')) {
      const payload = field.take((character) => /\w/.test(character));
      if (!field.oneOf(')')) field.giveBack(`(${payload}`);
    }
    return { value: NaN, outOfRange: false };
  }
  const radix = field.hexPrefix(true) ? 16 : 10;
  const whole = field.digits(radix);
  const fraction = field.oneOf('.') ? field.digits(radix) : '';
  const digits = whole + fraction;
  if (!digits) return undefined;
  const magnitude =
    radix === 16
      ? nearestFloat(BigInt(`0x${digits}`), 1n, field.exponent('pP') - 4 * fraction.length, format)
      : decimalValue(BigInt(digits), field.exponent('eE') - fraction.length, digits.length, format);
  const outOfRange = magnitude === Infinity || (magnitude === 0 && /[^0]/.test(digits));
  return { value: sign * magnitude, outOfRange };
}
