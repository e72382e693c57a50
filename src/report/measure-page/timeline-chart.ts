/**
 * Faults, restarts and lost work over time, a lane for each row. A kind of event has its own line in
 * every lane, so none is told by colour alone.
 */

import { programCycles, type Row } from '../../experiment/measurement.ts';
import type { Interval } from '../../experiment/timeline.ts';
import {
  categoryAxis,
  drawChart,
  legendFor,
  MARGIN,
  TEXT,
  textWidth,
  valueAxis,
} from '../html/echarts.ts';
import type { Markup } from '../html/markup.ts';
import { COLOURS, INK, PLAIN } from '../html/palette.ts';
import { faultCount, trouble } from '../measurement-table.ts';
import { counted, percent } from '../table.ts';

const WIDTH = 1040;
const HEIGHTS = { mark: 7, run: 16, gap: 14, axis: 50 };
const MARK_WIDTH = 1.4;
const KEPT = { name: 'work kept', colour: PLAIN };
const LOST = { name: 'work lost', colour: '#a33c00' };

const MARKS = [
  { key: 'tlb', name: 'TLB miss', colour: COLOURS.blue },
  { key: 'page', name: 'page fault', colour: COLOURS.green },
  { key: 'interrupt', name: 'interrupt', colour: COLOURS.orange },
  { key: 'restarts', name: 'restart', colour: INK },
] as const;

type Box = [left: number, top: number, right: number, bottom: number];

/** Boxes come from left to right. Those that touch and match are joined. */
function shape(boxes: readonly Box[], fill: string): object[] {
  const joined: Box[] = [];
  for (const box of boxes.map((each) => each.map((at) => Math.round(10 * at) / 10) as Box)) {
    const last = joined.at(-1);
    if (last && box[0] <= last[2] && box[1] === last[1]) last[2] = box[2];
    else joined.push(box);
  }
  const pathData = joined.map(([l, t, r, b]) => `M${l} ${t}H${r}V${b}H${l}Z`).join('');
  return pathData === '' ? [] : [{ type: 'path', shape: { pathData }, style: { fill } }];
}

function totals(row: Row): string[] {
  const { stats, timeline } = row;
  const lost = stats.restarts > 0 && `${percent(timeline!.lostCycles / programCycles(row))} lost`;
  return [
    `${counted(faultCount(row), 'fault')}, ${counted(stats.restarts, 'restart')}`,
    [lost, trouble(row)].filter((part) => part).join(', '),
  ].filter((line) => line);
}

/** Every row has a timeline. Those that are not `drawn` get only a word on what became of them. */
export function timelineChart(rows: readonly Row[], drawn: readonly Row[]): Markup {
  const span = Math.max(1, ...drawn.map(programCycles));
  const labels = rows.map((row) => (drawn.includes(row) ? totals(row) : [trouble(row)!]));
  const marks = MARKS.filter(({ key }) =>
    drawn.some(({ timeline }) => timeline!.intervals.some((interval) => interval[key] > 0)),
  );
  const markSpace = marks.length * (HEIGHTS.mark + 1);
  const laneHeight = Math.max(36, markSpace + HEIGHTS.run + HEIGHTS.gap);

  function lane(row: Row, xOf: (cycle: number) => number, middle: number): object[] {
    const { intervals, intervalCycles } = row.timeline!;
    const end = programCycles(row);
    const top = middle - (markSpace + HEIGHTS.run) / 2;
    const bottom = top + markSpace + HEIGHTS.run;
    const each = (box: (interval: Interval, from: number, to: number) => Box | false): Box[] =>
      intervals.flatMap((interval, k) => {
        const from = k * intervalCycles;
        const made = from <= end && box(interval, from, Math.min(end, from + intervalCycles));
        return made ? [made] : [];
      });
    const lost = each(({ lostCycles }, from, to) => {
      const share = Math.min(1, lostCycles / Math.max(1, to - from));
      return share > 0 && [xOf(from), bottom - share * HEIGHTS.run, xOf(to), bottom];
    });
    return [
      ...shape([[xOf(0), bottom - HEIGHTS.run, xOf(end), bottom]], KEPT.colour),
      ...shape(lost, LOST.colour),
      ...marks.flatMap(({ key, colour }, line) => {
        const y = top + line * (HEIGHTS.mark + 1);
        const ticks = each((interval, from, to) => {
          const x = xOf((from + to) / 2) - MARK_WIDTH / 2;
          return interval[key] > 0 && [x, y, x + MARK_WIDTH, y + HEIGHTS.mark];
        });
        return shape(ticks, colour);
      }),
    ];
  }

  const renderItem = (
    { dataIndex }: { dataIndex: number },
    { coord }: { coord(point: number[]): number[] },
  ): object => {
    const row = rows[dataIndex];
    const [right, middle] = coord([span, dataIndex]);
    const xOf = (cycle: number): number => coord([cycle, dataIndex])[0];
    const style = { ...TEXT, fill: INK, verticalAlign: 'middle', lineHeight: 16 };
    const label = {
      type: 'text',
      x: (drawn.includes(row) ? right : xOf(0)) + 12,
      y: middle,
      style: { ...style, text: labels[dataIndex].join('\n') },
    };
    return {
      type: 'group',
      children: [...(drawn.includes(row) ? lane(row, xOf, middle) : []), label],
    };
  };

  const keys = [...marks, ...(drawn.some(({ stats }) => stats.restarts > 0) ? [KEPT, LOST] : [])];
  const [legend, top] = legendFor(
    keys.map(({ name }) => name),
    WIDTH,
    'rect',
  );
  const right = Math.max(...labels.flat().map(textWidth)) + 12 + MARGIN;
  const xAxis = valueAxis('cycles outside handlers');
  const option = {
    legend,
    grid: { top, right, left: MARGIN, bottom: HEIGHTS.axis },
    xAxis: { ...xAxis, min: 0, max: span, axisLabel: { ...xAxis.axisLabel, showMaxLabel: false } },
    yAxis: { ...categoryAxis(rows.map(({ name }) => name)), inverse: true },
    series: [
      ...keys.map(({ name, colour }) => ({ type: 'bar', name, color: colour, data: [] })),
      { type: 'custom', data: rows.map((_, k) => [0, k]), renderItem, clip: false },
    ],
  };
  return drawChart(option, WIDTH, top + rows.length * laneHeight + HEIGHTS.axis);
}
