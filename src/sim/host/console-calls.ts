/**
 * SPIM's and MARS's system calls, formatted as SPIM formats them. Only descriptors 0 to 2 exist,
 * so a program cannot reach the host's files.
 */
import { Buffer } from 'node:buffer';
import { DOUBLE } from './exact.ts';
import { readString, readText, writeText } from './guest-data.ts';
import type { Guest } from './guest.ts';
import { formatFloat } from './printf.ts';
import { readFloat, readInteger } from './read-number.ts';
import { END, Input } from './streams.ts';
import {
  A0,
  A1,
  A2,
  CYCLES_PER_SECOND,
  F0,
  F12,
  isWritable,
  type HostState,
  type SystemCall,
} from './system-call.ts';

const NEWLINE = 10;
const WRITE_PIECE = 1 << 20;

function print(text: (guest: Guest) => string): SystemCall {
  return (guest, { output }) => output.text(1, text(guest));
}

function unsigned(guest: Guest, radix: number, width: number): string {
  return (guest.register(A0) >>> 0).toString(radix).padStart(width, '0');
}

/** SPIM reads a whole line for each number. */
function nextLine({ input }: HostState): Input {
  return new Input(Buffer.from(input.line(), 'latin1'));
}

function readReal(host: HostState): number {
  return readFloat(nextLine(host), DOUBLE)?.value ?? 0;
}

function sbrk(guest: Guest): number {
  const bytes = guest.register(A0);
  if (bytes < 0) guest.stop('trap', `sbrk cannot shrink the heap (by ${-bytes} bytes)`);
  return (
    guest.sbrk(Math.ceil(bytes / 4) * 4) ??
    guest.stop('limit', `sbrk of ${bytes} bytes passes the machine's memory.limitBytes`)
  );
}

function read(guest: Guest, { input }: HostState): number {
  const limit = guest.register(A2);
  if (guest.register(A0) !== 0 || limit < 0) return -1;
  const bytes: number[] = [];
  // Like the real call, this waits for the first byte only.
  while (bytes.length < limit && (input.ready || (bytes.length === 0 && input.peek() !== END))) {
    bytes.push(input.next());
  }
  if (bytes.length > 0) guest.write(guest.register(A1) >>> 0, Uint8Array.from(bytes));
  return bytes.length;
}

function write(guest: Guest, { output }: HostState): number {
  const [descriptor, address, length] = [A0, A1, A2].map((index) => guest.register(index));
  if (!isWritable(descriptor) || length < 0) return -1;
  for (let done = 0; done < length; done += WRITE_PIECE) {
    output.text(descriptor, readText(guest, address + done, Math.min(WRITE_PIECE, length - done)));
  }
  return length;
}

function time(guest: Guest): void {
  const milliseconds = Math.floor(guest.cycles() / (CYCLES_PER_SECOND / 1000));
  guest.setRegister(A0, milliseconds | 0);
  guest.setRegister(A1, Math.floor(milliseconds / 2 ** 32));
}

function exit(status: (guest: Guest) => number): SystemCall {
  return (guest, { output }) => {
    output.flush();
    guest.exit(status(guest));
  };
}

/** MARS uses java.util.Random, whose generator its specification fixes. */
const MULTIPLIER = 0x5deece66dn;

function randomBits(guest: Guest, { generators }: HostState, bits: number): number {
  const id = guest.register(A0);
  const state = BigInt.asUintN(48, (generators.get(id) ?? MULTIPLIER) * MULTIPLIER + 11n);
  generators.set(id, state);
  return Number(state >> BigInt(48 - bits));
}

function randomBelow(guest: Guest, host: HostState): number {
  const bound = guest.register(A1);
  if (bound <= 0) guest.stop('trap', `the bound of a random number must be positive, not ${bound}`);
  for (;;) {
    const bits = randomBits(guest, host, 31);
    if ((bound & -bound) === bound) return Math.floor((bits * bound) / 2 ** 31);
    if (bits - (bits % bound) + bound <= 2 ** 31) return bits % bound;
  }
}

export const CONSOLE_CALLS: Readonly<Record<number, SystemCall>> = {
  1: print((guest) => String(guest.register(A0))),
  2: print((guest) =>
    formatFloat({ flags: '', width: 0, precision: 8, conversion: 'f' }, guest.float(F12)),
  ),
  3: print((guest) =>
    formatFloat({ flags: '', width: 0, precision: 18, conversion: 'g' }, guest.double(F12)),
  ),
  4: print((guest) => readString(guest, guest.register(A0))),
  5: (_, host) => Number(BigInt.asIntN(32, readInteger(nextLine(host), 10) ?? 0n)),
  6: (guest, host) => guest.setFloat(F0, Math.fround(readReal(host))),
  7: (guest, host) => guest.setDouble(F0, readReal(host)),
  8: (guest, { input }) => {
    const size = guest.register(A1);
    if (size > 0) writeText(guest, guest.register(A0), `${input.line(size - 1)}\0`);
  },
  9: sbrk,
  10: exit(() => 0),
  11: print((guest) => String.fromCharCode(guest.register(A0) & 0xff)),
  12: (_, { input }) => (input.peek() === END ? NEWLINE : input.next()),
  // open always fails, and close has nothing to do.
  13: () => -1,
  14: read,
  15: write,
  16: () => 0,
  17: exit((guest) => guest.register(A0)),
  30: time,
  // sleep returns at once.
  32: () => undefined,
  34: print((guest) => `0x${unsigned(guest, 16, 8)}`),
  35: print((guest) => unsigned(guest, 2, 32)),
  36: print((guest) => unsigned(guest, 10, 1)),
  40: (guest, { generators }) => {
    generators.set(guest.register(A0), BigInt(guest.register(A1)) ^ MULTIPLIER);
  },
  41: (guest, host) => guest.setRegister(A0, randomBits(guest, host, 32) | 0),
  42: (guest, host) => guest.setRegister(A0, randomBelow(guest, host)),
  43: (guest, host) => guest.setFloat(F0, randomBits(guest, host, 24) / 2 ** 24),
  44: (guest, host) =>
    guest.setDouble(
      F0,
      (randomBits(guest, host, 26) * 2 ** 27 + randomBits(guest, host, 27)) / 2 ** 53,
    ),
};
