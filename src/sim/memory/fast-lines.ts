/**
 * The one test that translated code makes before an access. A line is listed here only while an
 * access to it would be mapped, hit in the micro-TLB and hit in the cache. Under FIFO replacement
 * such an access changes nothing, so it needs no more work. Dropping a line is always safe.
 */
import type { Machine } from '../../machine/machine.ts';
import { CHUNK_SHIFT } from './guest-memory.ts';

const GROUPS = 32;
const MOST_IN_GROUP = 1024;

export const log2 = (powerOfTwo: number): number => 31 - Math.clz32(powerOfTwo);

/** A listed line is a cache line, or with no cache as much as lies within one page and one chunk. */
export function fastLineShift({ cache, memory }: Machine): number {
  return cache.bytes > 0 ? log2(cache.lineBytes) : Math.min(CHUNK_SHIFT, log2(memory.pageSize));
}

export class FastLines {
  /** The line's address, at its place in guest memory divided by the line size. */
  loads = new Int32Array(0);
  stores = new Int32Array(0);
  private mask = 0;
  private readonly shift: number;
  private readonly pageShift: number;
  /** The slots in use, grouped by page number, so that dropping a page costs what listing it did. */
  private readonly groups = new Int32Array(GROUPS * MOST_IN_GROUP);
  private readonly groupSizes = new Int32Array(GROUPS);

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

  add(address: number, writable: boolean): void {
    const { shift, groupSizes } = this;
    const group = (address >> this.pageShift) & (GROUPS - 1);
    if (groupSizes[group] === MOST_IN_GROUP) this.dropPage(group);
    const slot = (address & this.mask) >> shift;
    const line = (address >> shift) << shift;
    this.groups[group * MOST_IN_GROUP + groupSizes[group]++] = slot;
    this.loads[slot] = line;
    if (writable) this.stores[slot] = line;
  }

  dropLine(address: number): void {
    const slot = (address & this.mask) >> this.shift;
    // Reading first leaves untouched parts of the tables uncommitted.
    if (this.loads[slot] > 0) this.empty(slot);
  }

  dropPage(page: number): void {
    const group = page & (GROUPS - 1);
    const first = group * MOST_IN_GROUP;
    for (let i = first + this.groupSizes[group] - 1; i >= first; i--) this.empty(this.groups[i]);
    this.groupSizes[group] = 0;
  }

  dropAll(): void {
    for (let page = 0; page < GROUPS; page++) this.dropPage(page);
  }

  /** Zero matches no address of a slot, except the null pointer in the first. */
  private empty(slot: number): void {
    this.loads[slot] = this.stores[slot] = slot === 0 ? -1 : 0;
  }
}
