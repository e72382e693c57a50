import { saveArrays, type Restore } from '../checkpoint.ts';

export const NO_KEY = -1;

/**
 * A set-associative table of non-negative keys that replaces in FIFO order: the cache, both TLBs
 * and the page frames. A hash index makes a lookup take constant time, however many ways there are.
 */
export class FifoTable {
  /** These three hold a key or a slot plus one, so that zeroed memory is an empty table. */
  private readonly keys: Int32Array;
  private readonly heads: Int32Array;
  private readonly links: Int32Array;
  /** For each set, the way that is filled next. */
  private readonly cursors: Int32Array;
  private readonly storage: Int32Array;
  private readonly hashShift: number;

  constructor(
    private readonly ways: number,
    private readonly sets = 1,
  ) {
    const slots = ways * sets;
    this.hashShift = Math.clz32(slots) - 1;
    const buckets = 2 ** (32 - this.hashShift);
    this.storage = new Int32Array(2 * slots + buckets + sets);
    this.keys = this.storage.subarray(0, slots);
    this.links = this.storage.subarray(slots, 2 * slots);
    this.heads = this.storage.subarray(2 * slots, 2 * slots + buckets);
    this.cursors = this.storage.subarray(2 * slots + buckets);
  }

  has(key: number): boolean {
    for (let link = this.heads[this.bucket(key)]; link !== 0; link = this.links[link - 1])
      if (this.keys[link - 1] === key + 1) return true;
    return false;
  }

  /** Adds a key that is absent, and gives the one that it replaced. */
  add(key: number): number {
    const set = this.sets === 1 ? 0 : key % this.sets;
    const way = this.cursors[set];
    this.cursors[set] = way + 1 === this.ways ? 0 : way + 1;
    const slot = set * this.ways + way;
    const evicted = this.keys[slot] - 1;
    if (evicted !== NO_KEY) this.unlink(evicted, slot);
    const bucket = this.bucket(key);
    this.keys[slot] = key + 1;
    this.links[slot] = this.heads[bucket];
    this.heads[bucket] = slot + 1;
    return evicted;
  }

  /** For a table of one set. */
  isFull(): boolean {
    return this.keys[this.cursors[0]] !== 0;
  }

  /** For a table of one set. The others keep their order, and the freed entry is filled first. */
  remove(key: number): void {
    if (!this.has(key)) return;
    const oldest = this.cursors[0];
    const byAge = [...this.keys.subarray(oldest), ...this.keys.subarray(0, oldest)];
    this.clear();
    for (const stored of byAge) if (stored !== 0 && stored !== key + 1) this.add(stored - 1);
  }

  clear(): void {
    this.storage.fill(0);
  }

  checkpoint(): Restore {
    return saveArrays(this.storage);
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
