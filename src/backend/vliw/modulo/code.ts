/**
 * The bundles of a pipelined loop of S stages, which is entered with its trip count in lc and
 * S - 1 in esc. A pass is one interval of cycles, and pass k runs stage s of iteration k - s.
 *
 * - The short path runs fewer than S iterations, one after another.
 * - The prologue is the first S - 1 passes.
 * - Each copy of the kernel is one pass, whose `brlc` goes on to the next copy.
 * - After each copy stands its own epilogue, since the registers differ from copy to copy.
 *
 * Nothing is in flight at either end.
 */

import type { Vliw } from '../../../machine/machine.ts';
import { moveOpcode } from '../../expand.ts';
import type { MachineInstruction } from '../../machine-ir.ts';
import { AT, ZERO, type Register } from '../../registers.ts';
import { issue, padTo, type Bundle } from '../target.ts';
import { isKept, type Operation } from './body.ts';
import { instanceOf, resultOf } from './instances.ts';
import type { Plan } from './plan.ts';

/** `test` goes before the bundles, and chooses between the short path and the prologue. */
export function pipelineCode(
  loop: MachineInstruction,
  vliw: Vliw,
  newLabel: (word: string) => string,
): { test: MachineInstruction[]; bundles: Bundle[] } {
  const writer = new LoopWriter(loop, vliw);
  const { schedule, allocation } = loop.pipeline!.plan;
  const { stages, interval } = schedule;
  const kernels = Array.from({ length: allocation.unroll }, () => newLabel('kernel'));
  const done = stages > 1 || kernels.length > 1 ? newLabel('done') : undefined;
  const parts: Bundle[][] = [];
  const test: MachineInstruction[] = [];
  if (stages > 1) {
    const prologue = newLabel('prologue');
    test.push(
      writer.control('mflc', [AT], []),
      { ...writer.control('sltiu', [AT], [AT]), immediate: stages },
      writer.control('beq', [], [AT], `%u0, $zero, ${prologue}`),
    );
    const short = writer.shortPath(stages > 2 ? newLabel('short') : undefined, done!);
    parts.push(
      titled(short, `short path, for fewer than ${stages} iterations`),
      titled(trimmed(writer.passes(0, stages - 1, Infinity)), 'prologue', prologue),
    );
  }
  kernels.forEach((label, copy) => {
    const next = (copy + 1) % kernels.length;
    const which = kernels.length > 1 ? ` ${copy + 1} of ${kernels.length}` : '';
    const title = `kernel${which}: initiation interval ${interval}, stages ${stages}`;
    parts.push(
      titled(writer.kernel(copy, kernels[next]), title, label),
      titled(writer.epilogue(copy, next === 0 ? undefined : done), `epilogue${which}`),
    );
  });
  if (done) parts.push([{ operations: [], label: done, onlyLabel: true }]);
  return { test, bundles: parts.flat() };
}

function titled(bundles: Bundle[], title: string, label?: string): Bundle[] {
  if (bundles.length === 0) return bundles;
  bundles[0].notes = [`-- ${title}`];
  bundles[0].label ??= label;
  return bundles;
}

/** The first stage need not start in the first cycle of its pass. */
function trimmed(bundles: Bundle[]): Bundle[] {
  return bundles.slice(bundles.findIndex(({ operations }) => operations.length > 0));
}

class LoopWriter {
  private readonly plan: Plan;

  constructor(
    private readonly loop: MachineInstruction,
    private readonly vliw: Vliw,
  ) {
    this.plan = loop.pipeline!.plan;
  }

  control(opcode: string, defs: Register[], uses: Register[], syntax?: string): MachineInstruction {
    return { opcode, defs, uses, syntax, origin: this.loop.origin };
  }

  /** `count` passes from the `first` on, of a loop that runs `trips` times. */
  passes(first: number, count: number, trips: number): Bundle[] {
    const { interval, timeOf } = this.plan.schedule;
    const bundles: Bundle[] = [];
    padTo(bundles, count * interval);
    for (const operation of this.plan.body.operations) {
      const time = timeOf(operation);
      for (let pass = 0; pass < count; pass++) {
        const iteration = first + pass - Math.floor(time / interval);
        if (iteration < 0 || iteration >= trips) continue;
        const { operations } = bundles[pass * interval + (time % interval)];
        operations.push(instanceOf(this.loop, operation, iteration, trips));
      }
    }
    return bundles;
  }

  kernel(copy: number, next: string): Bundle[] {
    const bundles = this.passes(this.plan.schedule.stages - 1 + copy, 1, Infinity);
    // The count is the last operation of the last bundle.
    bundles.at(-1)!.operations.splice(-1, 1, this.control('brlc', [], [], next));
    return bundles;
  }

  epilogue(copy: number, exit: string | undefined): Bundle[] {
    const { stages } = this.plan.schedule;
    const trips = stages + copy;
    const bundles = this.passes(trips, stages - 1, trips);
    this.settle(bundles, trips - 1, ({ liveOuts }) => liveOuts.length > 0);
    if (exit) this.close(bundles, this.control('j', [], [], exit));
    return bundles;
  }

  /** Without `again`, the label of its start, it runs once. */
  shortPath(again: string | undefined, exit: string): Bundle[] {
    const bundles = trimmed(this.passes(0, this.plan.schedule.stages, 1));
    const counted = bundles.length;
    this.settle(bundles, 0, isKept);
    if (again) {
      bundles[0].label = again;
      const read = issue(bundles, counted, [this.control('mflc', [AT], [])], this.vliw);
      padTo(bundles, read + 2);
      this.close(bundles, this.control('bne', [], [AT, ZERO], `%u0, %u1, ${again}`));
      padTo(bundles, bundles.length + 1);
    }
    this.close(bundles, this.control('j', [], [], exit));
    return bundles;
  }

  /**
   * Waits for the results of the `last` iteration, whose count ends `bundles`, and moves the
   * `wanted` ones to the registers in which the loop found their first values.
   */
  private settle(bundles: Bundle[], last: number, wanted: (operation: Operation) => boolean): void {
    const { body, schedule } = this.plan;
    const start = bundles.length - 1 - schedule.timeOf(body.count);
    const landings = body.operations.map((each) => start + schedule.timeOf(each) + each.latency);
    const quiet = Math.max(...landings);
    padTo(bundles, quiet);
    for (const operation of body.operations.filter(wanted)) {
      const [to, from] = [-1, last].map((iteration) => resultOf(this.loop, operation, iteration));
      if (to === from) continue;
      const move = this.control(moveOpcode(operation.kind!), [to], [from]);
      padTo(bundles, issue(bundles, quiet, [move], this.vliw) + this.vliw.latency.integer);
    }
  }

  private close(bundles: Bundle[], branch: MachineInstruction): void {
    issue(bundles, Math.max(bundles.length - 1, 0), [branch], this.vliw);
  }
}
