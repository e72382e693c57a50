/** The data segment as it is built. Only written bytes are kept, so `.space` costs nothing. */
import { inputError } from '../diagnostics/errors.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import { formatAddress } from '../machine/instructions/table.ts';
import { DATA_BASE } from '../machine/registers.ts';
import type { Definition } from './symbols.ts';

const LOWEST_ADDRESS = 0x10000000;
const HIGHEST_ADDRESS = 0x70000000;

/** Bytes of the log, from `start` to `end`, that lie together from `address` on. */
interface Run {
  readonly address: number;
  readonly start: number;
  end: number;
  readonly repeats: number;
}

export class DataSegment {
  address = DATA_BASE;
  base = DATA_BASE;
  private end = DATA_BASE;
  private log = new Uint8Array(1024);
  private readonly runs: Run[] = [];
  /** Labels with no datum yet, which follow the next one when it is aligned. */
  private waiting: Definition[] = [];

  constructor(private readonly limitBytes: number) {}

  label(definition: Definition): void {
    this.waiting.push(definition);
  }

  /** Leaves the labels so far where they are. */
  settleLabels(): void {
    if (this.waiting.length > 0) this.waiting = [];
  }

  moveTo(address: number, position: SourcePosition): void {
    if (address < LOWEST_ADDRESS || address >= HIGHEST_ADDRESS) {
      const bounds = `${formatAddress(LOWEST_ADDRESS)} and ${formatAddress(HIGHEST_ADDRESS)}`;
      throw inputError(`data must lie between ${bounds}`, position);
    }
    this.base = Math.min(this.base, address - (address % 8));
    this.address = address;
  }

  /** Goes on after all the data so far, aligned as the first file's data is. */
  startFile(): void {
    this.settleLabels();
    this.address = this.end;
    this.align(8);
  }

  /** Room after all the data so far. */
  allot(bytes: number, align: number, position: SourcePosition): number {
    this.startFile();
    this.align(align);
    this.skip(bytes, position);
    return this.address - bytes;
  }

  align(bytes: number): void {
    if (this.address % bytes === 0) return;
    this.address = Math.ceil(this.address / bytes) * bytes;
    for (const definition of this.waiting) definition.value = this.address;
  }

  skip(bytes: number, position: SourcePosition): void {
    const limit = Math.min(this.limitBytes, HIGHEST_ADDRESS - this.base);
    if (this.address + bytes - this.base > limit) {
      throw inputError(
        `the data is larger than the limit of ${limit} bytes (memory.limitBytes)`,
        position,
      );
    }
    this.address += bytes;
    this.end = Math.max(this.end, this.address);
    this.settleLabels();
  }

  write(bytes: Uint8Array, repeats: number, position: SourcePosition): void {
    const { address } = this;
    this.skip(bytes.length * repeats, position);
    const last = this.runs.at(-1);
    const start = last?.end ?? 0;
    const end = start + bytes.length;
    if (end > this.log.length) {
      const larger = new Uint8Array(2 * end);
      larger.set(this.log);
      this.log = larger;
    }
    this.log.set(bytes, start);
    if (repeats === 1 && last?.repeats === 1 && last.address + start - last.start === address)
      last.end = end;
    else this.runs.push({ address, start, end, repeats });
  }

  image(): Buffer {
    const image = Buffer.alloc(this.end - this.base);
    for (const { address, start, end, repeats } of this.runs) {
      const offset = address - this.base;
      if (end > start)
        image.fill(this.log.subarray(start, end), offset, offset + (end - start) * repeats);
    }
    return image;
  }
}
