/** The host calls behind the C library, by their names in `HOST_CALLS`. */
import { DOUBLE, SINGLE, type FloatFormat } from './exact.ts';
import { Arguments, stringInput, writeInteger, writeText } from './guest-data.ts';
import type { Guest } from './guest.ts';
import { BINARY, fma, ldexp, UNARY } from './math.ts';
import { printf } from './printf.ts';
import { readFloat } from './read-number.ts';
import { scanf } from './scanf.ts';
import { END } from './streams.ts';
import {
  A0,
  A1,
  A2,
  A3,
  CYCLES_PER_SECOND,
  F0,
  F12,
  F14,
  isWritable,
  type SystemCall,
} from './system-call.ts';

const ERANGE = 34n;

function stringToFloat(guest: Guest, format: FloatFormat): number {
  const [text, end, errno] = [A0, A1, A2].map((index) => guest.register(index));
  const input = stringInput(guest, text);
  const reading = readFloat(input, format);
  if (end) writeInteger(guest, end, 4, BigInt(text + (reading ? input.consumed : 0)));
  if (reading?.outOfRange) writeInteger(guest, errno, 4, ERANGE);
  return reading?.value ?? 0;
}

const calls: Record<string, SystemCall> = {
  printf(guest, { output }) {
    const descriptor = guest.register(A0);
    if (!isWritable(descriptor)) return -1;
    const text = printf(guest, guest.register(A1), guest.register(A2));
    output.text(descriptor, text);
    return text.length;
  },
  snprintf(guest) {
    const size = guest.register(A1) >>> 0;
    const text = printf(guest, guest.register(A2), guest.register(A3));
    if (size > 0) writeText(guest, guest.register(A0), `${text.slice(0, size - 1)}\0`);
    return text.length;
  },
  scanf: (guest, { input }) => scanf(guest, input, guest.register(A0), guest.register(A1)),
  sscanf: (guest) =>
    scanf(guest, stringInput(guest, guest.register(A0)), guest.register(A1), guest.register(A2)),
  strtod: (guest) => guest.setDouble(F0, stringToFloat(guest, DOUBLE)),
  strtof: (guest) => guest.setFloat(F0, stringToFloat(guest, SINGLE)),
  getchar: (_, { input }) => input.next(),
  ungetchar(guest, { input }) {
    const character = guest.register(A0);
    if (character === END) return END;
    input.pushBack(character & 0xff);
    return character & 0xff;
  },
  feof: (_, { input }) => Number(input.metEnd),
  clock(guest) {
    const [cycles, second] = [BigInt(Math.floor(guest.cycles())), BigInt(CYCLES_PER_SECOND)];
    writeInteger(guest, guest.register(A0), 8, (cycles / second) | ((cycles % second) << 32n));
  },
  try_sbrk: (guest) => (guest.register(A0) < 0 ? -1 : (guest.sbrk(guest.register(A0)) ?? -1)),
  ldexp: (guest) => guest.setDouble(F0, ldexp(guest.double(F12), guest.register(A0))),
  fma(guest) {
    const values = new Arguments(guest, guest.register(A0));
    guest.setDouble(F0, fma(values.double(), values.double(), values.double(), DOUBLE));
  },
  fmaf(guest) {
    const values = new Arguments(guest, guest.register(A0));
    guest.setFloat(F0, Math.fround(fma(values.double(), values.double(), values.double(), SINGLE)));
  },
};

for (const [name, compute] of Object.entries(UNARY)) {
  calls[name] = (guest) => guest.setDouble(F0, compute(guest.double(F12)));
}
for (const [name, compute] of Object.entries(BINARY)) {
  calls[name] = (guest) => guest.setDouble(F0, compute(guest.double(F12), guest.double(F14)));
}

export const LIBRARY_CALLS: Readonly<Record<string, SystemCall>> = calls;
