/**
 * Runs hot bundles as translated units. A unit is made for a bundle and the results in flight there.
 * With none in flight its number is the bundle's index, and such units lead straight to each other.
 */
import { bundleEnd } from '../../asm/program.ts';
import { targetOf, type DecodedProgram } from '../engine/decode.ts';
import { STORE_FLAG } from '../engine/translate.ts';
import { Shared, Units, type SharedUnit, type Unit } from '../engine/units.ts';
import { fastLineShift } from '../memory/fast-lines.ts';
import type { Parts } from '../parts.ts';
import { addressOf } from '../state.ts';
import { isTranslatable, keyOf, type Entry, type Parameters } from './blocks.ts';
import { Budget } from './budget.ts';
import type { Bundles } from './bundles.ts';
import type { Pipeline } from './pipeline.ts';
import { isConditional } from './results.ts';
import { translate, type Exit, type Translation } from './translate.ts';

/** A bundle is stepped until it has been reached this often. */
const HOT = 40;

/** What the runs of one program on like machines share. */
class Translations {
  readonly units = new Map<number, SharedUnit<Translation>>();
  /** 0 where a unit should not start; otherwise one more than the times reached, up to `HOT`. */
  readonly heat: Uint8Array;
  /** The entries with results in flight. */
  readonly busy = new Map<string, { readonly number: number; heat: number }>();
  /** 1 where a bundle starts. */
  readonly starts: Uint8Array;

  constructor({ program: { instructions } }: DecodedProgram) {
    this.starts = Uint8Array.from(instructions, ({ joined }) => (joined ? 0 : 1));
    this.heat = new Uint8Array(instructions.length + 1);
    instructions.forEach((instruction, index) => {
      const { flow, pipe, writes } = instruction.definition;
      const target = targetOf(instruction);
      if (target !== undefined && (target <= index || flow === 'call')) this.heat[target] = 1;
      if (flow.endsWith('call') || (pipe === 'marker' && writes.length === 0))
        this.heat[bundleEnd(instructions, index)] = 1;
    });
  }
}

const shared = new Shared<Translations>();

export class BundleEngine {
  /** Not zero where it is worth calling `run`. */
  readonly entries: Uint8Array;
  private readonly parameters: Parameters;
  private readonly translations: Translations;
  private readonly units: Units<Translation>;
  private readonly pipeline: Pipeline;
  private readonly missPenalty: number;
  private readonly budget: Budget;
  /** The results in flight, on their way into or out of a unit. */
  private readonly spill: Float64Array;
  /** An address and a kind for each access of a bundle. The kind is 0 if its predicate is. */
  private readonly requests: Int32Array;

  constructor(
    private readonly parts: Parts,
    private readonly bundles: Bundles,
    barrier: number,
  ) {
    const { machine, decoded, state, system, joined } = parts;
    const { slots, latency } = bundles.vliw;
    this.parameters = {
      lineShift: fastLineShift(machine),
      pageShift: system.mmu.pageShift,
      barrier,
      stepsCounterWrites: joined.hooks.heldFor !== undefined,
      latencies: JSON.stringify(latency),
    };
    this.translations = shared.get(decoded, this.parameters, () => new Translations(decoded));
    this.entries = this.translations.heat;
    this.pipeline = state.pipeline!;
    this.missPenalty = machine.cache.missCycles - machine.cache.hitCycles;
    this.spill = new Float64Array(2 * this.pipeline.values.length + 1);
    this.requests = new Int32Array(2 * (slots.load + slots.store));
    this.budget = new Budget(parts);
    const { budget, tally } = this.budget;
    const { spill, requests, slowAccesses, translations } = this;
    const own = { tally, spill, requests, slowAccesses, starts: translations.starts };
    this.units = new Units(translations.units, this.entries.length, state, system, budget, own);
  }

