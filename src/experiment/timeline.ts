/**
 * When the faults of a run came, and which work they undid, on the program clock, which stands still
 * in handlers. It keeps a fixed number of equal intervals, and doubles their length as the run
 * outgrows them, so its size does not depend on the number of faults.
 */

import type { FaultEvent } from '../sim/faults/events.ts';

const MOST_INTERVALS = 1024;

export interface Interval {
  tlb: number;
  page: number;
  interrupt: number;
  restarts: number;
  /** Those of its cycles whose work a later restart discarded. */
  lostCycles: number;
}

function emptyInterval(): Interval {
  return { tlb: 0, page: 0, interrupt: 0, restarts: 0, lostCycles: 0 };
}

export class Timeline {
  /** A power of two. */
  intervalCycles = 1;
  /** From cycle 0 to the last fault. */
  intervals: Interval[] = [];

  readonly add = ({ fault: { kind, cycle }, measured, restart }: FaultEvent): void => {
    if (!measured) return;
    const lostCycles = restart?.lostCycles ?? 0;
    // An interrupt bears the cycle at which it was due, and may have waited for an instruction.
    const end = Math.max(cycle, lostCycles);
    while (end >= MOST_INTERVALS * this.intervalCycles) this.halve();
    const { intervals, intervalCycles } = this;
    while (intervals.length * intervalCycles <= end) intervals.push(emptyInterval());

    const interval = intervals[Math.floor(cycle / intervalCycles)];
    interval[kind === 'tlb' ? kind : kind === 'page' || kind === 'forced' ? 'page' : 'interrupt']++;
    if (restart) interval.restarts++;
    for (let from = end - lostCycles; from < end;) {
      const index = Math.floor(from / intervalCycles);
      const to = Math.min(end, (index + 1) * intervalCycles);
      intervals[index].lostCycles += to - from;
      from = to;
    }
  };

  get lostCycles(): number {
    return this.intervals.reduce((sum, { lostCycles }) => sum + lostCycles, 0);
  }

  private halve(): void {
    const merged: Interval[] = [];
    this.intervals.forEach((interval, index) => {
      const sum = (merged[index >> 1] ??= emptyInterval());
      for (const key of Object.keys(sum) as (keyof Interval)[]) sum[key] += interval[key];
    });
    this.intervals = merged;
    this.intervalCycles *= 2;
  }
}
