/** Notices when faults keep undoing the same work, and says which resource is to blame. */
import type { Machine } from '../../machine/machine.ts';
import { saveFields, saveList, together, type Restore } from '../checkpoint.ts';
import type { Interrupt } from './injector.ts';

/**
 * Work that fits faults at most twice on a page under FIFO replacement: once for its TLB entry and
 * once for its frame. The second limit gives a small counted loop time to get a lucky iteration in.
 */
const FAULTS_ON_ONE_PAGE = 4;
const FAULTS_IN_ALL = 200;
const INTERRUPTS = 1000;

/** With several timers running, the one that fires most is to blame. */
function commonest(interrupts: readonly Interrupt[]): Interrupt {
  const counts = new Map<string, number>();
  for (const { origin } of interrupts) counts.set(origin, (counts.get(origin) ?? 0) + 1);
  return interrupts.reduce((a, b) => (counts.get(b.origin)! > counts.get(a.origin)! ? b : a));
}

export class LivelockDetector {
  /** These count from the last progress; the first two also from the last context switch. */
  private faultsByPage = new Map<number, number>();
  private faults = 0;
  private interrupts: Interrupt[] = [];
  private longestAttempt = 0;

  constructor(private readonly machine: Machine) {}

  progress(): void {
    if (this.faults > 0) this.forgetPages();
    if (this.interrupts.length > 0) this.interrupts = [];
    this.longestAttempt = 0;
  }

  /** Notes a fault on a page, and gives the cause if this is a livelock. */
  pageMissed(page: number, pageFault: boolean): string | undefined {
    const count = (this.faultsByPage.get(page) ?? 0) + 1;
    this.faultsByPage.set(page, count);
    if (++this.faults < FAULTS_IN_ALL || count < FAULTS_ON_ONE_PAGE) return undefined;
    const { tlb, memory } = this.machine;
    const needs = `it needs at least ${this.faultsByPage.size} pages of code and data at once`;
    return pageFault && memory.frames > 0
      ? `${needs}, but page frames hold only ${memory.frames}; raise --frames`
      : `${needs}, but TLB entries hold only ${tlb.entries}; raise --tlb-entries or use --tlb hardware`;
  }

  /** Notes an interrupt that undid `cycles` of work, and gives the cause if this is a livelock. */
  interrupted(interrupt: Interrupt, cycles: number): string | undefined {
    if (interrupt.kind === 'switch') this.forgetPages();
    this.longestAttempt = Math.max(this.longestAttempt, cycles);
    if (this.interrupts.push(interrupt) < INTERRUPTS) return undefined;
    const { kind, origin } = commonest(this.interrupts);
    const period = kind === 'switch' ? 'switch' : 'timer';
    return (
      `${INTERRUPTS} interrupts in a row came before it could finish, and its longest attempt ran ` +
      `${this.longestAttempt} cycles; lengthen the ${period} period (--fault ${origin}) ` +
      'or shorten regions with --max-region-cycles'
    );
  }

  checkpoint(): Restore {
    const pages = [...this.faultsByPage];
    return together(
      saveFields(this),
      saveList(this.interrupts),
      () => (this.faultsByPage = new Map(pages)),
    );
  }

  private forgetPages(): void {
    this.faultsByPage.clear();
    this.faults = 0;
  }
}
