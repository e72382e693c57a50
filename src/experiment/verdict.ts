/** Judges one row's run: whether its results are right, and if not, whether that is held against it. */

import { difference } from './compare.ts';
import type { Entry } from './entries.ts';
import type { Row } from './measurement.ts';
import { UNMARKED, type Trial, type Trials } from './trials.ts';

type Verdict = Pick<Row, 'output' | 'difference' | 'failure'>;

interface Yardsticks {
  readonly trials: Trials;
  /** What every row has to agree with. */
  readonly reference: Trial;
  /** The baseline's code under the faults, on the ideal machine. */
  readonly precise: Trial;
  /** Whether `--fast-math` let the compiler reorder sums. */
  readonly mayReorder: boolean;
}

/**
 * Whether `--fast-math` alone explains a difference: faults did not change this code's results,
 * and compiled without that option it agrees with the scalar code compiled without it.
 */
function onlyReordered({ trial, undisturbed, markers }: Entry, trials: Trials): boolean {
  if (difference(trial, undisturbed)) return false;
  const expected = trials.scalar({ fastMath: false });
  if (!expected) return false;
  const strict = trials.build({ ...(markers ? { markers } : UNMARKED), fastMath: false });
  return !difference(trials.undisturbed(strict), expected);
}

/** What the faults did to the row for imprecise exceptions, which is there to show that. */
function corruption({ name, trial, hardware }: Entry, precise: Trial): string | undefined {
  const comparable = trial.stop.kind !== 'livelock' && precise.stop.kind === 'exit';
  return hardware && name === 'imprecise' && comparable ? difference(trial, precise) : undefined;
}

export function verdictOn(entry: Entry, yardsticks: Yardsticks): Verdict {
  const { trials, reference, precise, mayReorder } = yardsticks;
  const { trial, hardware, mechanism } = entry;
  const { stop } = trial;
  const failure = stop.kind === 'exit' ? undefined : stop;
  const stuck = stop.kind === 'livelock' || stop.kind === 'deadlock';
  if (stop.kind === 'masked fault' || (stuck && hardware && mechanism!.keepsState))
    return { output: 'impossible', failure };
  const damage = corruption(entry, precise);
  if (damage) return { output: 'corrupted', difference: damage, failure };
  if (stuck || stop.kind === 'limit') return { output: 'unfinished', failure };
  const found = difference(trial, reference);
  if (!found) return { output: 'same' };
  const reordered = !failure && mayReorder && onlyReordered(entry, trials);
  return { output: reordered ? 'reordered' : 'different', difference: found, failure };
}
