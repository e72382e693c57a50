/**
 * The one test that translated code makes before an access. A line is listed here only while an
 * access to it would be mapped, hit in the micro-TLB and hit in the cache. Under FIFO replacement
 * such an access changes nothing, so it needs no more work. Dropping a line is always safe.
 */
import type { Machine } from '../../machine/machine.ts';
import { CHUNK_SHIFT } from './guest-memory.ts';

const GROUPS = 32;
const MOST_IN_GROUP = 4096;

export const log2 = (powerOfTwo: number): number => 31 - Math.clz32(powerOfTwo);

/** A listed line lies within one cache line, one page and one chunk of memory. */
export function fastLineShift({ cache, memory }: Machine): number {
  return Math.min(CHUNK_SHIFT, log2(memory.pageSize), cache.bytes > 0 ? log2(cache.lineBytes) : 31);
}

export class FastLines {
  /** The line's address, at its place in guest memory divided by the line size. */
  loads = new Int32Array(0);
  stores = new Int32Array(0);
  private mask = 0;
  private readonly shift: number;
  private readonly pageShift: number;
  /** The slots in use, grouped by page number, so that dropping a page costs what listing it did. */
  private readonly groups: number[][] = Array.from({ length: GROUPS }, () => []);

  constructor(machine: Machine) {
    this.shift = fastLineShift(machine);
    this.pageShift = log2(machine.memory.pageSize);
  }

  /** Empties the tables, and fits them to a guest memory with this mask. */
  reset(mask: number): void {
    this.dropAll();
    if (mask === this.mask) return;
    this.mask = mask;
    this.loads = new Int32Array((mask >> this.shift) + 1);
    this.stores = new Int32Array(this.loads.length);
    this.empty(0);
  }

  add(address: number, stored: boolean): void {
    const page = address >> this.pageShift;
    const group = this.groups[page % GROUPS];
    if (group.length === MOST_IN_GROUP) this.dropPage(page);
    const slot = (address & this.mask) >> this.shift;
    const line = (address >> this.shift) << this.shift;
    if (this.loads[slot] !== line) group.push(slot);
    this.loads[slot] = line;
    if (stored) this.stores[slot] = line;
  }

  drop(address: number, bytes: number): void {
    const first = (address & this.mask) >> this.shift;
    const end = Math.min(first + (bytes >> this.shift), this.loads.length);
    // Reading first leaves untouched parts of the tables uncommitted.
    for (let slot = first; slot < end; slot++) if (this.loads[slot] > 0) this.empty(slot);
  }

  dropPage(page: number): void {
    const group = this.groups[page % GROUPS];
    while (group.length > 0) this.empty(group.pop()!);
  }

  dropAll(): void {
    for (let page = 0; page < GROUPS; page++) this.dropPage(page);
  }

  /** Zero matches no address of a slot, except the null pointer in the first. */
  private empty(slot: number): void {
    this.loads[slot] = this.stores[slot] = slot === 0 ? -1 : 0;
  }
}
