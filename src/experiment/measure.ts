/**
 * Runs one kernel under every scheme and compares cost and results. The baseline is the parallel code
 * with no markers, no TLB and no faults. A figure is given only for a run that finished, and always
 * beside the check of that run's output.
 */

import type { Compilation } from '../compiler/compile.ts';
import type { Loaded } from '../compiler/load.ts';
import { InputError, inputError, type Diagnostic } from '../diagnostics/errors.ts';
import { mechanismTable } from '../hardware/table.ts';
import type { Machine } from '../machine/machine.ts';
import { checkScheme } from '../sim/parts.ts';
import { targetOf } from '../sim/schemes.ts';
import type { Stats } from '../sim/simulate.ts';
import { difference } from './compare.ts';
import { checkRows, Entries, type Entry } from './entries.ts';
import type { BaselineQuality, Failure, Figures, Measurement, Row } from './measurement.ts';
import { Trials, type Trial, type TrialOptions } from './trials.ts';

/** The program stops the machine even with no faults, so there is nothing to measure. */
export class ProgramStopped extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

/** The baselines have no restart regions of any kind. */
const UNMARKED = { markers: 'none', scope: 'loops' } as const;

function requireExit(trial: Trial): Trial {
  if (trial.stop.kind !== 'exit') throw new ProgramStopped(trial.stop);
  return trial;
}

function scalarMachine(machine: Machine): Machine {
  return { ...machine, vector: undefined, vliw: undefined, pipeline: undefined };
}

/** Hand-written vector instructions and bundles have no scalar version. */
function scalarCode(trials: Trials, { machine }: TrialOptions): Compilation | undefined {
  try {
    // It is the reference, so a user's pass that miscompiles must not reach it.
    return trials.build({ ...UNMARKED, machine: scalarMachine(machine), addedPasses: [] });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

const sizeOf = ({ program }: Compilation): number => program.instructions.length;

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
  const strict = { ...(entry.markers ? { markers: entry.markers } : UNMARKED), fastMath: false };
  const scalar = {
    ...UNMARKED,
    fastMath: false,
    machine: scalarMachine(machine),
    addedPasses: [],
  } as const;
  const expected = trials.undisturbed(trials.build(scalar), scalar.machine);
  return !difference(trials.undisturbed(trials.build(strict)), expected);
}

function qualityOf(baseline: Stats, scalar: Stats | undefined): BaselineQuality {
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

/** Regions are lengthened by unrolling, which also saves taken branches and waits for registers. */
function ownBaselineNote(
  { name, figures, ownBaselineCycles: own }: Row,
  baseline: Row,
): string | false {
  if (!figures || own === undefined || own >= 0.999 * baseline.stats.cycles) return false;
  const reduction = (100 * (1 - own / figures.cycles)).toFixed(1);
  return (
    `the code of ${name} is unrolled, and on the ideal core takes ${own} cycles, fewer than the ` +
    `baseline; against that, the reduction of ${name} is ${reduction}%`
  );
}

/** What a reader should know before trusting the figures. */
function caveats(
  rows: readonly Row[],
  plain: Compilation,
  reference: Trial,
  { vliw }: Machine,
): (string | false | undefined)[] {
  // Hardware that is faster than the baseline, as by renaming, has earned it.
  const quicker = rows.filter(
    ({ figures, summary }) => figures && !summary && figures.markerCycles < -figures.cycles / 100,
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
    ...disturbed.map((row) => ownBaselineNote(row, baseline)),
    reference.stdout.length === 0 &&
      'the program prints nothing, so only its exit status is checked',
    exitComplaint(reference),
  ];
}

export function measure(loaded: Loaded, options: TrialOptions): Measurement {
  checkScheme(options.exceptions, options.machine, mechanismTable(options.mechanisms));
  checkRows(options);
  const trials = new Trials(loaded, options);
  const plain = trials.build(UNMARKED);
  const scalarBuild = loaded.optimizable ? scalarCode(trials, options) : undefined;
  const scalar =
    scalarBuild && requireExit(trials.undisturbed(scalarBuild, scalarMachine(options.machine)));
  const baseline = requireExit(
    trials.undisturbed(plain, options.machine, options.machine.pipeline && 'precise'),
  );
  if (loaded.kernel && baseline.stats.kernelCalls === 0) {
    throw inputError(
      `the kernel '${loaded.kernel.name}' was never called, so there is nothing to measure`,
    );
  }
  const complaint = exitComplaint(scalar ?? baseline);
  if (loaded.driven && complaint) throw inputError(complaint);

  const entries: Entry[] = [
    ...(scalar ? [{ name: 'scalar', trial: scalar, undisturbed: scalar }] : []),
    { name: 'baseline', trial: baseline, undisturbed: baseline },
    ...new Entries(trials, plain, loaded.optimizable, options).all(baseline),
  ];
  const precise = trials.disturbed(plain, 'precise');
  const { fastMath = false, machine } = options;
  const reference = scalar && !fastMath ? scalar : baseline;

  function outcomeOf(entry: Entry): Omit<Row, 'bufferBytes' | 'codeGrowth'> {
    const { name, trial, hardware, mechanism } = entry;
    const { stop, stats } = trial;
    const stuck = stop.kind === 'livelock' || stop.kind === 'deadlock';
    if (stop.kind === 'masked fault' || (stuck && hardware && mechanism!.keepsState))
      return { name, stats, output: 'impossible', failure: stop };
    const damage =
      hardware &&
      name === 'imprecise' &&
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
    if (stuck || stop.kind === 'limit') {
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

  const rows = entries.map((entry): Row => ({
    ...outcomeOf(entry),
    bufferBytes: entry.mechanism?.bufferBytes(targetOf(machine)) ?? null,
    codeGrowth: entry.name === 'scalar' ? null : sizeOf(entry.code ?? plain) / sizeOf(plain),
    ownBaselineCycles: entry.ownBaseline?.stats.cycles,
    summary: entry.hardware ? entry.mechanism!.summary : undefined,
    timeline: entry.trial.timeline,
  }));
  const warnings = [
    !machine.pipeline &&
      !rows.some(({ stats }) => stats.regionLengths) &&
      baseline.stats.vectorInstructions + baseline.stats.pipelinedOperations === 0 &&
      serialWarning(plain, loaded, options),
    ...caveats(rows, plain, reference, machine),
  ].filter((message) => typeof message === 'string');
  return {
    kernel: loaded.kernel?.name ?? 'main',
    machine,
    reference: scalar && !fastMath ? 'scalar' : 'baseline',
    fastMath,
    stdout: reference.stdout,
    rows,
    baseline: qualityOf(baseline.stats, scalar?.stats),
    warnings: warnings.map((message): Diagnostic => ({ severity: 'warning', message })),
  };
}
