/**
 * What translated code knows about each granule of the address space: a page, or a chunk of guest
 * memory if that is smaller. It asks when it finds no flags, so dropping them is always safe.
 */
import type { Machine } from '../../machine/machine.ts';
import type { Layout } from '../wasm/layout.ts';
import { CHUNK_SHIFT } from './guest-memory.ts';

export const log2 = (powerOfTwo: number): number => 31 - Math.clz32(powerOfTwo);

export const granuleShift = ({ memory }: Machine): number =>
  Math.min(CHUNK_SHIFT, log2(memory.pageSize));

export const FLAG = {
  /** A scalar load, or store, needs only the cache: nothing else would change or have to wait. */
  load: 1,
  store: 2,
  /** Its page is in the TLB. Only then do the next three say anything, by their absence too. */
  mapped: 4,
  /** Its page is in the micro-TLB, or there is none. */
  near: 8,
  /** It is part of the data, the heap or the stack. */
  held: 16,
  /** Guest memory has marked it as written. */
  written: 32,
};

export class PageFlags {
  /** Empty until code is translated. */
  private flags = new Uint8Array(0);
  private readonly known = new Set<number>();
  private readonly shift: number;
  private readonly granulesInPage: number;

  constructor(machine: Machine) {
    this.shift = granuleShift(machine);
    this.granulesInPage = machine.memory.pageSize >> this.shift;
  }

  layOut(layout: Layout): void {
    layout.add('pages', Uint8Array, 2 ** (32 - this.shift), (flags) => {
      this.flags = flags;
      this.known.clear();
    });
  }

  set(address: number, flags: number): void {
    this.flags[address >> this.shift] = flags;
    this.known.add(address >> this.shift);
  }

  dropPage(page: number): void {
    const { flags, granulesInPage } = this;
    if (flags.length === 0) return;
    for (let i = 0; i < granulesInPage; i++) flags[page * granulesInPage + i] = 0;
  }

  /** Whether translated code is running, and would have to ask about this address. */
  lacks(address: number, flag: number): boolean {
    return this.flags.length > 0 && (this.flags[address >> this.shift] & flag) === 0;
  }

  /** The page has entered or left the micro-TLB. */
  setNear(page: number, near: boolean): void {
    const { flags, granulesInPage } = this;
    if (flags.length === 0) return;
    for (let at = page * granulesInPage, end = at + granulesInPage; at < end; at++)
      if (!near) flags[at] &= ~(FLAG.near | FLAG.load | FLAG.store);
      else if (flags[at] !== 0) flags[at] |= FLAG.near;
  }

  /** Sends scalar accesses to these bytes down their slow path. */
  slowDown(first: number, last: number): void {
    const { flags, known, shift } = this;
    if ((last - first) >> shift > known.size) return this.dropAll();
    for (let granule = first >> shift; granule <= last >> shift; granule++)
      flags[granule] &= ~(FLAG.load | FLAG.store);
  }

  dropAll(): void {
    for (const granule of this.known) this.flags[granule] = 0;
    this.known.clear();
  }
}
