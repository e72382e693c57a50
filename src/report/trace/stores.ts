/** What has been stored since the point to which a restart would go back. */

import type { AccessEvent } from '../../sim/result.ts';
import type { Names } from './names.ts';

/** Far more than any machine has in flight. */
const MOST_ITERATIONS = 4096;
/** Outside labelled data, addresses this far apart are taken for the heap and the stack. */
const SEGMENT_SHIFT = 28;

type Spans = Map<number, [low: number, high: number]>;

function widen(spans: Spans, object: number, low: number, high: number): void {
  const [lowest, highest] = spans.get(object) ?? [low, high];
  spans.set(object, [Math.min(low, lowest), Math.max(high, highest)]);
}

export class RecentStores {
  /** A counted region goes back to the end of an iteration, so each has its own spans. */
  private iterations: { lastCount: number; readonly spans: Spans }[] = [];
  private isOpen = false;

  constructor(private readonly names: Names) {}

  /** `count` is that of the instruction that stores. */
  add({ address, bytes }: AccessEvent, count: number): void {
    if (!this.isOpen) this.iterations.push({ lastCount: count, spans: new Map() });
    this.isOpen = true;
    const iteration = this.iterations.at(-1)!;
    iteration.lastCount = count;
    const object = this.names.objectAt(address) ?? address >>> SEGMENT_SHIFT;
    widen(iteration.spans, object, address, address + bytes - 1);
  }

  endIteration(): void {
    this.isOpen = false;
    if (this.iterations.length > 2 * MOST_ITERATIONS) this.iterations.splice(0, MOST_ITERATIONS);
  }

  clear(): void {
    this.iterations = [];
    this.isOpen = false;
  }

  /** For each object, the lowest and highest byte stored by the instructions after this count. */
  since(count: number): [number, number][] {
    const all: Spans = new Map();
    for (const { lastCount, spans } of this.iterations) {
      if (lastCount > count) for (const [object, span] of spans) widen(all, object, ...span);
    }
    return [...all.values()];
  }
}
