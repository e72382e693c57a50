/** C's scanf, over standard input or a string. */
import { DOUBLE, SINGLE } from './exact.ts';
import {
  Arguments,
  integerSize,
  readString,
  writeFloat,
  writeInteger,
  writeText,
} from './guest-data.ts';
import type { Guest } from './guest.ts';
import { isSpace, readFloat, readInteger } from './read-number.ts';
import { END, type Input } from './streams.ts';

const DIRECTIVE = /%(\*?)(\d*)(hh|ll|[hlLqjzt]?)(\[\^?\]?[^\]]*\]|[^]?)|[^]/g;
const RADIX: Readonly<Record<string, 0 | 8 | 10 | 16>> = {
  d: 10,
  u: 10,
  i: 0,
  o: 8,
  x: 16,
  X: 16,
  p: 16,
};

/** The test for a character that `%[...]` describes. */
function characterSet(conversion: string): (character: string) => boolean {
  const negated = conversion[1] === '^';
  const ranges = conversion.slice(negated ? 2 : 1, -1).match(/[^]-[^]|[^]/g) ?? [];
  return (character) =>
    negated !==
    ranges.some((range) => range[0] <= character && character <= range[range.length - 1]);
}

/** Out-of-range input saturates, as it does in the strtol that glibc's scanf calls. */
function saturate(value: bigint, size: number, signed: boolean): bigint {
  const largest = (1n << BigInt(8 * Math.max(size, 4) - (signed ? 1 : 0))) - 1n;
  if (value > largest) return largest;
  if (value >= -largest) return value;
  return signed ? -largest - 1n : largest;
}

/** Reads one field, and gives the function that stores it. */
function readField(
  guest: Guest,
  input: Input,
  conversion: string,
  modifier: string,
  width: number | undefined,
): ((address: number) => void) | undefined {
  if (conversion in RADIX) {
    const value = readInteger(input, RADIX[conversion], width);
    if (value === undefined) return undefined;
    const size = integerSize(modifier);
    return (address) =>
      writeInteger(guest, address, size, saturate(value, size, 'di'.includes(conversion)));
  }
  if (/^[aefg]$/i.test(conversion)) {
    const reading = readFloat(input, modifier ? DOUBLE : SINGLE, width);
    return reading && ((address) => writeFloat(guest, address, modifier ? 8 : 4, reading.value));
  }
  let text: string;
  if (conversion === 'c') text = input.takeWhile(() => true, width ?? 1);
  else if (conversion === 's') text = input.takeWhile((character) => !isSpace(character), width);
  else if (conversion.length > 1) text = input.takeWhile(characterSet(conversion), width);
  else return undefined;
  if (!text) return undefined;
  return (address) => writeText(guest, address, conversion === 'c' ? text : `${text}\0`);
}

export function scanf(
  guest: Guest,
  input: Input,
  formatAddress: number,
  argumentsAddress: number,
): number {
  const targets = new Arguments(guest, argumentsAddress);
  const start = input.consumed;
  let assigned = 0;
  for (const match of readString(guest, formatAddress).matchAll(DIRECTIVE)) {
    const [directive, suppressed, width, modifier, conversion] = match;
    if (isSpace(directive[0])) {
      input.takeWhile(isSpace);
      continue;
    }
    if (conversion === 'n') {
      const count = BigInt(input.consumed - start);
      if (!suppressed) writeInteger(guest, targets.word(), integerSize(modifier), count);
      continue;
    }
    if (conversion && !'c['.includes(conversion[0])) input.takeWhile(isSpace);
    if (input.peek() === END) return assigned || END;
    if (conversion === undefined || conversion === '%') {
      if (!input.takeWhile((character) => character === directive[0], 1)) break;
      continue;
    }
    const store = readField(guest, input, conversion, modifier, Number(width) || undefined);
    if (!store) break;
    if (suppressed) continue;
    store(targets.word());
    assigned++;
  }
  return assigned;
}
