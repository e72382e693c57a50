/**
 * Runs one kernel under every scheme and compares cost and results. The baseline is the parallel code
 * with no markers, no TLB and no faults. A figure is given only for a run that finished, and always
 * beside the check of that run's output.
 */

import type { Markers } from '../../passes/pass.ts';
import type { Compilation } from '../compiler/compile.ts';
import type { Loaded } from '../compiler/load.ts';
import { InputError, inputError, type Diagnostic } from '../diagnostics/errors.ts';
import type { Machine } from '../machine/machine.ts';
import { checkScheme } from '../sim/parts.ts';
import type { Stats } from '../sim/simulate.ts';
import { difference } from './compare.ts';
import type { BaselineQuality, Failure, Figures, Measurement, Row } from './measurement.ts';
import { Trials, type Trial, type TrialOptions } from './trials.ts';

/** The program stops the machine even with no faults, so there is nothing to measure. */
export class ProgramStopped extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

const SCHEMES: readonly Markers[] = ['basic', 'prefetch', 'counted', 'auto'];

/** A corrupted run may never end, so it gets this many times the cycles of a sound one. */
const PATIENCE = 4;

/** One row's runs. */
interface Entry {
  readonly name: string;
  readonly trial: Trial;
  /** The same code with no TLB and no faults. */
  readonly undisturbed: Trial;
  /** The markers it was compiled with, if it is parallel code. */
  readonly markers?: Markers;
  /** The hardware gives no protection, so wrong output is the finding and not a failure. */
  readonly unprotected?: boolean;
}

function requireExit(trial: Trial): Trial {
  if (trial.stop.kind !== 'exit') throw new ProgramStopped(trial.stop);
  return trial;
}

export function scalarMachine(machine: Machine): Machine {
  return { ...machine, vector: undefined, vliw: undefined };
}

