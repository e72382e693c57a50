/**
 * The memory system as translated code sees it. Misses in the micro-TLB and the cache take a few lines,
 * which mirror mmu.ts and cache.ts. All else, such as a TLB miss or a bad address, is left to the stepper.
 */
import type { Access } from '../../machine/instructions/table.ts';
import type { Machine } from '../../machine/machine.ts';
import { viewShift } from '../engine/template.ts';
import { PRESENT } from './cache.ts';
import { FLAG, granuleShift, log2 } from './page-flags.ts';

export type Direction = Access['direction'];

/** The flag without which an access cannot be made. */
export const neededFor = (direction: Direction): number =>
  direction === 'store' ? FLAG.written : FLAG.held;

export class MemoryCode {
  /** Of a granule. */
  readonly shift: number;
  readonly hasCache: boolean;
  readonly lineShift: number;
  readonly missPenalty: number;

  /** `mask` is that of guest memory. */
  constructor(
    readonly machine: Machine,
    readonly mask: number,
  ) {
    const { cache } = machine;
    this.shift = granuleShift(machine);
    this.hasCache = cache.bytes > 0;
    this.lineShift = log2(cache.lineBytes);
    this.missPenalty = this.hasCache ? cache.missCycles - cache.hitCycles : 0;
  }

  /** What is at an address, in a view such as `int16`. */
  element(view: string, address: string): string {
    return `${view}[(${address} & ${this.mask}) >> ${viewShift(view)}]`;
  }

  flags(address: string): string {
    return `pages[${address} >>> ${this.shift}]`;
  }

  /** Not 0 if the cache holds the line. */
  line(address: string): string {
    return `present[(${address} & ${this.mask}) >> ${this.lineShift}]`;
  }

  /** Whether only the stepper can make an access. Finding out changes nothing that can be seen. */
  isRefused(address: string, direction: Direction): string {
    const needed = neededFor(direction);
    return `((${this.flags(address)} & ${needed}) === 0 && (lookUp(${address}, ${needed}) & ${needed}) === 0)`;
  }

  /** Whether the page of some code may be unmapped. */
  isUnknown(address: number): string {
    return `(pages[${address >> this.shift}] & ${FLAG.mapped}) === 0`;
  }

  /** Takes a mapped address through the micro-TLB. */
  translate(address: string): string {
    const { tlb, memory } = this.machine;
    if (tlb.refill === 'off' || tlb.microEntries === 0) return '';
    const granules = memory.pageSize >> this.shift;
    const inPage = (page: string, change: (flags: string) => string): string =>
      granules === 1
        ? change(`pages[${page}]`)
        : `for (let k = (${page}) * ${granules}, end = k + ${granules}; k < end; k++)
            if (pages[k] !== 0) ${change('pages[k]')}`;
    return `if ((${this.flags(address)} & ${FLAG.near}) === 0) {
      const page = ${address} >> ${log2(memory.pageSize)}, slot = microTlb[0], evicted = microTlb[slot];
      const following = slot + 1;
      microTlb[0] = slot === ${tlb.microEntries} ? 1 : following;
      microTlb[slot] = page + 1;
      if (evicted !== 0) ${inPage('evicted - 1', (flags) => `${flags} &= ${~(FLAG.near | FLAG.load | FLAG.store)};`)}
      ${inPage('page', (flags) => `${flags} |= ${FLAG.near};`)}
      turn.microMisses++;
    }`;
  }

  /** Brings in a line that the cache lacks. */
  fill(address: string): string {
    const { bytes, ways, lineBytes } = this.machine.cache;
    return `{
      const set = (${address} >> ${this.lineShift}) & ${bytes / lineBytes / ways - 1};
      const way = cursors[set], following = way + 1, at = set * ${ways} + way, evicted = lines[at];
      cursors[set] = ${ways === 2 ** log2(ways) ? `following & ${ways - 1}` : `following === ${ways} ? 0 : following`};
      lines[at] = ${address} & ${-lineBytes};
      if (evicted > 0) ${this.line('evicted')} = 0;
      ${this.line(address)} = ${PRESENT};
    }`;
  }
}
