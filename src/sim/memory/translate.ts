/**
 * The memory system as translated code sees it. A hit in both the micro-TLB and the cache changes
 * nothing under FIFO replacement, so it is one test. A miss in either takes a few lines, which mirror
 * mmu.ts and cache.ts. All else, such as a TLB miss or a bad address, is left to the stepper.
 */
import type { Access } from '../../machine/instructions/table.ts';
import type { Machine } from '../../machine/machine.ts';
import { TEXT_BASE } from '../../machine/registers.ts';
import { clockAt } from '../engine/turn.ts';
import { viewShift } from '../engine/template.ts';
import { PRESENT } from './cache.ts';
import { FLAG, granuleShift, log2 } from './page-flags.ts';

type Direction = Access['direction'];

/** A scalar access, whose address is in a variable. */
export interface ScalarAccess {
  readonly address: string;
  readonly direction: Direction;
  readonly bytes: number;
  /** The condition on which it runs, if there is one. */
  readonly enabled?: string;
}

/** The most accesses in a loop whose misses are handled in place. */
export const MOST_INLINED = 12;

const neededFor = (direction: Direction): number =>
  direction === 'store' ? FLAG.written : FLAG.held;

const FAST = FLAG.load | FLAG.store;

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

  /**
   * Takes the accesses of one instruction or bundle through the memory system and pays for their
   * misses, or else does `bail` before anything has changed. `unspent` is what the block has paid for
   * from here on. The host keeps nothing in registers across a call, so small loops do it `inline`.
   */
  guard(accesses: readonly ScalarAccess[], unspent: number, inline: boolean, bail: string): string {
    const any = (list: readonly ScalarAccess[], test: (access: ScalarAccess) => string): string[] =>
      list.map((access) =>
        access.enabled ? `(${access.enabled} && ${test(access)})` : test(access),
      );
    const bailIf = (tests: readonly string[]): string =>
      tests.length > 0 ? `if (${tests.join(' || ')}) ${bail}` : '';
    const each = (code: (access: ScalarAccess, k: number) => string): string =>
      accesses
        .map(
          (access, k) => `${access.enabled ? `if (${access.enabled}) ` : ''}{ ${code(access, k)} }`,
        )
        .join('\n');
    const misaligned = any(
      accesses.filter(({ bytes }) => bytes > 1),
      ({ address, bytes }) => `(${address} & ${bytes - 1}) !== 0`,
    );
    const slow = any(accesses, ({ address, direction }) => {
      const line = this.hasCache ? ` & ${this.line(address)}` : '';
      return `(${this.flags(address)}${line} & ${FLAG[direction]}) === 0`;
    });

    const short = `fuel < ${accesses.length * this.missPenalty}`;
    let path: string;
    if (inline) {
      // The stepper looks up what is unknown, and waits for vector stores.
      const unknown = any(
        accesses,
        ({ address, direction }) => `(${this.flags(address)} & ${neededFor(direction)}) === 0`,
      );
      const pending = this.machine.vector
        ? [`vector.storesDoneAt > ${clockAt('fuel', String(unspent))}`]
        : [];
      path =
        bailIf([short, ...pending, ...unknown]) +
        each(
          ({ address, direction }) => `if ((${this.flags(address)} & ${FLAG[direction]}) === 0) {
          ${this.translate(address)} ${this.flags(address)} |= ${FLAG.load | FLAG[direction]};
        }
        ${this.hasCache ? `if (${this.line(address)} === 0) { ${this.fill(address)} fuel -= ${this.missPenalty}; }` : ''}`,
        );
    } else {
      // Only the first call can still refuse after these tests.
      const later = any(accesses.slice(1), ({ address, direction }) =>
        this.isRefused(address, direction),
      );
      path =
        bailIf(later.length > 0 ? [short, ...later] : []) +
        each(
          ({ address, direction, bytes }, k) =>
            `const left = slow.${direction}(fuel, ${address}, ${bytes}, ${unspent}); ${k === 0 ? bailIf(['left < 0']) : ''} fuel = left;`,
        );
    }
    return `${bailIf(misaligned)}\nif (${slow.join(' || ')}) { ${path} }\n`;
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
      if (evicted !== 0) ${inPage('evicted - 1', (flags) => `${flags} &= ${~(FLAG.near | FAST)};`)}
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

  /**
   * The functions that units call. Each gives the fuel left, or -1 if it has changed nothing and the
   * instruction must be stepped.
   */
  library(): Record<string, () => string> {
    return {
      // A module that calls the host is slow to link, so only this one does.
      lookUp: () => 'function lookUp(address, needed) { return host.lookUp(address, needed); }',
      'slow.load': () => this.slowAccess('load'),
      'slow.store': () => this.slowAccess('store'),
      tlb_prefetch: () => `function prefetch(fuel, address) {
        let flags = ${this.flags('address')};
        if (flags === 0) flags = lookUp(address, 0);
        const isCode = address >= ${TEXT_BASE} && address < turn.codeEnd;
        if (flags === 0 || (!isCode && (flags & ${FLAG.held}) === 0)) return -1;
        ${this.translate('address')}
        return fuel;
      }`,
    };
  }

  private slowAccess(direction: Direction): string {
    const flags = this.flags('address');
    const granule = 1 << this.shift;
    // The granule stays slow for as long as a vector store to any of it is in flight.
    const awaitStores = `const now = ${clockAt('fuel', 'unspent')};
      if (vector.storesDoneAt > now && overlap(address & ${-granule}, address | ${granule - 1}, now) > now) {
        if (overlap(address, address + bytes - 1, now) > now) return -1;
        fast = 0;
      }`;
    const miss = `if (${this.line('address')} === 0) {
      if (fuel < ${this.missPenalty}) return -1;
      ${this.fill('address')}
      return fuel - ${this.missPenalty};
    }`;
    return `function ${direction}(fuel, address, bytes, unspent) {
      if ((${flags} & ${FLAG[direction]}) === 0) {
        if (fuel < ${this.missPenalty} || ${this.isRefused('address', direction)}) return -1;
        let fast = (${flags} & ${FLAG.written}) !== 0 ? ${FAST} : ${FLAG.load};
        ${this.machine.vector ? awaitStores : ''}
        ${this.translate('address')}
        ${flags} |= fast;
      }
      ${this.hasCache ? miss : ''}
      return fuel;
    }`;
  }
}
