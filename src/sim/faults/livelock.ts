/** Notices when faults keep undoing the same work, and says which resource is to blame. */
import type { Machine } from '../../machine/machine.ts';
import type { Restore } from '../checkpoint.ts';
import type { Interrupt } from './injector.ts';

/**
 * Work that fits faults at most twice on a page under FIFO replacement: once for its TLB entry and
 * once for its frame. The second limit gives a small counted loop time to get a lucky iteration in.
 */
const FAULTS_ON_ONE_PAGE = 4;
const FAULTS_IN_ALL = 200;
const INTERRUPTS = 1000;

export class LivelockDetector {
  /** These count from the last progress; the first two also from the last context switch. */
  private faultsByPage = new Map<number, number>();
  private faults = 0;
  private interrupts = 0;
  private longestAttempt = 0;

  constructor(private readonly machine: Machine) {}

  progress(): void {
    if (this.faults > 0) this.forgetPages();
    this.interrupts = 0;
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
  interrupted({ kind, origin }: Interrupt, cycles: number): string | undefined {
    if (kind === 'switch') this.forgetPages();
    this.longestAttempt = Math.max(this.longestAttempt, cycles);
    if (++this.interrupts < INTERRUPTS) return undefined;
    const [events, period] =
      kind === 'switch' ? ['context switches', 'switch'] : ['interrupts', 'timer'];
    return (
      `${INTERRUPTS} ${events} in a row came before it could finish, and its longest attempt ran ` +
      `${this.longestAttempt} cycles; lengthen the ${period} period (--fault ${origin}) ` +
      'or shorten regions with --max-region-cycles'
    );
  }

  checkpoint(): Restore {
    const { faults, interrupts, longestAttempt } = this;
    const pages = [...this.faultsByPage];
    return () =>
      void Object.assign(this, {
        faults,
        interrupts,
        longestAttempt,
        faultsByPage: new Map(pages),
      });
  }

  private forgetPages(): void {
    this.faultsByPage.clear();
    this.faults = 0;
  }
}
