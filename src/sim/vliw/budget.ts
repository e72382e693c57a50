/**
 * The time and work that translated bundles use in one turn: the code that units keep it with, and
 * the engine's side. A hot loop is short of host registers, so the counts share as few as they can.
 */
import { FARTHEST, TURN } from '../engine/turn.ts';
import type { Parts } from '../parts.ts';
import { places, type Layout } from '../wasm/layout.ts';
import type { Bundle } from './bundles.ts';
import { PLACE } from './results.ts';

/** The fuel and the bundles executed at the last decrement of `lc`, and the longest time between two. */
const COUNTED = places('fuel', 'executed', 'longest');
/** Places in `tally`. */
const BY_SLOT = 0;
const PIPELINED = 1;

/** The operations of each kind of slot are one digit, in this base, of a double. */
const BASE = 2 ** 17;
const NO_COUNT = -1;

export interface Work {
  readonly bundles: number;
  readonly operations: number;
  readonly bySlot: number;
}

export function workOf(bundles: readonly Bundle[]): Work {
  let [operations, bySlot] = [0, 0];
  for (const { arithmetic, memory, loads } of bundles) {
    operations += arithmetic.length + memory.length;
    bySlot += arithmetic.length + BASE * (loads + BASE * (memory.length - loads));
  }
  return { bundles: bundles.length, operations, bySlot };
}

/** The code at a unit's start and end, at a block's start, and after a decrement. */
export const START = `let fuel = turn.fuel, executed = turn.executed;
  let bySlot = tally[${BY_SLOT}], pipelined = tally[${PIPELINED}];`;

export const FINISH = `turn.fuel = fuel; turn.executed = executed;
  tally[${BY_SLOT}] = bySlot; tally[${PIPELINED}] = pipelined;`;

export function payment({ bundles, operations, bySlot }: Work, counter: string): string {
  return `executed += ${bundles}; fuel -= ${bundles}; bySlot += ${bySlot}; if (${counter} > 0) pipelined += ${operations};`;
}

export const COUNT = `counted.longest = Math.max(counted.longest, counted.fuel - fuel);
  counted.fuel = fuel; counted.executed = executed;`;

export class Budget {
  /** The longest turn in which no digit of the tally overflows, with room for a block paid in advance. */
  readonly mostFuel: number;
  private counted: Int32Array = new Int32Array(0);
  private tally: Float64Array = new Float64Array(0);
  private fuel = 0;
  /** What did not fit a word, of the time since the last count. */
  private gapLeftOut = 0;

  constructor(private readonly parts: Parts) {
    this.mostFuel = Math.floor(
      (BASE - 1000) / Math.max(...Object.values(parts.machine.vliw!.slots)),
    );
  }

  layOut(layout: Layout): void {
    layout.addWords('counted', COUNTED, (counted) => (this.counted = counted));
    layout.add('tally', Float64Array, 2, (tally) => (this.tally = tally));
  }

  open(fuel: number): void {
    const { counted, tally } = this;
    const atRisk = this.parts.regions.cyclesAtRisk();
    this.fuel = fuel;
    this.gapLeftOut = Math.max(0, atRisk - FARTHEST);
    counted[COUNTED.fuel] = fuel + atRisk - this.gapLeftOut;
    counted[COUNTED.executed] = NO_COUNT;
    counted[COUNTED.longest] = tally[BY_SLOT] = tally[PIPELINED] = 0;
  }

  /** Gives back what a block paid for and did not do. */
  refund(turn: Int32Array, { bundles, operations, bySlot }: Work): void {
    const { tally } = this;
    turn[TURN.fuel] += bundles;
    turn[TURN.executed] -= bundles;
    tally[BY_SLOT] -= bySlot;
    if (this.parts.state.general[PLACE.counter] > 0) tally[PIPELINED] -= operations;
  }

  /** To be called before the turn is charged to the meter. */
  close(turn: Int32Array): void {
    const { counted, tally } = this;
    const { meter, regions, exceptions } = this.parts;
    if (counted[COUNTED.executed] !== NO_COUNT) {
      const instructions = meter.instructions + counted[COUNTED.executed];
      const clock = meter.clock + this.fuel - counted[COUNTED.fuel];
      exceptions!.lastCount = instructions;
      regions.completeIterations(instructions, clock, counted[COUNTED.longest] + this.gapLeftOut);
    }
    const { counts } = meter;
    const memory = Math.floor(tally[BY_SLOT] / BASE);
    const stores = Math.floor(memory / BASE);
    counts.arithmeticOperations += tally[BY_SLOT] - memory * BASE;
    counts.loadOperations += memory - stores * BASE;
    counts.storeOperations += stores;
    counts.pipelinedOperations += tally[PIPELINED];
    // A bundle takes one cycle, so the rest were frozen by misses.
    counts.channelCycles += this.fuel - turn[TURN.fuel] - turn[TURN.executed];
  }
}
