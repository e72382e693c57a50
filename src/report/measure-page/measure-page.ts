/**
 * `measure --html`. A row that is wrong or has no figures says so inside each chart, so that a chart
 * saved for a paper hides nothing that the table shows.
 */

import type { Diagnostic } from '../../diagnostics/errors.ts';
import {
  isDisturbed,
  programCycles,
  type Figures,
  type Measurement,
  type Row,
} from '../../experiment/measurement.ts';
import { barChart, type Series } from '../html/charts.ts';
import { markup, type Content, type Markup } from '../html/markup.ts';
import { diagnostics, figure, gallery, notice, page, section, table } from '../html/page.ts';
import { measurementTitle, rowErrors } from '../measurement.ts';
import {
  excuse,
  faultCount,
  fixedCostName,
  footnotes,
  measurementTable,
  outputMatches,
  trouble,
} from '../measurement-table.ts';
import { lengthDistribution, lengthTable } from '../region-lengths.ts';
import { grouped, percent } from '../table.ts';
import { regionFigures } from './region-costs.ts';
import { timelineChart } from './timeline-chart.ts';

/** Beside a run this many times as long, little can be seen of another. */
const SQUEEZE = 4;

/** The three causes, each in the unit that `scale` gives. */
function causes(
  measurement: Measurement,
  rows: readonly Row[],
  scale: (cycles: number, figures: Figures) => number,
): Series[] {
  const values = (key: keyof Figures): Series['values'] =>
    rows.map(({ figures }) => (figures ? scale(figures[key], figures) : null));
  return [
    { name: fixedCostName(measurement), values: values('markerCycles'), style: 0 },
    { name: 'handlers', values: values('handlerCycles'), style: 1 },
    { name: 're-execution', values: values('reexecutionCycles'), style: 3 },
  ];
}

function notesOf(rows: readonly Row[], total: (figures: Figures) => string): string[] {
  return rows.map((row) => [row.figures && total(row.figures), trouble(row)].join(' ').trim());
}

function reductionFigure(measurement: Measurement): Markup {
  const rows = measurement.rows.filter(isDisturbed);
  const chart = barChart({
    categories: rows.map(({ name }) => name),
    series: causes(measurement, rows, (cycles, figures) => cycles / figures.cycles),
    notes: notesOf(rows, ({ reduction }) => percent(reduction)),
    valueLabel: 'performance reduction',
    format: 'percent',
    stacked: true,
  });
  const caption =
    "The reduction is 1 - baseline cycles / cycles, and each part is its share of the row's cycles. " +
    'Re-execution is the remainder, and is negative where faults leave the cache better off.';
  return figure(chart, 'Overhead by cause', caption);
}

/** Scalar code is often so slow that the other bars would vanish beside it. */
function cyclesFigure(measurement: Measurement): Markup {
  const rows = measurement.rows.filter(({ name }) => name !== 'scalar');
  const work = rows.map(({ figures: f }) =>
    f ? f.cycles - f.markerCycles - f.handlerCycles - f.reexecutionCycles : null,
  );
  const chart = barChart({
    categories: rows.map(({ name }) => name),
    series: [
      { name: 'baseline', values: work, style: 'plain' },
      ...causes(measurement, rows, (cycles) => cycles),
    ],
    notes: notesOf(rows, ({ cycles }) => grouped(cycles)),
    valueLabel: 'cycles',
    stacked: true,
  });
  return figure(chart, 'Cycles by scheme', 'The same causes in cycles, on top of the baseline.');
}

function tableSection(measurement: Measurement): Markup {
  const { headings, cells } = measurementTable(measurement);
  const rows = cells.map((row, k) =>
    outputMatches(measurement.rows[k])
      ? row
      : row.map((cell) => markup`<span class="failed">${cell}</span>`),
  );
  const heading = headings.map(([above, below]) => [above && markup`${above}<br>`, below]);
  const notes = footnotes(measurement).map(
    (note) => markup`<p${note.startsWith(' ') && markup` class="indented"`}>${note}</p>`,
  );
  return section('Figures', table(heading, rows, 1), markup`<div class="notes">${notes}</div>`);
}

