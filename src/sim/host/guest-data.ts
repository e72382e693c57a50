/** C's data in the guest's memory. Text is a string of bytes, one character each. */
import { Buffer } from 'node:buffer';
import type { Guest } from './guest.ts';
import { Input } from './streams.ts';

export function readText(guest: Guest, address: number, length: number): string {
  return length > 0 ? Buffer.from(guest.read(address >>> 0, length)).toString('latin1') : '';
}

/** Reads byte by byte, because the memory after the terminator may be unmapped. */
export function readString(guest: Guest, address: number, limit = Infinity): string {
  let length = 0;
  while (length < limit && guest.read((address + length) >>> 0, 1)[0] !== 0) length++;
  return readText(guest, address, length);
}

/** A string as a stream, so that parsing the start of a long one does not read all of it. */
export function stringInput(guest: Guest, address: number): Input {
  let next = address;
  return new Input(new Uint8Array(), () => {
    const piece = readString(guest, next, 32);
    next += piece.length;
    return Buffer.from(piece, 'latin1');
  });
}

export function writeText(guest: Guest, address: number, text: string): void {
  if (text !== '') guest.write(address >>> 0, Buffer.from(text, 'latin1'));
}

export function writeInteger(guest: Guest, address: number, size: number, value: bigint): void {
  const bytes = Buffer.alloc(8);
  bytes.writeBigUInt64LE(BigInt.asUintN(64, value));
  guest.write(address >>> 0, bytes.subarray(0, size));
}

export function writeFloat(guest: Guest, address: number, size: number, value: number): void {
  const bytes = Buffer.alloc(size);
  if (size === 4) bytes.writeFloatLE(value);
  else bytes.writeDoubleLE(value);
  guest.write(address >>> 0, bytes);
}

/** The size of the integer that a length modifier of printf or scanf names. */
export function integerSize(modifier: string): number {
  if (modifier === 'hh') return 1;
  if (modifier === 'h') return 2;
  return ['ll', 'j', 'q', 'L'].includes(modifier) ? 8 : 4;
}

/** Walks a `va_list`: packed arguments, each aligned to its size. */
export class Arguments {
  constructor(
    private readonly guest: Guest,
    private address: number,
  ) {}

  word(): number {
    return this.take(4).getInt32(0, true);
  }

  /** An integer of `size` bytes, which was promoted if it is narrow. */
  integer(size: number): bigint {
    return size === 8 ? this.take(8).getBigInt64(0, true) : BigInt(this.word());
  }

  double(): number {
    return this.take(8).getFloat64(0, true);
  }

  private take(size: number): DataView {
    const start = ((this.address + size - 1) & -size) >>> 0;
    this.address = start + size;
    const bytes = this.guest.read(start, size);
    return new DataView(bytes.buffer, bytes.byteOffset, size);
  }
}