  /** Runs for at most `cycles`, and not past `stopPc`. It says whether it ran anything. */
  run(cycles: number, stopPc: number): boolean {
    const { budget, units, pipeline } = this;
    const { state, system } = this.parts;
    const { mmu } = system;
    units.dropStale();
    let pc = state.pc;
    let number = pipeline.count === 0 ? pc : this.busyNumber();
    if (number < 0 || !this.canFetch(pc)) return false;
    let unit = units.bound[number] ?? this.warm(number);
    if (unit === undefined) return false;

    budget.open(units.fuelFor(Math.min(cycles, budget.mostFuel)));
    if (pipeline.count > 0) this.unload();
    for (;;) {
      const exit: number = unit();
      if (exit < 0) {
        pc = this.reload(this.translations.units.get(number)!.exits[~exit]);
        break;
      }
      pc = number = exit;
      const following: Unit | undefined = units.bound[pc];
      if (following === undefined) this.entries[pc] ||= 1;
      if (following === undefined || pc === stopPc) break;
      if (addressOf(pc) >> mmu.pageShift !== mmu.codePage && !this.canFetch(pc)) break;
      unit = following;
    }
    state.pc = pc;
    const { spent, executed } = budget;
    budget.close();
    units.finish(unit, spent, executed);
    return spent > 0;
  }

  private canFetch(pc: number): boolean {
    const { mmu } = this.parts.system;
    const page = addressOf(pc) >> mmu.pageShift;
    if (page !== mmu.codePage && !mmu.isMapped(page)) return false;
    mmu.codePage = page;
    return true;
  }

  private entry(): Entry {
    const { targets, delays, count } = this.pipeline;
    const inFlight = [];
    for (let i = 0; i < count; i++) inFlight.push({ target: targets[i], delay: delays[i] });
    return { pc: this.parts.state.pc, inFlight };
  }

  /** The number of the unit for the present results in flight, or -1 while they are rare. */
  private busyNumber(): number {
    const { busy, heat } = this.translations;
    const key = keyOf(this.entry());
    let known = busy.get(key);
    if (!known) busy.set(key, (known = { number: heat.length + busy.size, heat: 0 }));
    return known.heat++ < HOT ? -1 : known.number;
  }

  private warm(number: number): Unit | undefined {
    const { heat } = this.translations;
    const { pc } = this.parts.state;
    if (number === pc && heat[pc] <= HOT) {
      heat[pc]++;
      return undefined;
    }
    if (!isTranslatable(this.bundles, pc, this.parameters)) {
      heat[pc] = 0;
      return undefined;
    }
    return this.units.bind(number, () =>
      translate(this.parts.decoded, this.bundles, this.entry(), this.parameters),
    );
  }

  private unload(): void {
    const { pipeline, spill } = this;
    for (let i = 0, at = 0; i < pipeline.count; i++) {
      spill[at++] = pipeline.values[i];
      if (isConditional(pipeline.targets[i])) spill[at++] = pipeline.writes[i];
    }
    pipeline.lose();
  }

  /** Puts back what a unit left in flight, and gives the bundle to go on from. */
  private reload({ pc, inFlight, undone }: Exit): number {
    const { spill } = this;
    let at = 0;
    for (const { target, delay } of inFlight)
      this.pipeline.resume(target, delay, spill[at++], isConditional(target) ? spill[at++] : 1);
    const next = pc ?? spill[at] | 0;
    if (undone) this.budget.refund(undone);
    else this.entries[next] ||= 1;
    return next;
  }

  /**
   * The accesses of one bundle. It gives the fuel left, or else -1, having changed nothing, if any
   * of them needs more than the micro-TLB and the cache.
   */
  private readonly slowAccesses = (count: number, fuel: number): number => {
    const { requests, missPenalty } = this;
    const { memory, mmu } = this.parts.system;
    if (fuel < count * missPenalty) return -1;
    for (let at = 0; at < 2 * count; at += 2) {
      const address = requests[at];
      const bytes = requests[at + 1] & ~STORE_FLAG;
      if (bytes === 0) continue;
      if ((address & (bytes - 1)) !== 0 || !memory.holds(address)) return -1;
      // The first access finds out below, before anything has changed.
      if (at > 0 && !mmu.isMapped(address >> mmu.pageShift)) return -1;
    }
    let frozen = 0;
    for (let at = 0; at < 2 * count; at += 2) {
      if (requests[at + 1] === 0) continue;
      if (!mmu.translate(requests[at] >> mmu.pageShift)) return -1;
      if (!this.units.touch(requests[at], requests[at + 1] >= STORE_FLAG)) frozen += missPenalty;
    }
    this.parts.meter.counts.channelCycles += frozen;
    return fuel - frozen;
  };
}