/** A slow scheme or a run that never ends would squeeze the others, so those have their own scale. */
function timelineSection(rows: readonly Row[]): Markup {
  const heading = 'Faults, restarts and lost work';
  if (!rows.some((row) => faultCount(row) > 0)) {
    return section(heading, markup`<p>No run had a fault.</p>`);
  }
  const inHardware = rows.filter(({ summary, stats }) => summary && stats.restarts === 0);
  const inSoftware = rows.filter((row) => !inHardware.includes(row));
  const unfinished = rows.filter(({ output }) => output === 'unfinished');
  const finished = inSoftware.filter(({ figures }) => figures);
  const longest = Math.max(...finished.map(programCycles));
  const squeezed = finished.filter((row) => SQUEEZE * programCycles(row) < longest);
  const timeline = (
    title: string,
    group: Row[],
    drawn = group.filter(({ figures }) => figures),
  ): Content => drawn.length > 0 && figure(timelineChart(group, drawn), title);
  return section(
    heading,
    markup`<p class="quiet">A mark stands for one or more events in a short interval. The dark part of a bar is the share of each interval whose work a restart discarded. That can exceed re-execution, since lost work warms the cache and overlaps work that is kept. The clock stands still in handlers, as it does in a fault log.</p>`,
    timeline('Timeline', inSoftware),
    timeline('Timeline of the shorter runs', squeezed),
    timeline('Timeline of the runs that did not finish', unfinished, unfinished),
    timeline('Timeline of the hardware schemes', inHardware),
  );
}

function regionSection(rows: readonly Row[]): Markup {
  const marked = rows.filter(({ figures, stats }) => figures && stats.regions.length > 0);
  const content: Content =
    marked.length === 0
      ? markup`<p>No run that finished entered a marked region.</p>`
      : [
          markup`<p class="quiet">Regions have the numbers that <code>rmark inspect</code> gives them under the same options and <code>--markers</code>. Prefetches count as outside.</p>`,
          regionFigures(marked),
        ];
  return section('Costs by region', content);
}

function lengthSection(measurement: Measurement): Content {
  const distribution = lengthDistribution(measurement);
  if (!distribution) return undefined;
  const { rows, unit, ranges, shares } = distribution;
  const chart = barChart({
    categories: ranges,
    categoryLabel: `${unit} in the region`,
    series: rows.map(({ name }, k) => ({ name, values: shares[k] })),
    valueLabel: 'share of the regions run',
    format: 'percent',
  });
  const [heading, ...cells] = lengthTable(distribution);
  const caption = 'Work that a restart undid is left out. Code size is that of the whole program.';
  return section(
    'Region lengths and code size',
    gallery([figure(chart, 'Region lengths', caption), table(heading, cells, 1)]),
  );
}

interface Context {
  /** The faults and repeats, in words. */
  readonly conditions: readonly string[];
  /** The files and options, as the user would type them. */
  readonly command: readonly string[];
  /** From the compiler. */
  readonly warnings: readonly Diagnostic[];
}

/** The measurement must have been made with `timelines`. */
export function measurePage(measurement: Measurement, context: Context): string {
  const disturbed = measurement.rows.filter(isDisturbed);
  return page({
    title: measurementTitle(measurement),
    subtitle: markup`${context.conditions.join(', ')}<br><code>rmark measure ${context.command.join(' ')}</code>`,
    assets: ['figures.js'],
    body: [
      diagnostics([...rowErrors(measurement), ...measurement.warnings, ...context.warnings]),
      measurement.rows.flatMap((row) => excuse(row) ?? []).map((text) => notice('note', text)),
      section('Overhead', gallery([reductionFigure(measurement), cyclesFigure(measurement)])),
      tableSection(measurement),
      timelineSection(disturbed),
      regionSection(disturbed),
      lengthSection(measurement),
    ],
  });
}
