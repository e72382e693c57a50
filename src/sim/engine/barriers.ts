/**
 * Barriers in translated code. They come every few dozen instructions, so a unit only sums them up,
 * and `Regions` hears of them when the turn ends.
 */
import type { Parts } from '../parts.ts';
import { places, type Layout } from '../wasm/layout.ts';
import { FARTHEST } from './turn.ts';

/** `fuel` and `executed` are those at the last barrier, and `next` the instruction after it. */
const BARRIER = places('allowed', 'fuel', 'executed', 'next', 'longest');
const NONE = -1;

/** Whether the barrier that is about to run must be stepped. */
export const BARRIER_IS_STEPPED = 'barrier.allowed === 0';

/** The code that follows a barrier, which is the last of its block. */
export function commit(next: number | string): string {
  return `barrier.longest = Math.max(barrier.longest, barrier.fuel - fuel);
    regionLengths[Math.clz32(executed - barrier.executed)]++;
    barrier.fuel = fuel; barrier.executed = executed; barrier.next = ${next};`;
}

export class Barriers {
  private words: Int32Array = new Int32Array(0);
  /** Finished regions, by the leading zeros of their length. */
  private lengths: Int32Array = new Int32Array(0);

  constructor(private readonly parts: Parts) {}

  layOut(layout: Layout): void {
    layout.addWords('barrier', BARRIER, (words) => (this.words = words));
    layout.add('regionLengths', Int32Array, 32, (lengths) => (this.lengths = lengths));
  }

  open(fuel: number, mayCross: boolean): void {
    const { words } = this;
    const { regions } = this.parts;
    const [cycles, instructions] = [regions.cyclesAtRisk(), regions.instructionsSoFar()];
    const near = cycles < FARTHEST && instructions < FARTHEST;
    words[BARRIER.allowed] = mayCross && near && !regions.marker ? 1 : 0;
    words[BARRIER.fuel] = fuel + cycles;
    words[BARRIER.executed] = -instructions;
    words[BARRIER.next] = NONE;
    words[BARRIER.longest] = 0;
  }

  /** To be called before the turn, which began with `fuel`, is charged to the meter. */
  close(fuel: number): void {
    const { words, lengths } = this;
    if (words[BARRIER.next] === NONE) return;
    const { regions, meter } = this.parts;
    let count = 0;
    for (let zeros = 0; zeros < lengths.length; zeros++) {
      count += lengths[zeros];
      meter.counts.regionLengths[31 - zeros] += lengths[zeros];
      lengths[zeros] = 0;
    }
    const instructions = meter.instructions + words[BARRIER.executed];
    const clock = meter.clock + fuel - words[BARRIER.fuel];
    regions.commitMany(count, words[BARRIER.longest], instructions, clock, words[BARRIER.next]);
  }
}
