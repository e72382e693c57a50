/**
 * When the faults of a run came, and what they cost. It keeps a fixed number of equal intervals,
 * and doubles their length as the run outgrows them, so its size does not depend on the faults.
 */

import type { FaultEvent } from '../sim/faults/events.ts';

const MOST_INTERVALS = 512;

export interface Interval {
  tlb: number;
  page: number;
  interrupt: number;
  restarts: number;
  lostCycles: number;
}

function emptyInterval(): Interval {
  return { tlb: 0, page: 0, interrupt: 0, restarts: 0, lostCycles: 0 };
}

export class Timeline {
  /** A power of two. */
  intervalCycles = 1;
  /** From cycle 0 to the last fault. A fault belongs to the interval in which its handler ends. */
  intervals: Interval[] = [];

  readonly add = ({ fault: { kind }, measured, elapsed, restart }: FaultEvent): void => {
    if (!measured) return;
    this.cover(elapsed);
    const index = Math.floor(elapsed / this.intervalCycles);
    while (this.intervals.length <= index) this.intervals.push(emptyInterval());
    const interval = this.intervals[index];
    interval[kind === 'tlb' ? kind : kind === 'page' || kind === 'forced' ? 'page' : 'interrupt']++;
    if (!restart) return;
    interval.restarts++;
    interval.lostCycles += restart.lostCycles;
  };

  /** Makes the intervals long enough to reach this cycle. Timelines that cover the same line up. */
  cover(cycle: number): void {
    while (cycle >= MOST_INTERVALS * this.intervalCycles) {
      const merged: Interval[] = [];
      this.intervals.forEach((interval, index) => {
        const sum = (merged[index >> 1] ??= emptyInterval());
        for (const key of Object.keys(sum) as (keyof Interval)[]) sum[key] += interval[key];
      });
      this.intervals = merged;
      this.intervalCycles *= 2;
    }
  }
}
