/**
 * The work that translated bundles do in one turn, and the loop counts and markers among it: the code
 * that units keep them with, and the engine's side. `Regions` hears of them when the turn ends.
 */
import { list, Markers, mayNotCross } from '../engine/markers.ts';
import { clockAt, FARTHEST, originOf, TURN } from '../engine/turn.ts';
import type { Parts } from '../parts.ts';
import { places, type Layout } from '../wasm/layout.ts';
import type { Bundle } from './bundles.ts';
import { PLACE } from './results.ts';

/** The operations issued, as the lanes of one quad, since a hot loop is short of host registers. */
const TALLY = places('arithmetic', 'loads', 'stores', 'pipelined');

/** The fuel and the bundles executed at the last decrement of `lc`, and the longest time between two. */
const COUNTED = places('fuel', 'executed', 'longest');
const NO_COUNT = -1;

export interface Work {
  readonly bundles: number;
  readonly arithmetic: number;
  readonly loads: number;
  readonly stores: number;
}

export function workOf(bundles: readonly Bundle[]): Work {
  const work = { bundles: bundles.length, arithmetic: 0, loads: 0, stores: 0 };
  for (const { arithmetic, memory, loads } of bundles) {
    work.arithmetic += arithmetic.length;
    work.loads += loads;
    work.stores += memory.length - loads;
  }
  return work;
}

/** The code at a unit's start and end, at a block's start, and after a decrement. */
export const START = 'let fuel = turn.fuel, executed = turn.executed, issued = tally;';

export const FINISH = 'turn.fuel = fuel; turn.executed = executed; tally = issued;';

export function payment({ bundles, arithmetic, loads, stores }: Work, counter: string): string {
  const slots = `${arithmetic}, ${loads}, ${stores}`;
  return `executed += ${bundles}; fuel -= ${bundles};
    issued += ${counter} > 0 ? quad(${slots}, ${arithmetic + loads + stores}) : quad(${slots});`;
}

export const COUNT = `counted.longest = Math.max(counted.longest, counted.fuel - fuel);
  counted.fuel = fuel; counted.executed = executed;`;

/** The code for a bundle that opens or closes a region, and is the last of its block. */
export function cross({ start }: Bundle, bail: string): string {
  const counted = Object.keys(COUNTED).map((name) => `counted.${name}`);
  return `if (${mayNotCross(start)}) ${bail}
    ${list(start, clockAt('fuel', '1'), 'executed - 1', counted)}
    counted.fuel = fuel; counted.executed = ${NO_COUNT}; counted.longest = 0;`;
}

const NONE: Int32Array = new Int32Array(0);

export class Budget {
  private tally = NONE;
  private counted = NONE;
  private readonly markers: Markers;
  private fuel = 0;
  /** What did not fit a word, of the time since the last count. */
  private gapLeftOut = 0;

  constructor(private readonly parts: Parts) {
    this.markers = new Markers(parts);
  }

  layOut(layout: Layout): void {
    layout.addQuads('tally', 1, (tally) => (this.tally = tally));
    layout.addWords('counted', COUNTED, (counted) => (this.counted = counted));
    this.markers.layOut(layout);
  }

  open(fuel: number, mayCross: boolean): void {
    const { counted } = this;
    const atRisk = this.parts.regions.cyclesAtRisk();
    this.fuel = fuel;
    this.gapLeftOut = Math.max(0, atRisk - FARTHEST);
    counted[COUNTED.fuel] = fuel + atRisk - this.gapLeftOut;
    counted[COUNTED.executed] = NO_COUNT;
    counted[COUNTED.longest] = 0;
    this.markers.open(mayCross);
    this.tally.fill(0);
  }

  /** Gives back what a block paid for and did not do. */
  refund(turn: Int32Array, { bundles, arithmetic, loads, stores }: Work): void {
    const { tally } = this;
    turn[TURN.fuel] += bundles;
    turn[TURN.executed] -= bundles;
    tally[TALLY.arithmetic] -= arithmetic;
    tally[TALLY.loads] -= loads;
    tally[TALLY.stores] -= stores;
    if (this.parts.state.general[PLACE.counter] > 0)
      tally[TALLY.pipelined] -= arithmetic + loads + stores;
  }

  /** To be called before the turn is charged to the meter. */
  close(turn: Int32Array): void {
    const { tally } = this;
    const { counts, clock } = this.parts.meter;
    this.markers.close(originOf(clock, this.fuel), this.completeIterations);
    this.completeIterations(this.counted, 0);
    counts.arithmeticOperations += tally[TALLY.arithmetic];
    counts.loadOperations += tally[TALLY.loads];
    counts.storeOperations += tally[TALLY.stores];
    counts.pipelinedOperations += tally[TALLY.pipelined];
    // A bundle takes one cycle, so the rest were frozen by misses.
    counts.channelCycles += this.fuel - turn[TURN.fuel] - turn[TURN.executed];
  }

  /** The words of `COUNTED` start at `at`. */
  private readonly completeIterations = (words: Int32Array, at: number): void => {
    const { meter, regions, exceptions } = this.parts;
    const longest = words[at + COUNTED.longest] + this.gapLeftOut;
    this.gapLeftOut = 0;
    if (words[at + COUNTED.executed] === NO_COUNT) return;
    const instructions = meter.instructions + words[at + COUNTED.executed];
    exceptions!.lastCount = instructions;
    regions.completeIterations(
      instructions,
      meter.clock + this.fuel - words[at + COUNTED.fuel],
      longest,
    );
  };
}
