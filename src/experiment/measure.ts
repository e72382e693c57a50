/**
 * Runs one kernel under every scheme and compares cost and results. The baseline is the parallel code
 * with no markers, no TLB and no faults. A figure is given only for a run that finished, and always
 * beside the check of that run's output.
 */

import type { Compilation } from '../compiler/compile.ts';
import type { Loaded } from '../compiler/load.ts';
import { inputError } from '../diagnostics/errors.ts';
import { mechanismTable } from '../hardware/table.ts';
import { checkScheme } from '../sim/parts.ts';
import { targetOf } from '../sim/schemes.ts';
import { checkRows, Entries, type Entry } from './entries.ts';
import { figuresOf, qualityOf } from './figures.ts';
import type { Failure, Measurement, Row } from './measurement.ts';
import { Trials, UNMARKED, type Trial, type TrialOptions } from './trials.ts';
import { verdictOn } from './verdict.ts';
import { exitComplaint, warningsOf } from './warnings.ts';

/** The program stops the machine even with no faults, so there is nothing to measure. */
export class ProgramStopped extends Error {
  constructor(readonly failure: Failure) {
    super(failure.message);
  }
}

function requireExit(trial: Trial | undefined): void {
  if (trial && trial.stop.kind !== 'exit') throw new ProgramStopped(trial.stop);
}

function sizeOf({ program }: Compilation): number {
  return program.instructions.length;
}

/** Refuses a program whose runs without faults leave nothing to compare with. */
function runBaselines(
  loaded: Loaded,
  plain: Compilation,
  trials: Trials,
  { machine }: TrialOptions,
): { scalar: Trial | undefined; baseline: Trial } {
  const scalar = loaded.optimizable ? trials.scalar() : undefined;
  requireExit(scalar);
  const baseline = trials.undisturbed(plain, machine, machine.pipeline && 'precise');
  requireExit(baseline);
  if (loaded.kernel && baseline.stats.kernelCalls === 0) {
    throw inputError(
      `the kernel '${loaded.kernel.name}' was never called, so there is nothing to measure`,
    );
  }
  const complaint = exitComplaint(scalar ?? baseline);
  if (loaded.driven && complaint) throw inputError(complaint);
  return { scalar, baseline };
}

export function measure(loaded: Loaded, options: TrialOptions): Measurement {
  const { machine, fastMath = false } = options;
  checkScheme(options.exceptions, machine, mechanismTable(options.mechanisms));
  checkRows(options);
  const trials = new Trials(loaded, options);
  const plain = trials.build(UNMARKED);
  const { scalar, baseline } = runBaselines(loaded, plain, trials, options);
  const entries: Entry[] = [
    ...(scalar ? [{ name: 'scalar', trial: scalar, undisturbed: scalar }] : []),
    { name: 'baseline', trial: baseline, undisturbed: baseline },
    ...new Entries(trials, plain, loaded.optimizable, options).all(baseline),
  ];

  const againstScalar = scalar !== undefined && !fastMath;
  const reference = againstScalar ? scalar : baseline;
  const precise = trials.disturbed(plain, 'precise');
  const mayReorder = fastMath && scalar !== undefined;
  const rows = entries.map((entry): Row => {
    const { name, trial, mechanism } = entry;
    const verdict = verdictOn(entry, { trials, reference, precise, mayReorder });
    // What a corrupted run costs says nothing.
    const hasFigures = !verdict.failure && verdict.output !== 'corrupted';
    return {
      name,
      stats: trial.stats,
      ...verdict,
      figures: hasFigures ? figuresOf(entry, baseline.stats.cycles) : undefined,
      bufferBytes: mechanism?.bufferBytes(targetOf(machine)) ?? null,
      codeGrowth: name === 'scalar' ? null : sizeOf(entry.code ?? plain) / sizeOf(plain),
      ownBaselineCycles: entry.ownBaseline?.stats.cycles,
      summary: entry.hardware ? mechanism!.summary : undefined,
      timeline: trial.timeline,
    };
  });
  return {
    kernel: loaded.kernel?.name ?? 'main',
    machine,
    reference: againstScalar ? 'scalar' : 'baseline',
    fastMath,
    stdout: reference.stdout,
    rows,
    baseline: qualityOf(baseline.stats, scalar?.stats),
    warnings: warningsOf({ loaded, machine, plain, reference, rows }),
  };
}
