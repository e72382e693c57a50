/** C's printf, which prints what glibc prints on a 32-bit machine. */
import { isNegative } from './exact.ts';
import { formatMagnitude } from './format-float.ts';
import { Arguments, integerSize, readString, writeInteger } from './guest-data.ts';
import type { Guest } from './guest.ts';

interface Specification {
  readonly flags: string;
  readonly width: number;
  readonly precision?: number;
  readonly conversion: string;
}

const SPECIFICATION = /%([-+ #0']*)(\*|\d*)(?:\.(\*|\d*))?(hh|ll|[hlLqjzt]?)([^]?)/g;
const MAX_FIELD = 1 << 20;
const MAX_OUTPUT = 1 << 27;
const RADIX: Readonly<Record<string, number>> = { d: 10, i: 10, u: 10, o: 8, x: 16, X: 16, p: 16 };

function pad(
  { flags, width }: Specification,
  prefix: string,
  body: string,
  zeros: boolean,
): string {
  if (flags.includes('-')) return (prefix + body).padEnd(width);
  if (zeros && flags.includes('0')) return prefix + body.padStart(width - prefix.length, '0');
  return (prefix + body).padStart(width);
}

function sign({ flags }: Specification, negative: boolean): string {
  if (negative) return '-';
  return ['+', ' '].find((flag) => flags.includes(flag)) ?? '';
}

function formatInteger(specification: Specification, raw: bigint, size: number): string {
  const { flags, precision, conversion } = specification;
  const signed = 'di'.includes(conversion);
  const value = signed ? BigInt.asIntN(8 * size, raw) : BigInt.asUintN(8 * size, raw);
  if (conversion === 'p' && value === 0n) return pad(specification, '', '(nil)', false);
  let digits = value === 0n ? '' : (value < 0n ? -value : value).toString(RADIX[conversion]);
  digits = digits.padStart(precision ?? 1, '0');
  let prefix = signed || conversion === 'p' ? sign(specification, value < 0n) : '';
  if (flags.includes('#') || conversion === 'p') {
    if (conversion === 'o' && !digits.startsWith('0')) digits = `0${digits}`;
    if (RADIX[conversion] === 16 && value !== 0n) prefix += '0x';
  }
  const text = pad(specification, prefix, digits, precision === undefined);
  return conversion === 'X' ? text.toUpperCase() : text;
}

/** A NaN prints without a sign, since the sign that arithmetic gives it varies with the host. */
export function formatFloat(specification: Specification, value: number): string {
  const { flags, precision } = specification;
  const conversion = specification.conversion.toLowerCase();
  const prefix = sign(specification, isNegative(value));
  const text = Number.isFinite(value)
    ? pad(
        specification,
        conversion === 'a' ? `${prefix}0x` : prefix,
        formatMagnitude(Math.abs(value), conversion, precision, flags.includes('#')),
        true,
      )
    : pad(specification, prefix, Number.isNaN(value) ? 'nan' : 'inf', false);
  return conversion === specification.conversion ? text : text.toUpperCase();
}

function formatString(guest: Guest, specification: Specification, address: number): string {
  const limit = specification.precision ?? Infinity;
  const nullText = limit >= 6 ? '(null)' : '';
  return pad(specification, '', address ? readString(guest, address, limit) : nullText, false);
}

function readSpecification(match: RegExpMatchArray, values: Arguments): Specification {
  const [, flags, widthText, precisionText, , conversion] = match;
  const width = widthText === '*' ? values.word() : Number(widthText);
  const precision = precisionText === '*' ? values.word() : Number(precisionText ?? -1);
  return {
    flags: width < 0 ? `${flags}-` : flags,
    width: Math.abs(width),
    precision: precision < 0 ? undefined : precision,
    conversion,
  };
}

export function printf(guest: Guest, formatAddress: number, argumentsAddress: number): string {
  const format = readString(guest, formatAddress);
  const values = new Arguments(guest, argumentsAddress);
  let text = '';
  let end = 0;
  for (const match of format.matchAll(SPECIFICATION)) {
    text += format.slice(end, match.index);
    end = match.index + match[0].length;
    const specification = readSpecification(match, values);
    const { width, precision = 0, conversion } = specification;
    if (Math.max(width, conversion === 's' ? 0 : precision) > MAX_FIELD) {
      guest.stop('limit', `printf: a width or precision is over the limit of ${MAX_FIELD}`);
    }
    const size = integerSize(match[4]);
    if (conversion in RADIX) text += formatInteger(specification, values.integer(size), size);
    else if (/[aefg]/i.test(conversion)) text += formatFloat(specification, values.double());
    else if (conversion === 's') text += formatString(guest, specification, values.word());
    else if (conversion === 'c') {
      text += pad(specification, '', String.fromCharCode(values.word() & 0xff), false);
    } else if (conversion === 'n') writeInteger(guest, values.word(), size, BigInt(text.length));
    else if (conversion === '%') text += '%';
    else if (conversion === '$') guest.stop('trap', 'printf: numbered arguments are not supported');
    else text += match[0];
    if (text.length > MAX_OUTPUT) {
      guest.stop('limit', `printf: one call's output is over the limit of ${MAX_OUTPUT >> 20} MB`);
    }
  }
  return text + format.slice(end);
}
