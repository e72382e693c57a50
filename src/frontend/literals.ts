/** The values of numbers, characters and strings. Floats are rounded once, from the exact value. */

import { ESCAPES } from '../diagnostics/escapes.ts';
import type { Token } from './preprocess/lexer.ts';
import { fail } from './reporter.ts';

export type NumberLiteral =
  | { kind: 'integer'; value: bigint; unsigned: boolean; longs: number; decimal: boolean }
  | { kind: 'float'; value: number; suffix: '' | 'f' | 'l' };

const INTEGER = /^(0x[\da-f]+|0b[01]+|\d+)(u?l{0,2}|l{1,2}u)$/;
const DECIMAL_FLOAT = /^(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?([fl]?)$/;
const HEX_FLOAT = /^0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)([fl]?)$/;
const LONGEST_NUMBER = 2000;

export function readNumber(token: Token): NumberLiteral {
  const text = token.text.toLowerCase();
  if (text.length > LONGEST_NUMBER) fail(`a number has over ${LONGEST_NUMBER} digits`, token);
  const integer = INTEGER.exec(text);
  if (integer) {
    const [, digits, suffix] = integer;
    const octal = /^0\d/.test(digits);
    if (octal && /[89]/.test(digits)) fail(`invalid digit in octal constant '${text}'`, token);
    const value = BigInt(octal ? `0o${digits}` : digits);
    if (value >> 64n) fail('integer constant does not fit in 64 bits', token);
    const unsigned = suffix.includes('u');
    const longs = suffix.length - Number(unsigned);
    return { kind: 'integer', value, unsigned, longs, decimal: digits[0] !== '0' };
  }
  const hex = HEX_FLOAT.exec(text);
  const match = hex ?? (/[.e]/.test(text) ? DECIMAL_FLOAT.exec(text) : null);
  if (!match) {
    if (/^[\d.]+[fl]?[ij][fl]?$/.test(text)) fail('imaginary constants are not supported', token);
    fail(`invalid number '${token.text}'`, token);
  }
  const [, whole, fraction = '', exponent = '0'] = match;
  const suffix = match[4] as '' | 'f' | 'l';
  if (!hex && suffix !== 'f') return { kind: 'float', value: parseFloat(text), suffix };
  const digits = BigInt(`${hex ? '0x' : ''}0${whole}${fraction}`);
  const bound = 10 * LONGEST_NUMBER;
  const power = Math.max(-bound, Math.min(bound, +exponent)) - fraction.length * (hex ? 4 : 1);
  const scale = (hex ? 2n : 10n) ** BigInt(Math.abs(power));
  const [numerator, denominator] = power < 0 ? [digits, scale] : [digits * scale, 1n];
  return { kind: 'float', value: nearestFloat(numerator, denominator, suffix === 'f'), suffix };
}

/** The float or double nearest to a fraction that is not negative; ties go to even. */
export function nearestFloat(numerator: bigint, denominator: bigint, single: boolean): number {
  const [precision, smallest] = single ? [24, -149] : [53, -1074];
  const bits = (value: bigint): number => value.toString(2).length;
  let exponent = Math.max(smallest, bits(numerator) - bits(denominator) - precision);
  for (; ; exponent++) {
    const top = exponent < 0 ? numerator << BigInt(-exponent) : numerator;
    const bottom = exponent > 0 ? denominator << BigInt(exponent) : denominator;
    let significand = top / bottom;
    if (bits(significand) > precision) continue;
    const excess = 2n * (top % bottom) - bottom;
    if (excess > 0n || (excess === 0n && significand & 1n)) significand++;
    const value = Number(significand) * 2 ** exponent;
    return single ? Math.fround(value) : value;
  }
}

/** Plain and `u8` text is UTF-8; `u` is UTF-16; `L` and `U` hold code points. */
export type Encoding = '' | 'L' | 'u' | 'U';

const PIECE = /\\([0-7]{1,3})|\\x([\da-fA-F]*)|\\(u[\da-fA-F]{4}|U[\da-fA-F]{8})|\\(.)|[^\\]+/gs;

function encodingOf(token: Token): Encoding {
  return /^[LuU]["']/.test(token.text) ? (token.text[0] as Encoding) : '';
}

function encode(text: string, encoding: Encoding): Iterable<number> {
  if (encoding === '') return new TextEncoder().encode(text);
  return (encoding === 'u' ? text.split('') : [...text]).map((unit) => unit.codePointAt(0)!);
}

function appendUnits(units: number[], token: Token, encoding: Encoding): void {
  const body = token.text.slice(token.text.search(/["']/) + 1, -1);
  const limit = encoding === '' ? 2 ** 8 : encoding === 'u' ? 2 ** 16 : 2 ** 32;
  for (const [plain, octal, hex, universal, escaped] of body.matchAll(PIECE)) {
    if (octal !== undefined || hex !== undefined) {
      const value = octal ? parseInt(octal, 8) : parseInt(hex, 16);
      if (hex === '') fail("'\\x' needs hexadecimal digits", token);
      if (value >= limit) fail(`escape sequence '${plain}' is out of range`, token);
      units.push(value);
    } else if (escaped in ESCAPES) {
      units.push(ESCAPES[escaped]);
    } else {
      const code = universal ? parseInt(universal.slice(1), 16) : 0;
      if (code > 0x10ffff || escaped === 'u' || escaped === 'U') {
        fail('invalid universal character name', token);
      }
      const text = universal ? String.fromCodePoint(code) : (escaped ?? plain);
      for (const unit of encode(text, encoding)) units.push(unit);
    }
  }
}

/** Joins adjacent strings. The final zero is not among the units. */
export function readString(tokens: readonly Token[]): { units: number[]; encoding: Encoding } {
  const encoding = tokens.map(encodingOf).find(Boolean) ?? '';
  const units: number[] = [];
  for (const token of tokens) appendUnits(units, token, encoding);
  return { units, encoding };
}

export function readCharacter(token: Token): { value: bigint; encoding: Encoding } {
  const { units, encoding } = readString([token]);
  if (units.length === 0) fail('empty character constant', token);
  if (units.length > (encoding ? 1 : 4)) {
    fail('character constant is too long; a string takes double quotes', token);
  }
  if (encoding) return { value: BigInt(encoding === 'L' ? units[0] | 0 : units[0]), encoding };
  const packed = units.reduce((value, unit) => (value << 8) | unit);
  return { value: BigInt.asIntN(units.length === 1 ? 8 : 32, BigInt(packed)), encoding };
}
