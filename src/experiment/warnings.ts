/** What a reader should know before trusting a measurement's figures. */

import type { Compilation } from '../compiler/compile.ts';
import type { Loaded } from '../compiler/load.ts';
import type { Diagnostic } from '../diagnostics/errors.ts';
import type { Machine } from '../machine/machine.ts';
import type { Stats } from '../sim/simulate.ts';
import { isDisturbed, type Row } from './measurement.ts';
import type { Trial } from './trials.ts';

interface Subject {
  readonly loaded: Loaded;
  readonly machine: Machine;
  /** The baseline's code. */
  readonly plain: Compilation;
  /** The run that the rows were checked against. */
  readonly reference: Trial;
  readonly rows: readonly Row[];
}

function baselineOf(rows: readonly Row[]): Stats {
  return rows.find(({ name }) => name === 'baseline')!.stats;
}

function namesOf(rows: readonly Row[]): string {
  return rows.map(({ name }) => name).join(', ');
}

/** Nothing that ran needed a marker. */
function nothingParallel({ loaded, machine, plain, rows }: Subject): string | undefined {
  const { vectorInstructions, pipelinedOperations } = baselineOf(rows);
  const hasBarriers = rows.some(({ stats }) => stats.regionLengths);
  if (machine.pipeline || hasBarriers || vectorInstructions + pipelinedOperations > 0)
    return undefined;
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
    ? `${subject} has a ${done} loop, but with these inputs only scalar code ran, ${effect}; ` +
        "the loop may be too short, or fail a run-time check that 'rmark inspect' lists"
    : `no loop of ${subject} was ${done}, ${effect}; 'rmark inspect' gives the reasons`;
}

/** A machine has only one of the two kinds. */
function parallelWork({ vectorElements, pipelinedOperations }: Stats): number {
  return vectorElements + pipelinedOperations;
}

function fellBackToScalar({ machine, rows }: Subject): string | undefined {
  const half = parallelWork(baselineOf(rows)) / 2;
  const fellBack = rows
    .filter(isDisturbed)
    .filter(({ figures, stats }) => figures && parallelWork(stats) < half);
  if (fellBack.length === 0) return undefined;
  return (
    `under ${namesOf(fellBack)}, most of the baseline's ${machine.vliw ? 'pipelined' : 'vector'} ` +
    "work runs as scalar code; 'rmark inspect' with the same options gives the reason"
  );
}

function fasterThanBaseline({ rows }: Subject): string | undefined {
  // Hardware that is faster than the baseline, as by renaming, has earned it.
  const faster = rows.filter(
    ({ figures, summary }) => figures && !summary && figures.markerCycles < -figures.cycles / 100,
  );
  if (faster.length === 0) return undefined;
  return (
    `even with no faults, the code of ${namesOf(faster)} is faster than the baseline, ` +
    'so its reduction understates the cost of the markers'
  );
}

/** Regions are lengthened by unrolling, which also saves taken branches and waits for registers. */
function fasterByUnrolling({ rows }: Subject): string[] {
  const { cycles } = baselineOf(rows);
  return rows.flatMap(({ name, figures, ownBaselineCycles: own }) => {
    if (!figures || own === undefined || own >= 0.999 * cycles) return [];
    const reduction = (100 * (1 - own / figures.cycles)).toFixed(1);
    return (
      `the code of ${name} is unrolled, and on the ideal core takes ${own} cycles, fewer than the ` +
      `baseline; against that, the reduction of ${name} is ${reduction}%`
    );
  });
}

export function exitComplaint({ stderr, stop }: Trial): string | undefined {
  if (stop.kind !== 'exit' || stop.status === 0) return undefined;
  const lastWords = stderr.trim().split('\n').at(-1);
  return `the program exits with status ${stop.status}${lastWords && `, after printing "${lastWords}"`}`;
}

export function warningsOf(subject: Subject): Diagnostic[] {
  const { plain, reference } = subject;
  return [
    nothingParallel(subject),
    fellBackToScalar(subject),
    plain.program.hasMarkers &&
      'the baseline keeps the markers written in the input, so their own cost is not counted',
    fasterThanBaseline(subject),
    ...fasterByUnrolling(subject),
    reference.stdout.length === 0 &&
      'the program prints nothing, so only its exit status is checked',
    exitComplaint(reference),
  ]
    .filter((message) => typeof message === 'string')
    .map((message) => ({ severity: 'warning', message }));
}
