import { saveArrays, saveFields, together, type Restore } from '../checkpoint.ts';

export const NO_KEY = -1;

/**
 * A fully associative table of non-negative keys that replaces in FIFO order: the TLB and the page
 * frames. A hash index makes a lookup take constant time.
 */
export class FifoTable {
  /** These three hold a key or a slot plus one, so that zeroed memory is an empty table. */
  private readonly keys: Int32Array;
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  private readonly storage: Int32Array;
  private readonly hashShift: number;
  /** The slot that is filled next. */
  private cursor = 0;

  constructor(slots: number) {
    this.hashShift = Math.clz32(slots) - 2;
    this.storage = new Int32Array(2 * slots + 2 ** (32 - this.hashShift));
    this.keys = this.storage.subarray(0, slots);
    this.links = this.storage.subarray(slots, 2 * slots);
    this.heads = this.storage.subarray(2 * slots);
  }

  has(key: number): boolean {
    for (let link = this.heads[this.bucket(key)]; link !== 0; link = this.links[link - 1])
      if (this.keys[link - 1] === key + 1) return true;
    return false;
  }

  /** Adds a key that is absent, and gives the one that it replaced. */
  add(key: number): number {
    const slot = this.cursor;
    this.cursor = slot + 1 === this.keys.length ? 0 : slot + 1;
    const evicted = this.keys[slot] - 1;
    if (evicted !== NO_KEY) this.unlink(evicted, slot);
    const bucket = this.bucket(key);
    this.keys[slot] = key + 1;
    this.links[slot] = this.heads[bucket];
    this.heads[bucket] = slot + 1;
    return evicted;
  }

  isFull(): boolean {
    return this.keys[this.cursor] !== 0;
  }

  /** The others keep their order, and the freed entry is filled first. */
  remove(key: number): void {
    if (!this.has(key)) return;
    const oldest = this.cursor;
    const byAge = [...this.keys.subarray(oldest), ...this.keys.subarray(0, oldest)];
    this.clear();
    for (const stored of byAge) if (stored !== 0 && stored !== key + 1) this.add(stored - 1);
  }

  clear(): void {
    this.storage.fill(0);
    this.cursor = 0;
  }

  checkpoint(): Restore {
    return together(saveFields(this), saveArrays(this.storage));
  }

  private bucket(key: number): number {
    return Math.imul(key, 0x9e3779b1) >>> this.hashShift;
  }

  private unlink(key: number, slot: number): void {
    const bucket = this.bucket(key);
    let link = this.heads[bucket];
    if (link === slot + 1) {
      this.heads[bucket] = this.links[slot];
      return;
    }
    while (this.links[link - 1] !== slot + 1) link = this.links[link - 1];
    this.links[link - 1] = this.links[slot];
  }
}
