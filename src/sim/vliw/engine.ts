/**
 * Runs hot bundles as translated units. A unit is made for a bundle and the results in flight there.
 * Those with none in flight lead straight to each other.
 */
import { bundleEnd } from '../../asm/program.ts';
import { NO_UNIT, Units } from '../engine/units.ts';
import type { MemoryCode } from '../memory/translate.ts';
import type { Parts } from '../parts.ts';
import type { Layout } from '../wasm/layout.ts';
import { keyOf, type BundleParameters, type Entry } from './blocks.ts';
import { Budget } from './budget.ts';
import type { Bundles } from './bundles.ts';
import type { Pipeline } from './pipeline.ts';
import { isConditional } from './results.ts';
import { translate, type Exit, type Translation } from './translate.ts';

/** Stepping a bundle costs more than stepping an instruction. */
const HOT_CYCLES = 10_000;

export class BundleEngine {
  /** Not zero where it is worth calling `run`. */
  readonly entries: Uint8Array;
  private readonly parameters: BundleParameters;
  private readonly units: Units<Translation>;
  private readonly pipeline: Pipeline;
  private readonly budget: Budget;
  /** The results in flight, on their way into or out of a unit. */
  private spill: Float64Array = new Float64Array(0);

  /** `kernel` is a bundle that no unit may run into. */
  constructor(
    private readonly parts: Parts,
    private readonly bundles: Bundles,
    kernel: number,
    hotCycles = HOT_CYCLES,
  ) {
    const { state, system, joined } = parts;
    const stepsCounterWrites = joined.hooks.heldFor !== undefined;
    this.parameters = { pageShift: system.mmu.pageShift, kernel, stepsCounterWrites };
    this.pipeline = state.pipeline!;
    this.budget = new Budget(parts);
    this.units = new Units(parts, {
      parameters: this.parameters,
      hotCycles,
      after: (index) => bundleEnd(bundles.program.instructions, index),
      layOut: (layout) => this.layOut(layout),
    });
    this.entries = this.units.entries;
  }

  /** As `Engine.run`. */
  run(cycles: number, stopPc: number, mayCross: boolean): boolean {
    const { budget, units, pipeline } = this;
    const { state } = this.parts;
    const busy = pipeline.count > 0;
    const unit = units.find(this.translate, busy ? this.key : undefined);
    if (unit === NO_UNIT) return false;

    if (busy) this.unload();
    budget.open(units.open(cycles, mayCross), mayCross);
    const exit = units.run(unit, stopPc);
    if (exit >= 0) units.reach(exit);
    const pc = exit < 0 ? this.reload(units.last.exits[~exit]) : exit;
    budget.close(units.turn);
    state.pc = pc;
    return units.close();
  }

  private layOut(layout: Layout): void {
    const { instructions } = this.bundles.program;
    this.budget.layOut(layout);
    layout.add(
      'spill',
      Float64Array,
      2 * this.pipeline.values.length + 1,
      (spill) => (this.spill = spill),
    );
    // Its size is rounded up, so that most programs have the same layout.
    layout.add('starts', Uint8Array, (instructions.length | 0xffff) + 1, (starts) =>
      instructions.forEach(({ joined }, index) => (starts[index] = joined ? 0 : 1)),
    );
  }

  private readonly translate = (memory: MemoryCode): Translation | undefined =>
    translate(
      this.parts.decoded,
      this.bundles,
      this.entry(),
      this.parameters,
      memory,
      this.units.startsAt,
    );

  private readonly key = (): string => keyOf(this.entry());

  private entry(): Entry {
    const { targets, delays, count } = this.pipeline;
    const inFlight = [];
    for (let i = 0; i < count; i++) inFlight.push({ target: targets[i], delay: delays[i] });
    return { pc: this.parts.state.pc, inFlight };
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
    if (undone) this.budget.refund(this.units.turn, undone);
    else this.units.reach(next);
    return next;
  }
}
