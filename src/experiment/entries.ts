/** Which rows a measurement has beyond its baselines, and the runs behind each. */

import type { Markers } from '../../passes/pass.ts';
import type { Compilation } from '../compiler/compile.ts';
import { UsageError } from '../diagnostics/errors.ts';
import { suggest } from '../diagnostics/suggest.ts';
import { mechanismTable } from '../hardware/table.ts';
import type { Mechanism } from '../sim/mechanism.ts';
import { defaultScheme, findMechanism, fits, targetOf } from '../sim/schemes.ts';
import { programCycles } from './measurement.ts';
import type { Trial, TrialOptions, Trials } from './trials.ts';

const SCHEMES: readonly Markers[] = ['basic', 'prefetch', 'counted', 'auto'];

/** A corrupted run may never end, so it gets this many times the cycles of a sound one. */
const PATIENCE = 4;

/** One row's runs. */
export interface Entry {
  readonly name: string;
  readonly trial: Trial;
  /** What it ran, if that is not the baseline's code. */
  readonly code?: Compilation;
  /** The same code on the same hardware, with no TLB and no faults. */
  readonly undisturbed: Trial;
  /** On a pipelined core, such code on the ideal machine, which ignores its barriers. */
  readonly ownBaseline?: Trial;
  /** How the machine takes faults, if there are any. */
  readonly mechanism?: Mechanism;
  /** The markers it was compiled with, if it is parallel code. */
  readonly markers?: Markers;
  /** The row is about its mechanism, so what that cannot survive is a finding and not a failure. */
  readonly hardware?: boolean;
}

/** The names that a row can have, on any target. */
export function rowNames(added?: readonly Mechanism[]): string[] {
  const mechanisms = mechanismTable(added).map(({ name }) => name);
  return [...new Set(['scalar', 'baseline', ...mechanisms, ...SCHEMES])];
}

export function checkRows({ rows = [], mechanisms }: TrialOptions): void {
  const known = rowNames(mechanisms);
  const unknown = rows.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const meant = suggest(unknown, known);
  const hint = meant ? `did you mean '${meant}'?` : `the rows are ${known.join(', ')}`;
  throw new UsageError(`there is no row '${unknown}'; ${hint}`);
}

export class Entries {
  private readonly table: readonly Mechanism[];

  constructor(
    private readonly trials: Trials,
    private readonly plain: Compilation,
    private readonly optimizable: boolean,
    private readonly options: TrialOptions,
  ) {
    this.table = mechanismTable(options.mechanisms);
  }

  /** The ideal machine, the hardware mechanisms, and then the marker schemes. */
  all(baseline: Trial): Entry[] {
    const precise = this.trials.disturbed(this.plain, 'precise');
    const mechanisms = this.hardwareMechanisms();
    const hardware = mechanisms
      .filter(({ name }) => this.isWanted(name))
      .flatMap((mechanism) => this.hardwareEntry(mechanism, baseline, precise));
    return [
      { name: 'precise', trial: precise, undisturbed: baseline },
      ...hardware,
      // A pipelined core has no parallel loops, and its `restart` is among the mechanisms.
      ...(this.options.machine.pipeline ? [] : this.markedEntries(mechanisms)),
    ];
  }

  private isWanted(name: string): boolean {
    const { rows, machine, exceptions } = this.options;
    if (machine.pipeline && exceptions !== undefined && exceptions !== name) return false;
    return rows?.includes(name) ?? true;
  }

  private hardwareMechanisms(): Mechanism[] {
    const target = targetOf(this.options.machine);
    const hidden = {
      // Scalar code is precise anyway, and no vector code survives having its registers destroyed.
      scalar: ['restart', 'imprecise'],
      vector: ['restart', 'imprecise'],
      vliw: ['restart'],
      pipelined: [],
    }[target.kind] as string[];
    return this.table.filter(
      (each) => fits(each, target) && each.name !== 'precise' && !hidden.includes(each.name),
    );
  }

  private hardwareEntry(mechanism: Mechanism, baseline: Trial, precise: Trial): Entry[] {
    const { trials, plain, optimizable } = this;
    const { machine } = this.options;
    const { name, needsRegions } = mechanism;
    const code =
      needsRegions && optimizable ? trials.build({ scope: 'program', markers: 'auto' }) : plain;
    if (needsRegions && code.program.scope !== 'program') return [];
    const patience = name === 'imprecise' ? PATIENCE * precise.totalCycles : undefined;
    const trial = trials.disturbed(code, name, patience);
    // Much hardware costs nothing until a fault comes, and then needs no run of its own to show that.
    const free =
      trial.stop.kind !== 'exit' ||
      name === 'imprecise' ||
      (code === plain && programCycles(trial) === programCycles(precise));
    const undisturbed = free ? baseline : trials.undisturbed(code, machine, name);
    const isOwn = machine.pipeline !== undefined && code !== plain;
    const ownBaseline = isOwn ? trials.undisturbed(code, machine, 'precise') : undefined;
    return [{ name, trial, code, ownBaseline, undisturbed, mechanism, hardware: true }];
  }

  /** Assembly is measured as it is written; `auto`, the default, stands for every scheme. */
  private markedEntries(hardware: readonly Mechanism[]): Entry[] {
    const { trials, plain } = this;
    const { machine, exceptions, markers: chosen = 'auto' } = this.options;
    const entry = (name: string, code: Compilation, markers?: Markers): Entry => {
      const trial = trials.disturbed(code, exceptions);
      const mechanism = findMechanism(exceptions ?? 'restart', machine, this.table);
      const undisturbed = trials.undisturbed(
        code,
        machine,
        mechanism.keepsState ? exceptions : undefined,
      );
      return { name, code, markers, mechanism, trial, undisturbed };
    };
    if (!this.optimizable) {
      const scheme = exceptions ?? defaultScheme(plain.program, machine);
      const shown = scheme === 'precise' || hardware.some(({ name }) => name === scheme);
      return shown || !this.isWanted(scheme) ? [] : [entry(scheme, plain)];
    }
    // The fixed schemes differ only in parallel loops.
    const isScalar = this.options.scope === 'program' && !machine.vector && !machine.vliw;
    return SCHEMES.filter((markers) => (chosen === 'auto' && !isScalar) || markers === chosen)
      .filter((markers) => this.isWanted(markers))
      .map((markers) => entry(markers, trials.build({ markers }), markers));
  }
}
