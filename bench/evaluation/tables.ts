/** The tables on restart markers in loops, each from the results of a plan. */

import type { Point } from '../../src/experiment/sweep/records.ts';
import type { RowDocument } from '../../src/report/measurement.ts';
import { count, mean, percent, type Table } from './format.ts';
import { runPlan } from './sweeps.ts';

const SCHEMES = ['precise', 'basic', 'prefetch', 'counted', 'auto'];

/** Undefined for a livelock. No other failure is a result. */
function reductionOf({ name, reduction, stop }: RowDocument): number | undefined {
  if (reduction !== null) return reduction;
  if (stop && 'kind' in stop && stop.kind === 'livelock') return undefined;
  throw new Error(`the row '${name}' stopped: ${JSON.stringify(stop)}`);
}

/** A livelock gets nothing done, so it counts as a reduction of 100%. */
function meanReduction(rows: readonly RowDocument[]): string {
  const all = rows.map(reductionOf);
  const stuck = all.filter((each) => each === undefined).length;
  const text = percent(mean(all.map((each) => each ?? 1)));
  return stuck > 0 ? `${text} (${stuck} of ${all.length} livelock)` : text;
}

export async function baselines(...plans: string[]): Promise<Table> {
  const table = [['Kernel', 'Cycles', 'Speedup', 'Parallel work', 'Over the bound']];
  // A baseline has no TLB, so either refill gives it.
  const at = { tlb: 'software' };
  for (const plan of plans) {
    const sweep = await runPlan(plan);
    for (const kernel of sweep.kernels) {
      const { baseline } = sweep.measurement(kernel, at);
      table.push([
        kernel,
        count(sweep.row(kernel, 'baseline', at).cycles!),
        baseline.speedup!.toFixed(1),
        percent(baseline.vectorShare || baseline.pipelinedShare),
        `${baseline.boundRatio.toFixed(2)} (${baseline.boundResource})`,
      ]);
    }
  }
  return table;
}

export async function reductions(plan: string, at?: Point['at']): Promise<Table> {
  const sweep = await runPlan(plan);
  const cell = (kernel: string, scheme: string): string => {
    const reduction = reductionOf(sweep.row(kernel, scheme, at));
    return reduction === undefined ? 'livelock' : percent(reduction);
  };
  const means = SCHEMES.map((scheme) =>
    meanReduction(sweep.kernels.map((kernel) => sweep.row(kernel, scheme, at))),
  );
  return [
    ['Kernel', ...SCHEMES],
    ...sweep.kernels.map((kernel) => [kernel, ...SCHEMES.map((scheme) => cell(kernel, scheme))]),
    ['mean', ...means].map((text) => `**${text}**`),
  ];
}

export async function byInterruptRate(): Promise<Table> {
  const sweep = await runPlan('interrupts');
  // With hardware refill there is nothing to prefetch.
  const shown = SCHEMES.filter((scheme) => scheme !== 'prefetch');
  const rows = sweep
    .values('interval')
    .map((interval) => [
      count(Number(interval)),
      ...shown.map((scheme) =>
        meanReduction(sweep.kernels.map((kernel) => sweep.row(kernel, scheme, { interval }))),
      ),
    ]);
  return [['Mean cycles between interrupts', ...shown], ...rows];
}

export async function byRegionSize(): Promise<Table> {
  const sweep = await runPlan('region-size');
  const settings = sweep.values('conditions').map(String);
  const rows = sweep.values('max-region-cycles').map((limit) => {
    const columns = settings.map((conditions) =>
      sweep.kernels.map((kernel) =>
        sweep.row(kernel, 'basic', { 'max-region-cycles': limit, conditions }),
      ),
    );
    const longest = mean(columns[0].map(({ longestRegionCycles }) => longestRegionCycles));
    return [count(Number(limit)), count(longest), ...columns.map(meanReduction)];
  });
  return [['`--max-region-cycles`', 'Longest region, mean', ...settings], ...rows];
}
