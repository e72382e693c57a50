/** A sweep's results as JSON and as CSV. docs/sweeps.md defines the keys and the columns. */

import { METRICS } from '../experiment/sweep/records.ts';
import type { Result, Results, StoredRow } from '../experiment/sweep/records.ts';
import { CONFIDENCE } from '../experiment/sweep/statistics.ts';
import { describeUnfinished, flawOf, type Summary } from '../experiment/sweep/summary.ts';
import { csvTable, type Cell } from './csv.ts';

export const ALL_KERNELS = 'mean of all kernels';

/** A point to a line, which keeps a large file small and still fit for grep and diff. */
export function resultsJson({ points, ...rest }: Results, summaries: readonly Summary[]): string {
  const member = (key: string, text: string): string => `  ${JSON.stringify(key)}: ${text}`;
  const lines = (items: readonly object[]): string =>
    `[${items.map((item) => `\n    ${JSON.stringify(item)}`).join(',')}\n  ]`;
  const head = Object.entries({ schema: 1, ...rest, confidence: CONFIDENCE });
  const members = [
    ...head.map(([key, value]) => member(key, JSON.stringify(value))),
    member('summary', lines(summaries)),
    member('points', lines(points)),
  ];
  return `{\n${members.join(',\n')}\n}\n`;
}

type Columns<T> = Readonly<Record<string, (item: T) => Cell>>;

/** The kernel and the axes come first. An axis that has the name of a column gets `vary.` before it. */
function tableOf<T extends Pick<Summary, 'kernel' | 'at'>>(
  { axes }: Results,
  columns: Columns<T>,
  items: readonly T[],
): string {
  const names = axes.map(({ name }) => (Object.hasOwn(columns, name) ? `vary.${name}` : name));
  const rows = items.map((item) => [
    item.kernel ?? ALL_KERNELS,
    ...axes.map(({ name }) => item.at[name]),
    ...Object.values(columns).map((cell) => cell(item)),
  ]);
  return csvTable([['kernel', ...names, ...Object.keys(columns)], ...rows]);
}

/** A failed point has one line, with no row. */
type Line = Result & { readonly row?: StoredRow };

function rowColumns(...keys: string[]): Columns<Line> {
  return Object.fromEntries(keys.map((key) => [key, ({ row }: Line) => row?.[key] as Cell]));
}

const LINE_COLUMNS: Columns<Line> = {
  seed: ({ seed }) => seed,
  scheme: ({ row }) => row?.name,
  status: ({ row }) => (row ? (flawOf(row) ?? 'ok') : 'failed'),
  ...rowColumns(...METRICS),
  tlbFaults: ({ row }) => row?.faults.tlb,
  pageFaults: ({ row }) => row?.faults.page,
  interrupts: ({ row }) => row?.faults.interrupt,
  ...rowColumns('instructions', 'reexecutedInstructions', 'longestRegionCycles'),
  ...rowColumns('switchBytes', 'bufferBytes', 'worstInterruptLatency', 'codeGrowth'),
  error: ({ error }) => error?.message.split('\n')[0],
  point: ({ id }) => id,
  version: ({ tool }) => tool.version,
  build: ({ tool }) => tool.build,
};

export function resultsCsv(results: Results): string {
  const lines = results.points.flatMap(
    (point): Line[] => point.measurement?.rows.map((row) => ({ ...point, row })) ?? [point],
  );
  return tableOf(results, LINE_COLUMNS, lines);
}

const SUMMARY_COLUMNS: Columns<Summary> = {
  scheme: ({ scheme }) => scheme,
  runs: ({ runs }) => runs,
  status: (summary) => describeUnfinished(summary) || 'ok',
  ...Object.fromEntries(
    METRICS.flatMap((metric) => [
      [metric, ({ figures }: Summary) => figures?.[metric].mean],
      [`${metric}Low`, ({ figures }: Summary) => figures?.[metric].low],
      [`${metric}High`, ({ figures }: Summary) => figures?.[metric].high],
    ]),
  ),
};

export function summaryCsv(results: Results, summaries: readonly Summary[]): string {
  return tableOf(results, SUMMARY_COLUMNS, summaries);
}
