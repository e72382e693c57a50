/** The data cache: FIFO and write-allocate. It tracks which lines are present, never their data. */
import type { Cache as CacheParameters } from '../../machine/machine.ts';
import { saveMovable, type Restore } from '../checkpoint.ts';
import type { Layout } from '../wasm/layout.ts';
import { FLAG, log2 } from './page-flags.ts';

/** The flag of a line in the cache. Translated code tests it together with its page's flags. */
export const PRESENT = FLAG.load | FLAG.store;

export class Cache {
  readonly lineShift: number;
  private readonly ways: number;
  /**
   * Each way's line address, set by set: 0 if it is empty, and negative for the page table.
   * It has no entries if there is no cache.
   */
  private lines: Int32Array;
  /** For each set, the way that is filled next. Their number is a power of two. */
  private cursors: Int32Array;
  /** A flag for each line of guest memory, by its place there, which spares searching the ways. */
  private present = new Uint8Array(0);
  private mask = 0;

  constructor({ bytes, ways, lineBytes }: CacheParameters) {
    this.lineShift = log2(lineBytes);
    this.ways = ways;
    this.lines = new Int32Array(bytes / lineBytes);
    this.cursors = new Int32Array(this.lines.length / ways);
  }

  /** Fits the flags to a guest memory with this mask. */
  fit(mask: number): void {
    if (mask === this.mask || this.lines.length === 0) return;
    this.mask = mask;
    this.present = new Uint8Array((mask >> this.lineShift) + 1);
    this.flagAll(PRESENT);
  }

  layOut(layout: Layout): void {
    layout.move('lines', this.lines, (lines) => (this.lines = lines));
    layout.move('cursors', this.cursors, (cursors) => (this.cursors = cursors));
    layout.add('present', Uint8Array, this.present.length, (present) => {
      this.present = present;
      this.flagAll(PRESENT);
    });
  }

  /** Whether an access to guest memory hits. A miss brings the line in. With no cache, all hit. */
  access(address: number): boolean {
    const place = (address & this.mask) >> this.lineShift;
    if (this.lines.length === 0 || this.present[place] !== 0) return true;
    this.present[place] = PRESENT;
    this.fill(address);
    return false;
  }

  /** The same for the page table, which lies above the guest's addresses. */
  accessPageTable(address: number): boolean {
    if (this.lines.length === 0) return true;
    const first = this.setOf(address) * this.ways;
    for (let way = 0; way < this.ways; way++)
      if (this.lines[first + way] >> this.lineShift === address >> this.lineShift) return true;
    this.fill(address);
    return false;
  }

  clear(): void {
    this.flagAll(0);
    this.lines.fill(0);
    this.cursors.fill(0);
  }

  checkpoint(): Restore {
    const restoreLines = saveMovable(() => [this.lines, this.cursors]);
    return () => {
      this.flagAll(0);
      restoreLines();
      this.flagAll(PRESENT);
    };
  }

  private setOf(address: number): number {
    return (address >> this.lineShift) & (this.cursors.length - 1);
  }

  private fill(address: number): void {
    const { lines, cursors, ways, lineShift } = this;
    const set = this.setOf(address);
    const way = cursors[set];
    cursors[set] = way + 1 === ways ? 0 : way + 1;
    const evicted = lines[set * ways + way];
    lines[set * ways + way] = (address >> lineShift) << lineShift;
    if (evicted > 0) this.present[(evicted & this.mask) >> lineShift] = 0;
  }

  private flagAll(flag: number): void {
    const { lines, present, mask, lineShift } = this;
    for (let i = 0; i < lines.length; i++)
      if (lines[i] > 0) present[(lines[i] & mask) >> lineShift] = flag;
  }
}
