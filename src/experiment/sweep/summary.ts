/**
 * Each scheme's figures over the seeds. There is a mean only if every seed gave a right answer:
 * the runs that livelock are the worst ones, and a mean of the others would flatter the scheme.
 */

import { groupsOf } from '../groups.ts';
import { METRICS } from './records.ts';
import type { Metric, Point, Result, Results, StoredRow } from './records.ts';
import { estimator, mean, type Estimate } from './statistics.ts';

export interface Summary {
  /** Null for the arithmetic mean of all the kernels, which is taken seed by seed. */
  readonly kernel: string | null;
  readonly at: Point['at'];
  readonly scheme: string;
  readonly runs: number;
  /** How many of the runs have no figures, by cause. */
  readonly unfinished: Readonly<Record<string, number>>;
  readonly figures: Readonly<Record<Metric, Estimate>> | null;
}

/** Why a row's figures cannot be used; undefined if they can. */
export function flawOf({ outputMatches, output, stop }: StoredRow): string | undefined {
  if (outputMatches) return undefined;
  if (output === 'different') return 'wrong';
  return output === 'unfinished' && stop ? stop.kind : output;
}

function rowOf({ measurement }: Result, scheme: string): StoredRow | undefined {
  return measurement?.rows.find(({ name }) => name === scheme);
}

function countFlaws(points: readonly Result[], scheme: string): Record<string, number> {
  const flaws = points.flatMap((point) => {
    const row = rowOf(point, scheme);
    if (row) return flawOf(row) ?? [];
    return point.error ? 'failed' : 'not run';
  });
  return Object.fromEntries(groupsOf(flaws, String).map((same) => [same[0], same.length]));
}

export function summarize({ points, seeds, kernels }: Results): Summary[] {
  const estimate = estimator(seeds.length);

  function figuresOf(group: readonly Result[], scheme: string): Record<Metric, Estimate> {
    const bySeed = groupsOf(group, ({ seed }) => seed).map((same) =>
      same.map((point) => rowOf(point, scheme)!),
    );
    const over = (metric: Metric): Estimate =>
      estimate(bySeed.map((rows) => mean(rows.map((row) => row[metric]!))));
    return Object.fromEntries(METRICS.map((metric) => [metric, over(metric)])) as Record<
      Metric,
      Estimate
    >;
  }

  function summaries(group: readonly Result[], kernel: string | null): Summary[] {
    const rows = group.flatMap(({ measurement }) => measurement?.rows ?? []);
    return [...new Set(rows.map(({ name }) => name))].map((scheme) => {
      const unfinished = countFlaws(group, scheme);
      const figures = Object.keys(unfinished).length === 0 ? figuresOf(group, scheme) : null;
      return { kernel, at: group[0].at, scheme, runs: group.length, unfinished, figures };
    });
  }

  const cells = groupsOf(points, ({ kernel, at }) => [kernel, at]);
  const acrossKernels = kernels.length > 1 ? groupsOf(points, ({ at }) => at) : [];
  return [
    ...cells.flatMap((group) => summaries(group, group[0].kernel)),
    ...acrossKernels.flatMap((group) => summaries(group, null)),
  ];
}

/** As in "2 of 5 livelock". */
export function describeUnfinished({ unfinished, runs }: Summary): string {
  return Object.entries(unfinished)
    .map(([cause, count]) => (runs === 1 ? cause : `${count} of ${runs} ${cause}`))
    .join(', ');
}
