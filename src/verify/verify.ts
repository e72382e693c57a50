/** The verifier's door: three checks, each able to reject a program that the others would pass. */

import type { Program } from '../asm/program.ts';
import { HOST_CALLS } from '../machine/host-calls.ts';
import type { FaultLog, FaultRecord } from '../sim/faults/log.ts';
import type { SimulateOptions } from '../sim/parts.ts';
import { sharedInput } from '../sim/shared-input.ts';
import { Simulator } from '../sim/simulator.ts';
import { checkDynamically, type RegionReport } from './dynamic/check.ts';
import { injectFaults, NO_COVERAGE, type Coverage } from './inject/inject.ts';
import { Reference } from './inject/outcome.ts';
import { standInFor } from './stand-in.ts';
import { checkStatically } from './static/check.ts';
import { drainHazard } from './static/exposed-pipeline.ts';
import { Flow } from './static/flow.ts';
import { usesVectorUnit } from './static/temporary-state.ts';
import { violation, type Check, type Replay, type Violation } from './violation.ts';

type RunOptions = Pick<
  SimulateOptions,
  'machine' | 'exceptions' | 'faults' | 'seed' | 'maxCycles' | 'kernel' | 'stdin' | 'argv'
>;

/** `faults` come in every faulted run besides those injected, and `kernel` confines the injection. */
export interface VerifyOptions extends RunOptions, Pick<SimulateOptions, 'mechanisms'> {
  /** All three by default. */
  readonly checks?: readonly Check[];
  /** The most faulted runs. By default it depends on how long the regions are. */
  readonly budget?: number;
}

export interface Verification extends Coverage {
  readonly ok: boolean;
  readonly violations: readonly Violation[];
  /** The checks that were made. */
  readonly checks: readonly Check[];
  /** From the dynamic check. */
  readonly regions: readonly RegionReport[];
  /** Why less was checked than might be expected. */
  readonly remarks: readonly string[];
}

type Findings = Partial<Omit<Verification, 'ok'>>;

/** Ours, and MARS's. */
const CLOCK_CALLS = [HOST_CALLS.clock.number, 30];

export function verify(program: Program, given: VerifyOptions): Verification {
  const standIn = standInFor(program, given);
  const options = { ...given, ...standIn.setting };
  const flow = new Flow(program, options.machine.vliw);
  const findings = program.hasMarkers ? verifyMarked(flow, options) : verifyUnmarked(flow, options);
  const { checks = [], regions = [] } = findings;
  const violations = [...standIn.violations, ...(findings.violations ?? [])];
  const ownRemarks = standIn.violations.length > 0 ? [] : (findings.remarks ?? []);
  const remarks = [...standIn.remarks, ...ownRemarks];
  const ok = violations.length === 0;
  return { ...NO_COVERAGE, ...findings, ok, violations, checks, regions, remarks };
}

function verifyUnmarkedBundles(flow: Flow, { exceptions }: VerifyOptions): Findings {
  const exact = flow.nodes.findIndex((_, index) => drainHazard(flow, index));
  if (exact < 0)
    return {
      remarks: [
        'there are no regions and all the code is safe to drain, so every fault is precise',
      ],
    };
  if (exceptions && exceptions !== 'restart' && exceptions !== 'imprecise')
    return {
      remarks: [
        `there are no regions; code that relies on exact latencies is left to --exceptions ${exceptions}`,
      ],
    };
  const hazard = drainHazard(flow, exact)!;
  const message = `${hazard.message}. The program has no restart markers, so it needs --exceptions precise, replay or snapshot`;
  return { checks: ['static'], violations: [{ ...hazard, message }] };
}

function verifyUnmarked(flow: Flow, options: VerifyOptions): Findings {
  if (flow.vliw) return verifyUnmarkedBundles(flow, options);
  const { exceptions } = options;
  const vector = flow.nodes.find((_, index) => usesVectorUnit(flow, index));
  if (!vector)
    return { remarks: ['there are no regions and no vector code, so every fault is precise'] };
  if (exceptions === 'precise')
    return { remarks: ['there are no regions; only precise exceptions protect the vector code'] };
  const message =
    'nothing protects this vector code: the program has no restart markers, so it survives a fault only under --exceptions precise';
  return { checks: ['static'], violations: [violation('static', vector.instruction, message)] };
}

function verifyMarked(flow: Flow, options: VerifyOptions): Findings {
  const { program } = flow;
  const { machine, maxCycles, argv, checks: wanted = ['static', 'dynamic', 'injection'] } = options;
  const checks: Check[] = wanted.filter((check) => check !== 'injection');
  const violations = wanted.includes('static') ? checkStatically(program, machine) : [];
  if (wanted.every((check) => check === 'static')) return { checks, violations };

  const input = sharedInput(options.stdin);
  const common = { machine, maxCycles, argv };
  const faultFree = new Simulator(program, { ...common, stdin: input(), exceptions: 'precise' });
  const dynamic = wanted.includes('dynamic') && checkDynamically(flow, faultFree, machine);
  const { stop } = faultFree.run();
  if (dynamic) violations.push(...dynamic.violations);
  const found = { checks, violations, regions: dynamic ? dynamic.regions : [] };
  if (stop.kind !== 'exit') {
    const message = `the program stops even with precise exceptions (${stop.kind}: ${stop.message})`;
    const stopped = violation('dynamic', program.instructions[0], message);
    violations.push({ ...stopped, position: stop.position ?? stopped.position });
    return { ...found, remarks: ['no faults were injected, for want of a run to compare with'] };
  }
  if (!wanted.includes('injection')) return found;
  if (options.exceptions === 'precise')
    return { ...found, remarks: ['no faults were injected, since precise ones lose nothing'] };

  const timed = flow.nodes.some(({ systemCall }) => CLOCK_CALLS.includes(systemCall!));
  const { faults = [], exceptions, kernel, budget } = options;
  const seed = faults.find((fault) => fault.kind === 'replay')?.log.seed ?? options.seed ?? 1;
  const settings = { ...common, stdin: input(), exceptions, faults, seed, kernel };
  const injected = injectFaults(
    flow,
    new Simulator(program, settings),
    new Reference(program, faultFree, timed),
    { budget, seed, kernel },
  );
  checks.push('injection');
  violations.push(...injected.violations);
  const remarks = [
    timed &&
      'the program reads the clock, so faulted runs were compared by their memory at the end of the region, and not by their output',
    kernel !== undefined && 'faults were injected only inside the kernel',
  ].filter((remark) => remark !== false);
  return { ...found, ...injected.coverage, remarks };
}

/** The faults of a failure, for `--fault replay:FILE`. */
export function faultLogOf({ faults, seed }: Replay): FaultLog {
  const records = faults.map(({ instruction, element }): FaultRecord => ({
    kind: element === undefined ? 'at' : 'forced',
    instructions: instruction - 1,
    address: element ?? 0,
    cycle: 0,
    pc: 0,
    resumePc: 0,
    lost: 0,
  }));
  return { seed, absentFraction: 0, records };
}
