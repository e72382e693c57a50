/**
 * The micro-TLB, the TLB and the page frames, and what their handlers cost. Each holds only pages
 * that the next one holds. What a miss does to the running program is decided in faults/.
 */
import type { Machine, Tlb } from '../../machine/machine.ts';
import { together, type Restore } from '../checkpoint.ts';
import type { Meter } from '../meter.ts';
import type { Layout } from '../wasm/layout.ts';
import type { Cache } from './cache.ts';
import { FifoTable, NO_KEY } from './fifo-table.ts';
import { MicroTlb } from './micro-tlb.ts';
import { log2, type PageFlags } from './page-flags.ts';

/** The handler reads a linear table of 4-byte entries, whose own pages have wired TLB entries. */
const PAGE_TABLE = 0xc0000000 | 0;
const WIRED_ENTRIES = 8;

/** Which pages start out not resident. */
export type Absence = (page: number) => boolean;

export class Mmu {
  readonly pageShift: number;
  /** A page known to be mapped, to spare instruction fetch the lookup. */
  codePage = NO_KEY;
  private readonly costs: Tlb;
  private readonly pageFaultCycles: number;
  private readonly micro: MicroTlb | undefined;
  private readonly tlb: FifoTable | undefined;
  private readonly wired = new FifoTable(WIRED_ENTRIES);
  private readonly frames: FifoTable | undefined;
  /** With unlimited frames, the pages touched so far; kept only if some start out absent. */
  private touched = new Set<number>();

  constructor(
    { tlb, memory, handlers }: Machine,
    private readonly meter: Meter,
    private readonly cache: Cache,
    private readonly pageFlags: PageFlags,
    private readonly absent: Absence | undefined,
  ) {
    this.pageShift = log2(memory.pageSize);
    this.costs = tlb;
    this.pageFaultCycles = handlers.pageFaultCycles;
    this.tlb = tlb.refill === 'off' ? undefined : new FifoTable(tlb.entries);
    this.micro = this.tlb && tlb.microEntries > 0 ? new MicroTlb(tlb.microEntries) : undefined;
    this.frames = memory.frames > 0 ? new FifoTable(memory.frames) : undefined;
  }

  layOut(layout: Layout): void {
    this.micro?.layOut(layout);
  }

  /** Whether translating a mapped page would change nothing. */
  isNear(page: number): boolean {
    return this.micro?.has(page) ?? true;
  }

  /** Changes nothing. */
  isMapped(page: number): boolean {
    return this.tlb === undefined ? this.isResident(page) : this.tlb.has(page);
  }

  /** Translates for a data access, through the micro-TLB, unless the page has to be mapped first. */
  translate(page: number): boolean {
    if (this.micro === undefined) return this.isMapped(page);
    if (this.micro.has(page)) return true;
    if (!this.isMapped(page)) return false;
    this.meter.chargeHandler(this.costs.microMissCycles);
    const evicted = this.micro.add(page);
    this.pageFlags.setNear(page, true);
    if (evicted !== NO_KEY) this.pageFlags.setNear(evicted, false);
    return true;
  }

  /** Whether mapping an unmapped page takes an exception, and not just a stall. */
  raisesException(page: number): boolean {
    return this.costs.refill === 'software' || this.needsPageFault(page);
  }

  needsPageFault(page: number): boolean {
    if (this.isResident(page)) return false;
    return (this.meter.measuring && this.absent?.(page)) || (this.frames?.isFull() ?? false);
  }

  /** Maps an unmapped page, and charges for it. */
  map(page: number): void {
    const { meter } = this;
    if (this.needsPageFault(page)) {
      meter.counts.pageFaults++;
      meter.chargeHandler(this.pageFaultCycles);
    }
    if (!this.isResident(page)) this.giveFrame(page);
    if (this.tlb === undefined) return;
    meter.counts.tlbMisses++;
    meter.chargeHandler(this.refillCycles(page));
    this.unmapped(this.tlb.add(page));
  }

  flushTlbs(): void {
    this.micro?.clear();
    this.tlb?.clear();
    this.pageFlags.dropAll();
    this.codePage = NO_KEY;
  }

  clear(): void {
    this.flushTlbs();
    this.wired.clear();
    this.frames?.clear();
    this.touched.clear();
  }

  checkpoint(): Restore {
    const touched = [...this.touched];
    const tables = [this.micro, this.tlb, this.wired, this.frames];
    return together(...tables.map((table) => table?.checkpoint()), () => {
      this.touched = new Set(touched);
      this.codePage = NO_KEY;
      this.pageFlags.dropAll();
    });
  }

  private isResident(page: number): boolean {
    if (this.frames !== undefined) return this.frames.has(page);
    return this.absent === undefined || this.touched.has(page);
  }

  private giveFrame(page: number): void {
    if (this.frames === undefined) {
      this.touched.add(page);
      return;
    }
    const evicted = this.frames.add(page);
    if (evicted !== NO_KEY) this.tlb?.remove(evicted);
    this.unmapped(evicted);
  }

  private unmapped(page: number): void {
    if (page === NO_KEY) return;
    this.micro?.remove(page);
    this.pageFlags.dropPage(page);
    this.codePage = NO_KEY;
  }

  private refillCycles(page: number): number {
    const { costs } = this;
    if (costs.refill === 'hardware') return costs.hardwareCycles;
    const entry = (PAGE_TABLE + 4 * page) | 0;
    const hit = this.cache.accessPageTable(entry);
    const tablePage = entry >>> this.pageShift;
    if (this.wired.has(tablePage)) return hit ? costs.softwareHitCycles : costs.softwareMissCycles;
    this.wired.add(tablePage);
    return costs.softwareNestedCycles;
  }
}
