/** One kernel's runs for the evaluation. Every run that finishes must print what gcc's build prints. */

import { readFileSync } from 'node:fs';
import type { Markers } from '../../passes/pass.ts';
import { readSource } from '../../src/compiler/files.ts';
import { load } from '../../src/compiler/load.ts';
import { faultInterval } from '../../src/experiment/fault-interval.ts';
import { scalarMachine } from '../../src/experiment/measure.ts';
import { Trials, type Trial } from '../../src/experiment/trials.ts';
import { configureMachine } from '../../src/machine/configure.ts';
import type { Machine } from '../../src/machine/machine.ts';
import { parseFault } from '../../src/sim/faults/spec.ts';
import type { Stats } from '../../src/sim/simulate.ts';
import { testPrograms } from '../../src/testing/testdata.ts';

export interface Conditions {
  readonly refill: 'software' | 'hardware';
  readonly repeat?: number;
  readonly fault?: string;
  readonly maxRegionCycles?: number;
  readonly seed?: number;
}

export type Row = 'precise' | Exclude<Markers, 'none'>;
export const ROWS: readonly Row[] = ['precise', 'basic', 'prefetch', 'counted', 'auto'];

export class Kernel {
  readonly name: string;
  private readonly expected: string;
  private readonly trials = new Map<string, Trials>();

  constructor(
    private readonly program: ReturnType<typeof testPrograms>[number],
    private readonly machine: Machine,
  ) {
    this.name = program.name.split('/')[1];
    this.expected = readFileSync(program.expectedPath, 'utf8');
  }

  scalar(): Stats {
    const trials = this.under({ refill: 'software' });
    const machine = scalarMachine(this.machine);
    return this.checked(trials.undisturbed(trials.build({ machine, markers: 'none' }), machine));
  }

  baseline(repeat?: number): Stats {
    const trials = this.under({ refill: 'software', repeat });
    return this.checked(trials.undisturbed(trials.build({ markers: 'none' })));
  }

  /** Undefined if the run livelocks. */
  run(row: Row, conditions: Conditions): Stats | undefined {
    const trials = this.under(conditions);
    const trial = trials.disturbed(trials.build({ markers: row === 'precise' ? 'none' : row }));
    return trial.stop.kind === 'livelock' ? undefined : this.checked(trial);
  }

  reduction(row: Row, conditions: Conditions): number | undefined {
    const stats = this.run(row, conditions);
    return stats && 1 - this.baseline(conditions.repeat).cycles / stats.cycles;
  }

  private under({ refill, repeat, fault, maxRegionCycles, seed }: Conditions): Trials {
    const key = JSON.stringify([refill, repeat, fault, maxRegionCycles, seed]);
    if (!this.trials.has(key)) {
      const faults = fault ? [parseFault(fault, readSource)] : [];
      const machine = configureMachine(this.machine, [`tlb.refill=${refill}`]);
      const loaded = load([readSource(this.program.path)], { kernel: 'kernel' });
      const options = {
        machine,
        repeat,
        faults,
        maxRegionCycles,
        seed,
        faultInterval: faultInterval(faults),
      };
      this.trials.set(key, new Trials(loaded, options));
    }
    return this.trials.get(key)!;
  }

  private checked({ stop, stdout, stats }: Trial): Stats {
    if (stop.kind !== 'exit') throw new Error(`${this.name}: ${stop.message}`);
    if (Buffer.from(stdout).toString() !== this.expected)
      throw new Error(`${this.name}: wrong output`);
    return stats;
  }
}

export function kernelsIn(folder: string, machine: Machine): Kernel[] {
  return testPrograms([folder]).map((program) => new Kernel(program, machine));
}
