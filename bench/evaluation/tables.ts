/** The evaluation's experiments, each as the rows of a table. */

import { qualityOf } from '../../src/experiment/measure.ts';
import { ROWS, type Conditions, type Kernel, type Row } from './runs.ts';

export type Table = string[][];

const count = (value: number): string => Math.round(value).toLocaleString('en-US');
const percent = (fraction: number): string => `${(100 * fraction).toFixed(1)}%`;
const mean = (values: readonly number[]): number =>
  values.reduce((a, b) => a + b, 0) / values.length;

/** A livelock gets nothing done, so it counts as a reduction of 100%. */
function meanReduction(reductions: readonly (number | undefined)[]): string {
  const stuck = reductions.filter((each) => each === undefined).length;
  const text = percent(mean(reductions.map((each) => each ?? 1)));
  return stuck > 0 ? `${text} (${stuck} of ${reductions.length} livelock)` : text;
}

export function baselines(kernels: readonly Kernel[]): Table {
  const rows = kernels.map((kernel) => {
    const { cycles } = kernel.baseline();
    const quality = qualityOf(kernel.baseline(), kernel.scalar());
    return [
      kernel.name,
      count(cycles),
      quality.speedup!.toFixed(1),
      percent(quality.vectorShare || quality.pipelinedShare),
      `${quality.boundRatio.toFixed(2)} (${quality.boundResource})`,
    ];
  });
  return [['Kernel', 'Cycles', 'Speedup', 'Parallel work', 'Over the bound'], ...rows];
}

export function reductions(kernels: readonly Kernel[], conditions: Conditions): Table {
  const all = kernels.map((kernel) => ROWS.map((row) => kernel.reduction(row, conditions)));
  return [
    ['Kernel', ...ROWS],
    ...kernels.map(({ name }, k) => [
      name,
      ...all[k].map((each) => (each === undefined ? 'livelock' : percent(each))),
    ]),
    [
      '**mean**',
      ...ROWS.map((_, column) => `**${meanReduction(all.map((each) => each[column]))}**`),
    ],
  ];
}

export function byInterruptRate(kernels: readonly Kernel[], intervals: readonly number[]): Table {
  // With hardware refill there is nothing to prefetch.
  const shown = ROWS.filter((row) => row !== 'prefetch');
  const cell = (row: Row, interval: number): string =>
    meanReduction(
      kernels.map((kernel) =>
        kernel.reduction(row, { refill: 'hardware', fault: `random:${interval}`, seed: 1 }),
      ),
    );
  return [
    ['Mean cycles between interrupts', ...shown],
    ...intervals.map((interval) => [count(interval), ...shown.map((row) => cell(row, interval))]),
  ];
}

export function byRegionSize(kernels: readonly Kernel[], limits: readonly number[]): Table {
  const settings: Conditions[] = [
    { refill: 'hardware' },
    { refill: 'software' },
    { refill: 'hardware', fault: 'every:50000' },
  ];
  const rows = limits.map((maxRegionCycles) => {
    const under = (conditions: Conditions): Conditions => ({ ...conditions, maxRegionCycles });
    const longest = kernels.map(
      (kernel) => kernel.run('basic', under(settings[0]))!.longestRegionCycles,
    );
    const cells = settings.map((each) =>
      meanReduction(kernels.map((kernel) => kernel.reduction('basic', under(each)))),
    );
    return [count(maxRegionCycles), count(mean(longest)), ...cells];
  });
  const heading = ['Hardware refill', 'Software refill', 'Hardware refill, a timer of 50,000'];
  return [['`--max-region-cycles`', 'Longest region, mean', ...heading], ...rows];
}