/** Hand-written vector instructions and bundles have no scalar version. */
function scalarCode(trials: Trials, { machine }: TrialOptions): Compilation | undefined {
  try {
    return trials.build({ machine: scalarMachine(machine), markers: 'none' });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** The baseline code under the other ways in which a VLIW machine can take a fault. */
function hardwareEntries(trials: Trials, plain: Compilation, precise: Trial): Entry[] {
  const undisturbed = trials.undisturbed(plain);
  const drained = trials.disturbed(plain, 'imprecise', PATIENCE * precise.totalCycles);
  return [
    { name: 'imprecise', trial: drained, undisturbed, unprotected: true },
    ...['deferred', 'replay', 'snapshot'].map((name) => ({
      name,
      trial: trials.disturbed(plain, name),
      undisturbed,
    })),
  ];
}

/** Assembly is measured as it is written; `auto`, the default, stands for every scheme. */
function markedEntries(
  trials: Trials,
  plain: Compilation,
  optimizable: boolean,
  options: TrialOptions,
): Entry[] {
  const entry = (name: string, code: Compilation, markers?: Markers): Entry => ({
    name,
    markers,
    trial: trials.disturbed(code, options.exceptions),
    undisturbed: trials.undisturbed(code),
  });
  if (!optimizable) {
    const scheme = options.exceptions ?? (plain.program.hasMarkers ? 'restart' : 'precise');
    const shown = scheme === 'precise' || (options.machine.vliw && scheme !== 'restart');
    return shown ? [] : [entry(scheme, plain)];
  }
  const { markers: chosen = 'auto' } = options;
  return SCHEMES.filter((markers) => chosen === 'auto' || markers === chosen).map((markers) =>
    entry(markers, trials.build({ markers }), markers),
  );
}

function figuresOf({ name, trial, undisturbed }: Entry, baselineCycles: number): Figures {
  const { cycles, handlerCycles } = trial.stats;
  const overhead = name === 'scalar' ? 0 : cycles - baselineCycles;
  const markerCycles = name === 'scalar' ? 0 : undisturbed.stats.cycles - baselineCycles;
  const reexecutionCycles = overhead - markerCycles - handlerCycles;
  const reduction = 1 - baselineCycles / cycles;
  return { cycles, reduction, markerCycles, handlerCycles, reexecutionCycles };
}

/**
 * Whether `--fast-math` alone explains a difference: faults did not change this code's results,
 * and compiled without that option it agrees with the scalar code compiled without it.
 */
function onlyReordered(entry: Entry, trials: Trials, { machine }: TrialOptions): boolean {
  if (difference(entry.trial, entry.undisturbed)) return false;
  const strict = { fastMath: false, markers: entry.markers ?? 'none' } as const;
  const scalar = {
    fastMath: false,
    markers: 'none',
    machine: scalarMachine(machine),
  } as const;
  const expected = trials.undisturbed(trials.build(scalar), scalar.machine);
  return !difference(trials.undisturbed(trials.build(strict)), expected);
}

export function qualityOf(baseline: Stats, scalar: Stats | undefined): BaselineQuality {
  const [[boundResource, boundCycles]] = Object.entries(baseline.resourceCycles).sort(
    ([, a], [, b]) => b - a,
  );
  const { cycles, vectorElements, scalarInstructions, operations, pipelinedOperations } = baseline;
  return {
    speedup: scalar ? scalar.cycles / cycles : null,
    boundResource,
    boundCycles,
    boundRatio: cycles / boundCycles,
    vectorShare: vectorElements / (vectorElements + scalarInstructions),
    pipelinedShare: pipelinedOperations / operations,
  };
}

/** A machine has only one of the two kinds. */
function parallelWork({ vectorElements, pipelinedOperations }: Stats): number {
  return vectorElements + pipelinedOperations;
}

function serialWarning(plain: Compilation, loaded: Loaded, { machine }: TrialOptions): string {
  const { kernel } = loaded;
  const subject = kernel ? `'${kernel.name}'` : 'the program';
  const effect = 'so these figures say nothing about restart markers';
  if (!machine.vector && !machine.vliw) return `the target has no vector unit, ${effect}`;
  const [work, done] = machine.vliw
    ? ['loop under lc', 'pipelined']
    : ['vector instruction', 'vectorised'];
  if (!loaded.optimizable) return `${subject} ran no ${work}, ${effect}`;
  const parallel = plain.remarks.some(
    ({ kind, within }) => kind === 'parallel' && within === (kernel?.name ?? 'main'),
  );
  return parallel
    ? `${subject} has a ${done} loop, but with these inputs only scalar code ran, ${effect}`
    : `no loop of ${subject} was ${done}, ${effect}; 'rmark inspect' gives the reasons`;
}

function exitComplaint({ stderr, stop }: Trial): string | undefined {
  if (stop.kind !== 'exit' || stop.status === 0) return undefined;
  const lastWords = stderr.trim().split('\n').at(-1);
  return `the program exits with status ${stop.status}${lastWords && `, after printing "${lastWords}"`}`;
}

/** What a reader should know before trusting the figures. */
function caveats(
  rows: readonly Row[],
  plain: Compilation,
  reference: Trial,
  { vliw }: Machine,
): (string | false | undefined)[] {
  const quicker = rows.filter(
    ({ figures }) => figures && figures.markerCycles < -figures.cycles / 100,
  );
  const [baseline, ...disturbed] = rows.filter(({ name }) => name !== 'scalar');
  const fellBack = disturbed.filter(
    ({ figures, stats }) => figures && parallelWork(stats) < parallelWork(baseline.stats) / 2,
  );
  const names = (some: readonly Row[]): string => some.map(({ name }) => name).join(', ');
  return [
    fellBack.length > 0 &&
      `under ${names(fellBack)}, most of the baseline's ${vliw ? 'pipelined' : 'vector'} work runs as scalar code; ` +
        "'rmark inspect' with the same options gives the reason",
    plain.program.hasMarkers &&
      'the baseline keeps the markers written in the input, so their own cost is not counted',
    quicker.length > 0 &&
      `even with no faults, the code of ${names(quicker)} is faster than ` +
        'the baseline, so its reduction understates the cost of the markers',
    reference.stdout.length === 0 &&
      'the program prints nothing, so only its exit status is checked',
    exitComplaint(reference),
  ];
}

export function measure(loaded: Loaded, options: TrialOptions): Measurement {
  checkScheme(options.exceptions, options.machine);
  const trials = new Trials(loaded, options);
  const plain = trials.build({ markers: 'none' });
  const scalarBuild = loaded.optimizable ? scalarCode(trials, options) : undefined;
  const scalar =
    scalarBuild && requireExit(trials.undisturbed(scalarBuild, scalarMachine(options.machine)));
  const baseline = requireExit(trials.undisturbed(plain));
  if (loaded.kernel && baseline.stats.kernelCalls === 0) {
    throw inputError(
      `the kernel '${loaded.kernel.name}' was never called, so there is nothing to measure`,
    );
  }
  const complaint = exitComplaint(scalar ?? baseline);
  if (loaded.driven && complaint) throw inputError(complaint);

  const precise = trials.disturbed(plain, 'precise');
  const entries: Entry[] = [
    ...(scalar ? [{ name: 'scalar', trial: scalar, undisturbed: scalar }] : []),
    { name: 'baseline', trial: baseline, undisturbed: baseline },
    { name: 'precise', trial: precise, undisturbed: baseline },
    ...(options.machine.vliw ? hardwareEntries(trials, plain, precise) : []),
    ...markedEntries(trials, plain, loaded.optimizable, options),
  ];
  const { fastMath = false, machine } = options;
  const reference = scalar && !fastMath ? scalar : baseline;

  function rowOf(entry: Entry): Row {
    const { name, trial } = entry;
    const { stop, stats } = trial;
    if (stop.kind === 'masked fault') return { name, stats, output: 'impossible', failure: stop };
    const damage =
      entry.unprotected &&
      stop.kind !== 'livelock' &&
      precise.stop.kind === 'exit' &&
      difference(trial, precise);
    // What a wrong run costs says nothing.
    if (damage)
      return {
        name,
        stats,
        output: 'corrupted',
        difference: damage,
        failure: stop.kind === 'exit' ? undefined : stop,
      };
    if (stop.kind === 'livelock' || stop.kind === 'limit') {
      return { name, stats, output: 'unfinished', failure: stop };
    }
    const found = difference(trial, reference);
    if (stop.kind !== 'exit') {
      return { name, stats, output: 'different', difference: found, failure: stop };
    }
    const reordered = found && fastMath && scalar && onlyReordered(entry, trials, options);
    const output = !found ? 'same' : reordered ? 'reordered' : 'different';
    return {
      name,
      stats,
      output,
      difference: found,
      figures: figuresOf(entry, baseline.stats.cycles),
    };
  }

  const rows = entries.map((entry) => ({ ...rowOf(entry), timeline: entry.trial.timeline }));
  const warnings = [
    baseline.stats.vectorInstructions + baseline.stats.pipelinedOperations === 0 &&
      serialWarning(plain, loaded, options),
    ...caveats(rows, plain, reference, machine),
  ].filter((message) => typeof message === 'string');
  return {
    kernel: loaded.kernel?.name ?? 'main',
    machine,
    reference: scalar && !fastMath ? 'scalar' : 'baseline',
    fastMath,
    rows,
    baseline: qualityOf(baseline.stats, scalar?.stats),
    warnings: warnings.map((message): Diagnostic => ({ severity: 'warning', message })),
  };
}
