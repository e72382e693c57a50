/** Under `--scope program`: how long each row's regions were, and how much its code grew. */

import type { Measurement, Row } from '../experiment/measurement.ts';
import type { RegionLengths } from '../sim/result.ts';
import { grouped, percent } from './table.ts';

interface LengthsDocument extends Omit<RegionLengths, 'instructions'> {
  readonly mean: number;
}

/** Null for a row with no figures, whose regions say nothing of the whole run. */
export function lengthsOf({ figures, stats: { regionLengths } }: Row): LengthsDocument | null {
  if (!figures || !regionLengths?.count) return null;
  const { count, instructions, histogram } = regionLengths;
  return { count, mean: instructions / count, histogram };
}

interface Distribution {
  readonly rows: readonly Row[];
  readonly unit: string;
  /** The ranges of lengths, from the shortest to the longest that occurs. */
  readonly ranges: readonly string[];
  /** For each row, the fraction of its regions in each range. */
  readonly shares: readonly number[][];
}

export function lengthDistribution(measurement: Measurement): Distribution | undefined {
  const rows = measurement.rows.filter(lengthsOf);
  if (rows.length === 0) return undefined;
  const all = rows.map((row) => lengthsOf(row)!);
  const [{ histogram: longest }] = all.toSorted((a, b) => b.histogram.length - a.histogram.length);
  return {
    rows,
    unit: measurement.machine.vliw ? 'bundles' : 'instructions',
    ranges: longest.map(({ from, to }) => [...new Set([from, to])].map(grouped).join('-')),
    shares: all.map(({ histogram, count }) =>
      longest.map((_, k) => (histogram[k]?.count ?? 0) / count),
    ),
  };
}

/** The heading comes first. A column is a row of the measurement. */
export function lengthTable({ rows, unit, ranges, shares }: Distribution): string[][] {
  const share = (fraction: number): string =>
    fraction === 0 ? '-' : fraction < 0.0005 ? '<0.1%' : percent(fraction);
  return [
    ['', ...rows.map(({ name }) => name)],
    ['code size / baseline', ...rows.map(({ codeGrowth }) => codeGrowth?.toFixed(2) ?? '-')],
    ['regions run', ...rows.map((row) => grouped(lengthsOf(row)!.count))],
    [`mean ${unit}`, ...rows.map((row) => lengthsOf(row)!.mean.toFixed(1))],
    ...ranges.flatMap((range, k) =>
      shares.some((each) => each[k] > 0)
        ? [[`  ${range}`, ...shares.map((each) => share(each[k]))]]
        : [],
    ),
  ];
}
