import { saveMovable, type Restore } from '../checkpoint.ts';
import type { Layout } from '../wasm/layout.ts';
import { NO_KEY } from './fifo-table.ts';

/** A few pages, replaced in FIFO order. It is a plain ring, so that translated code can add to it. */
export class MicroTlb {
  /** The slot that is filled next, and then each slot's page plus one. Slots count from 1. */
  private ring: Int32Array;

  constructor(private readonly slots: number) {
    this.ring = new Int32Array(slots + 1);
    this.clear();
  }

  layOut(layout: Layout): void {
    layout.move('microTlb', this.ring, (ring) => (this.ring = ring));
  }

  has(page: number): boolean {
    const { ring, slots } = this;
    for (let slot = 1; slot <= slots && ring[slot] !== 0; slot++)
      if (ring[slot] === page + 1) return true;
    return false;
  }

  /** Adds a page that is absent, and gives the one that it replaced, or `NO_KEY`. */
  add(page: number): number {
    const { ring } = this;
    const slot = ring[0];
    const evicted = ring[slot] === 0 ? NO_KEY : ring[slot] - 1;
    ring[0] = slot === this.slots ? 1 : slot + 1;
    ring[slot] = page + 1;
    return evicted;
  }

  /** The others keep their order, and the freed entry is filled first. */
  remove(page: number): void {
    if (!this.has(page)) return;
    const { ring } = this;
    const byAge = [...ring.subarray(ring[0]), ...ring.subarray(1, ring[0])];
    this.clear();
    for (const stored of byAge) if (stored !== 0 && stored !== page + 1) this.add(stored - 1);
  }

  clear(): void {
    this.ring.fill(0)[0] = 1;
  }

  checkpoint(): Restore {
    return saveMovable(() => [this.ring]);
  }
}
