/**
 * Fault injection. Every faulted run forks from one run that is exactly what `rmark run` does with
 * the same options, TLB misses and all, so that a failure can be replayed by naming its faults.
 */

import type { Instruction } from '../../asm/program.ts';
import { inputError } from '../../diagnostics/errors.ts';
import { formatInstruction } from '../../machine/instructions/table.ts';
import type { Simulator } from '../../sim/simulator.ts';
import { regionExtents } from '../static/extent.ts';
import type { Flow } from '../static/flow.ts';
import { Liveness } from '../static/liveness.ts';
import { note, violation, type InjectedFault, type Violation } from '../violation.ts';
import { Milestone, patience, type Failure, type Reference } from './outcome.ts';
import { isMidRegion, planFaults, type FaultPoint } from './plan.ts';

export interface Coverage {
  /** The faulted runs, and those of them that had a second fault. */
  readonly faultPoints: number;
  readonly secondFaults: number;
  /** The single faults that there were to choose from. */
  readonly possible: number;
  /** Whether the budget left some of those out. */
  readonly sampled: boolean;
  /** The instructions of the code that ran inside regions, and those of them that took a fault. */
  readonly instructions: number;
  readonly faultedInstructions: number;
}

export const NO_COVERAGE: Coverage = {
  faultPoints: 0,
  secondFaults: 0,
  possible: 0,
  sampled: false,
  instructions: 0,
  faultedInstructions: 0,
};

interface Options {
  readonly budget?: number;
  readonly seed: number;
  readonly kernel?: string;
}

/** Regions that follow one another without a gap or a barrier, as they go without an injected fault. */
interface Stretch {
  readonly end: number;
  /** Its instructions, from the first fault point in it. */
  readonly length: number;
  readonly milestone: Milestone;
}

class Injection {
  /** One failure is enough for a region, but one fault makes a plainer case than two. */
  readonly failures = new Map<Instruction, Violation>();
  readonly faulted = new Set<Instruction>();
  faultPoints = 0;
  secondFaults = 0;
  private readonly liveness: Liveness;
  private stretch: Stretch | undefined = undefined;

  constructor(
    private readonly flow: Flow,
    private readonly simulator: Simulator,
    private readonly reference: Reference,
    private readonly options: Options,
  ) {
    this.liveness = new Liveness(flow, 'worst');
  }

  /** The points must come in the order of the run. */
  attempt(point: FaultPoint): void {
    const { simulator } = this;
    const known = this.failures.get(point.region);
    if (known && (point.again || known.replay!.faults.length === 1)) return;
    simulator.runTo(point.after);
    const fork = simulator.snapshot();
    if (!this.stretch || point.after >= this.stretch.end) {
      this.leaveRegions();
      const milestone = new Milestone(simulator, this.liveness.at(simulator.registers.pc));
      const end = simulator.instructions;
      this.stretch = { end, length: end - point.after, milestone };
      fork.restore();
    }

    const faults = [this.inject(point.element)];
    let second: Instruction | undefined;
    if (point.again) {
      this.leaveRegions(point.again);
      second = isMidRegion(this.flow, simulator) ? simulator.nextInstruction : undefined;
      const { access, vector } = second?.definition ?? {};
      if (second) faults.push(this.inject(access && vector ? point.element : undefined));
    }
    const failure = this.finish(this.stretch);
    this.faultPoints++;
    this.faulted.add(point.instruction);
    if (second) this.secondFaults++;
    if (failure) this.report(point, second, faults, failure);
    fork.restore();
  }

  /** Steps to the end of the stretch, or until `count` instructions have run. */
  private leaveRegions(count = Infinity): void {
    const { flow, simulator } = this;
    const limit = simulator.instructions + count;
    while (isMidRegion(flow, simulator) && simulator.instructions < limit) simulator.step();
  }

  private inject(element: number | undefined): InjectedFault {
    const { simulator, options } = this;
    const counted = options.kernel ? simulator.stats().instructions : simulator.instructions;
    if (element === undefined) simulator.interrupt();
    else {
      simulator.forceVectorFault(element);
      simulator.step();
    }
    return { instruction: counted + 1, element };
  }

  private finish({ length, milestone }: Stretch): Failure | undefined {
    const { simulator, reference } = this;
    this.leaveRegions(patience(length));
    if (milestone.isReachedBy(simulator)) return undefined;
    const early =
      reference.timed && milestone.isAt(simulator)
        ? reference.compareMemory(simulator, milestone.memory)
        : undefined;
    return early ?? reference.judge(simulator);
  }

  private report(
    { instruction, region, element }: FaultPoint,
    second: Instruction | undefined,
    faults: InjectedFault[],
    { message, maxCycles }: Failure,
  ): void {
    const first =
      element === undefined ? 'an interrupt just before' : `a fault at element ${element} of`;
    const also = second ? ', and a second fault soon after the restart' : '';
    const text = `after ${first} '${formatInstruction(instruction)}'${also}, the program ${message}`;
    const notes = [note(region, 'the region starts here')];
    if (second) notes.push(note(second, 'the second fault comes here'));
    const replay = { faults, seed: this.options.seed, maxCycles };
    this.failures.set(region, { ...violation('injection', instruction, text, ...notes), replay });
  }
}

/** `simulator` has not started yet. */
export function injectFaults(
  flow: Flow,
  simulator: Simulator,
  reference: Reference,
  options: Options,
): { coverage: Coverage; violations: Violation[] } {
  const start = simulator.snapshot();
  const failure = reference.judge(simulator);
  if (failure) {
    const restarted = simulator.stats().regions.find(({ restarts }) => restarts > 0);
    const message = `with only the faults of an ordinary run, such as TLB misses, the program ${failure.message}`;
    const found = violation(
      'injection',
      regionExtents(flow)[0]?.marker ?? flow.program.instructions[0],
      message,
    );
    const position = failure.position ?? restarted?.position ?? found.position;
    const replay = { faults: [], seed: options.seed, maxCycles: failure.maxCycles };
    return { coverage: NO_COVERAGE, violations: [{ ...found, position, replay }] };
  }

  if (options.kernel !== undefined && simulator.stats().kernelCalls === 0)
    throw inputError(
      `the kernel '${options.kernel}' was never called, so no fault can be injected`,
    );

  start.restore();
  const { points, possible, instructions } = planFaults(flow, simulator, options);
  start.restore();
  const injection = new Injection(flow, simulator, reference, options);
  for (const point of points) injection.attempt(point);

  const { faultPoints, secondFaults, faulted, failures } = injection;
  const violations = [...failures.values()];
  const sampled = points.filter(({ again }) => !again).length < possible;
  const counts = { faultPoints, secondFaults, possible, sampled, instructions };
  return { coverage: { ...counts, faultedInstructions: faulted.size }, violations };
}
