/**
 * The figures for one of a plan's charts: its axis runs along each, with a series for each scheme,
 * and there is one for each kernel and each value of the other axes.
 */

import { groupsOf } from '../experiment/groups.ts';
import { describeCell } from '../experiment/sweep/grid.ts';
import type { Label, Metric, Results } from '../experiment/sweep/records.ts';
import { describeUnfinished, type Summary } from '../experiment/sweep/summary.ts';
import { barChart, lineChart, type Series } from './html/charts.ts';
import { markup, type Content, type Markup } from './html/markup.ts';
import { figure, gallery, section, table } from './html/page.ts';
import { ALL_KERNELS } from './sweep-tables.ts';
import { grouped, percent } from './table.ts';

const NAMES: Readonly<Record<Metric, string>> = {
  cycles: 'Cycles',
  reduction: 'Reduction',
  markerCycles: 'Marker cycles',
  handlerCycles: 'Handler cycles',
  reexecutionCycles: 'Re-execution cycles',
  restarts: 'Restarts',
};

/** More would make a page that nobody reads, and that takes long to draw. */
const MAX_FIGURES = 48;
/** From this ratio of the last value to the first, an axis is logarithmic. */
const WIDE_RANGE = 8;

interface Layout {
  readonly x: string;
  readonly y: Metric;
  readonly labels: readonly Label[];
  /** All on the page, so that each keeps its colour. */
  readonly schemes: readonly string[];
}

function kernelName({ kernel }: Summary): string {
  return kernel ?? ALL_KERNELS;
}

function cellOf(summary: Summary | undefined, y: Metric): Content {
  if (!summary) return '-';
  if (!summary.figures) return markup`<span class="failed">${describeUnfinished(summary)}</span>`;
  const { mean, high } = summary.figures[y];
  const show = (value: number): string =>
    y === 'reduction'
      ? percent(value)
      : grouped(Number(value.toFixed(Math.abs(mean) < 100 ? 1 : 0)));
  return high === null ? show(mean) : `${show(mean)} ± ${show(high - mean)}`;
}

function picture({ x, y, labels }: Layout, series: readonly Series[]): Markup {
  const chart = {
    series,
    valueLabel: NAMES[y],
    format: y === 'reduction' ? 'percent' : undefined,
  } as const;
  const numbers = labels.filter((label) => typeof label === 'number');
  if (numbers.length < labels.length || labels.length === 1) {
    return barChart({ ...chart, categories: labels.map(String), categoryLabel: x });
  }
  const logX = numbers.at(-1)! >= WIDE_RANGE * numbers[0];
  return lineChart({ ...chart, x: numbers, xLabel: x, logX });
}

function figureOf(group: readonly Summary[], layout: Layout): Markup {
  const { x, y, labels } = layout;
  const labelOf = (summary: Summary): Label =>
    x === 'kernel' ? kernelName(summary) : summary.at[x];
  const columns = groupsOf(group, ({ scheme }) => scheme).map((same) => {
    const byLabel = new Map(same.map((summary) => [labelOf(summary), summary]));
    return { name: same[0].scheme, cells: labels.map((label) => byLabel.get(label)) };
  });
  const series = columns.map(({ name, cells }): Series => {
    const estimates = cells.map((summary) => summary?.figures?.[y]);
    // In the legend, so that a saved picture cannot pass a gap off as nothing.
    const causes = new Set(cells.flatMap((summary) => Object.keys(summary?.unfinished ?? {})));
    return {
      name: causes.size > 0 ? `${name} (gaps: ${[...causes].join(', ')})` : name,
      style: layout.schemes.indexOf(name),
      values: estimates.map((each) => each?.mean ?? null),
      intervals: estimates.map((each) =>
        each && each.low !== each.high ? [each.low!, each.high!] : null,
      ),
    };
  });

  const gaps = columns.flatMap(({ name, cells }) => {
    const flawed = cells.filter((each) => each !== undefined).filter(({ figures }) => !figures);
    const places = flawed.map((summary) => `${labelOf(summary)} (${describeUnfinished(summary)})`);
    return places.length > 0 ? [`${name} at ${places.join(', ')}`] : [];
  });
  const rows = labels.map((label, k) => [
    String(label),
    ...columns.map(({ cells }) => cellOf(cells[k], y)),
  ]);
  const caption = markup`${gaps.length > 0 && markup`<p><span class="failed">No figure:</span> ${gaps.join('; ')}.</p>`}
<details><summary>Numbers</summary>${table([x, ...columns.map(({ name }) => name)], rows, 1)}</details>`;
  const others = Object.fromEntries(Object.entries(group[0].at).filter(([axis]) => axis !== x));
  const title = describeCell(x === 'kernel' ? 'all kernels' : kernelName(group[0]), others);
  return figure(picture(layout, series), title, caption);
}

function labelsOf({ axes, kernels }: Results, x: string, withMean: boolean): Label[] {
  if (x === 'kernel') return [...kernels, ...(withMean && kernels.length > 1 ? [ALL_KERNELS] : [])];
  const values = axes.find(({ name }) => name === x)?.values ?? [];
  return values.every((value) => typeof value === 'number')
    ? values.toSorted((a, b) => a - b)
    : values;
}

/** The scalar row would dwarf the rest, and the baseline has only cycles to show. */
function isCharted(scheme: string, y: Metric, { schemes }: Results): boolean {
  if (schemes?.includes(scheme)) return true;
  if (scheme === 'baseline') return y === 'cycles';
  return !schemes && scheme !== 'scalar';
}

function chartSection(
  results: Results,
  summaries: readonly Summary[],
  x: string,
  y: Metric,
): Markup {
  // A mean of counts over kernels would be little more than the longest kernel's.
  const withMean = y === 'reduction';
  const shown = summaries.filter(
    ({ scheme, kernel }) => isCharted(scheme, y, results) && (withMean || kernel !== null),
  );
  const names = new Set(summaries.map(({ scheme }) => scheme));
  const last = (scheme: string): number => Number(!isCharted(scheme, 'reduction', results));
  const schemes = [...names].sort((a, b) => last(a) - last(b));
  const layout = { x, y, labels: labelsOf(results, x, withMean), schemes };
  const groups = groupsOf(shown, ({ kernel, at }) => ({ ...at, kernel, [x]: null }));
  groups.sort(([a], [b]) => Number(b.kernel === null) - Number(a.kernel === null));
  return section(
    `${NAMES[y]} by ${x}`,
    groups.length === 0 && markup`<p>No point has figures for these schemes.</p>`,
    groups.length > MAX_FIGURES &&
      markup`<p>These are the first ${MAX_FIGURES} of ${groups.length} charts. <code>summary.csv</code> has the numbers of all.</p>`,
    gallery(groups.slice(0, MAX_FIGURES).map((group) => figureOf(group, layout))),
  );
}

export function chartSections(results: Results, summaries: readonly Summary[]): Markup[] {
  return results.charts
    .filter(({ y }) => Object.hasOwn(NAMES, y))
    .map(({ x, y }) => chartSection(results, summaries, x, y as Metric));
}
