/**
 * The time and work that translated bundles use in one turn: the code that units keep it with, and
 * the engine's side. A hot loop is short of host registers, so the counts share as few as they can.
 */
import { FUEL } from '../engine/translate.ts';
import type { Parts } from '../parts.ts';
import type { Bundle } from './bundles.ts';
import { PLACE } from './results.ts';

/** Places in `budget`. The last three describe the decrements of `lc` in terms of the first two. */
const EXECUTED = 1;
const COUNT_FUEL = 2;
const COUNT_EXECUTED = 3;
const LONGEST_GAP = 4;
/** Places in `tally`. */
const BY_SLOT = 0;
const PIPELINED = 1;

/** The operations of each kind of slot are one digit, in this base, of a double. */
const BASE = 2 ** 17;
/** The time since the last count goes into a unit as a small integer, and the rest is added after. */
const MOST_AT_RISK = 2 ** 29;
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
export const START = `let fuel = budget[${FUEL}], executed = budget[${EXECUTED}], countFuel = budget[${COUNT_FUEL}];
  let bySlot = tally[${BY_SLOT}], pipelined = tally[${PIPELINED}];`;

export const FINISH = `budget[${FUEL}] = fuel; budget[${EXECUTED}] = executed; budget[${COUNT_FUEL}] = countFuel;
  tally[${BY_SLOT}] = bySlot; tally[${PIPELINED}] = pipelined;`;

export function payment({ bundles, operations, bySlot }: Work, counter: string): string {
  return `executed = (executed + ${bundles}) | 0; bySlot += ${bySlot}; if (${counter} > 0) pipelined += ${operations};`;
}

export const COUNT = `left = (countFuel - fuel) | 0; if (left > budget[${LONGEST_GAP}]) budget[${LONGEST_GAP}] = left;
  countFuel = fuel; budget[${COUNT_EXECUTED}] = executed;`;

export class Budget {
  readonly budget = new Int32Array(5);
  readonly tally = new Float64Array(2);
  /** The longest turn in which no digit of the tally overflows, with room for a block paid in advance. */
  readonly mostFuel: number;
  private fuel = 0;
  private gapLeftOut = 0;

  constructor(private readonly parts: Parts) {
    this.mostFuel = Math.floor(
      (BASE - 1000) / Math.max(...Object.values(parts.machine.vliw!.slots)),
    );
  }

  get spent(): number {
    return this.fuel - this.budget[FUEL];
  }

  get executed(): number {
    return this.budget[EXECUTED];
  }

  open(fuel: number): void {
    const { budget, tally } = this;
    const atRisk = this.parts.regions.cyclesAtRisk();
    this.fuel = fuel;
    this.gapLeftOut = Math.max(0, atRisk - MOST_AT_RISK);
    budget[FUEL] = fuel;
    budget[COUNT_FUEL] = fuel + atRisk - this.gapLeftOut;
    budget[COUNT_EXECUTED] = NO_COUNT;
    budget[EXECUTED] = budget[LONGEST_GAP] = tally[BY_SLOT] = tally[PIPELINED] = 0;
  }

  /** Gives back what a block paid for and did not do. */
  refund({ bundles, operations, bySlot }: Work): void {
    const { budget, tally } = this;
    budget[FUEL] += bundles;
    budget[EXECUTED] -= bundles;
    tally[BY_SLOT] -= bySlot;
    if (this.parts.state.general[PLACE.counter] > 0) tally[PIPELINED] -= operations;
  }

  /** Charges the turn to the machine. */
  close(): void {
    const { budget, tally } = this;
    const { meter, regions, exceptions } = this.parts;
    if (budget[COUNT_EXECUTED] !== NO_COUNT) {
      const instructions = meter.instructions + budget[COUNT_EXECUTED];
      const clock = meter.clock + this.fuel - budget[COUNT_FUEL];
      exceptions!.lastCount = instructions;
      regions.completeIterations(instructions, clock, budget[LONGEST_GAP] + this.gapLeftOut);
    }
    meter.clock += this.spent;
    meter.instructions += this.executed;
    const { counts } = meter;
    const memory = Math.floor(tally[BY_SLOT] / BASE);
    const stores = Math.floor(memory / BASE);
    counts.arithmeticOperations += tally[BY_SLOT] - memory * BASE;
    counts.loadOperations += memory - stores * BASE;
    counts.storeOperations += stores;
    counts.pipelinedOperations += tally[PIPELINED];
  }
}
