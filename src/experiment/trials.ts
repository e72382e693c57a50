/**
 * The builds and runs behind one measurement. Every run gets the same input, and since the
 * simulator is deterministic, two schemes that compile to the same code share their runs.
 */

import { SharedStages } from '../../passes/shared-stages.ts';
import { build, type BuildOptions, type Compilation } from '../compiler/compile.ts';
import type { Loaded } from '../compiler/load.ts';
import { mechanismTable } from '../hardware/table.ts';
import type { Machine } from '../machine/machine.ts';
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
    | 'mechanisms'
    | 'core'
  > & {
    /** The next piece of the input; it is read once, and only if the program asks. */
    readonly stdin?: () => Uint8Array;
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

/** No TLB and no paging: the machine that baselines run on. */
function withoutTranslation(machine: Machine): Machine {
  return {
    ...machine,
    tlb: { ...machine.tlb, refill: 'off' },
    memory: { ...machine.memory, frames: 0 },
  };
}

export class Trials {
  private readonly input: Uint8Array[] = [];
  private readonly stages = new SharedStages();
  private readonly finished = new Map<string, Trial>();

  constructor(
    private readonly loaded: Loaded,
    private readonly options: TrialOptions,
  ) {}

  build(changes: BuildOptions): Compilation {
    const { builds } = this.options;
    const key = JSON.stringify(changes);
    const code =
      builds?.get(key) ?? build(this.loaded, { ...this.options, ...changes, stages: this.stages });
    builds?.set(key, code);
    return code;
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
      stdin: this.rereadInput(),
      onFault: timeline?.add,
      onOutput: (descriptor, bytes) => void (descriptor === 2 && errors.push(bytes)),
    });
    const trial = { ...result, timeline, stderr: Buffer.concat(errors).toString() };
    this.finished.set(key, trial);
    return trial;
  }

  private rereadInput(): () => Uint8Array {
    let next = 0;
    return () => {
      if (this.input[next - 1]?.length === 0) return this.input[next - 1];
      return (this.input[next++] ??= this.options.stdin?.() ?? new Uint8Array());
    };
  }
}
