/**
 * The builds and runs behind one measurement. Every run gets the same input, and since the
 * simulator is deterministic, two schemes that compile to the same code share their runs.
 */

import { SharedStages } from '../../passes/shared-stages.ts';
import { build, type BuildOptions, type Compilation } from '../compiler/compile.ts';
import type { Loaded } from '../compiler/load.ts';
import { InputError } from '../diagnostics/errors.ts';
import { mechanismTable } from '../hardware/table.ts';
import type { Machine } from '../machine/machine.ts';
import { sharedInput } from '../sim/shared-input.ts';
import {
  simulate,
  type ExceptionScheme,
  type RunResult,
  type SimulateOptions,
} from '../sim/simulate.ts';
import { Timeline } from './timeline.ts';

export type TrialOptions = BuildOptions &
  Pick<
    SimulateOptions,
    | 'machine'
    | 'exceptions'
    | 'faults'
    | 'seed'
    | 'maxCycles'
    | 'repeat'
    | 'argv'
    | 'stdin'
    | 'mechanisms'
    | 'core'
  > & {
    /** The only rows to run, besides `scalar`, `baseline` and `precise`. */
    readonly rows?: readonly string[];
    /** Gives each row a timeline of its faults. */
    readonly timelines?: boolean;
    /** Builds to use and add to. They must be of the same sources, compiler options and machine. */
    readonly builds?: Map<string, Compilation>;
  };

export interface Trial extends RunResult {
  readonly stderr: string;
  readonly timeline?: Timeline;
}

/** The baselines have no restart regions of any kind. */
export const UNMARKED = { markers: 'none', scope: 'loops' } as const;

/** No TLB and no paging: the machine that baselines run on. */
function withoutTranslation(machine: Machine): Machine {
  return {
    ...machine,
    tlb: { ...machine.tlb, refill: 'off' },
    memory: { ...machine.memory, frames: 0 },
  };
}

export class Trials {
  private readonly input: ReturnType<typeof sharedInput>;
  private readonly builds: Map<string, Compilation>;
  private readonly stages = new SharedStages();
  private readonly finished = new Map<string, Trial>();

  constructor(
    private readonly loaded: Loaded,
    private readonly options: TrialOptions,
  ) {
    this.input = sharedInput(options.stdin);
    this.builds = options.builds ?? new Map();
  }

  build(changes: BuildOptions): Compilation {
    const { builds } = this;
    const key = JSON.stringify(changes);
    const code =
      builds.get(key) ?? build(this.loaded, { ...this.options, ...changes, stages: this.stages });
    builds.set(key, code);
    return code;
  }

  /** On the control processor alone. Hand-written vector code and bundles have no such version. */
  scalar(changes: Pick<BuildOptions, 'fastMath'> = {}): Trial | undefined {
    const machine = {
      ...this.options.machine,
      vector: undefined,
      vliw: undefined,
      pipeline: undefined,
    };
    let code: Compilation;
    try {
      // It is the reference, so a user's pass that miscompiles must not reach it.
      code = this.build({ ...UNMARKED, ...changes, machine, addedPasses: [] });
    } catch (error) {
      if (error instanceof InputError) return undefined;
      throw error;
    }
    return this.undisturbed(code, machine);
  }

  /** With no TLB and no faults. */
  undisturbed(
    code: Compilation,
    machine = this.options.machine,
    exceptions?: ExceptionScheme,
  ): Trial {
    const { faults = [], machine: real } = this.options;
    const calm = real.tlb.refill === 'off' && real.memory.frames === 0 && faults.length === 0;
    if (calm && machine === real) return this.disturbed(code, exceptions);
    const core = machine.vliw ? 'bundles' : machine.pipeline ? 'pipelined' : 'plain';
    return this.run(code, `${core} ${exceptions}`, {
      machine: withoutTranslation(machine),
      exceptions,
    });
  }

  /** On the machine as it is, under the faults. */
  disturbed(
    code: Compilation,
    exceptions?: ExceptionScheme,
    maxCycles = this.options.maxCycles,
  ): Trial {
    const { machine, faults } = this.options;
    return this.run(code, `disturbed ${exceptions}`, { machine, faults, exceptions, maxCycles });
  }

  private run(code: Compilation, setting: string, conditions: SimulateOptions): Trial {
    const key = `${setting}\n${code.assembly}`;
    if (this.finished.has(key)) return this.finished.get(key)!;
    const { seed, maxCycles, repeat, argv, core, mechanisms } = this.options;
    const errors: Uint8Array[] = [];
    const timeline = this.options.timelines ? new Timeline() : undefined;
    const result = simulate(code.program, {
      maxCycles,
      ...conditions,
      seed,
      repeat,
      argv,
      core,
      mechanisms: mechanismTable(mechanisms),
      kernel: code.kernel?.label,
      stdin: this.input(),
      onFault: timeline?.add,
      onOutput: (descriptor, bytes) => void (descriptor === 2 && errors.push(bytes)),
    });
    const trial = { ...result, timeline, stderr: Buffer.concat(errors).toString() };
    this.finished.set(key, trial);
    return trial;
  }
}
