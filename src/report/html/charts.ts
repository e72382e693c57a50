/**
 * Bar and line charts fit for a paper. Series differ in hatching, dash or symbol as well as in
 * colour. Value axes include 0, and a missing value is a gap, never a 0.
 */

import {
  barStyle,
  categoryAxis,
  COLUMN_WIDTH,
  drawChart,
  legendFor,
  MARGIN,
  TEXT,
  textWidth,
  tickText,
  valueAxis,
  type NumberFormat,
} from './echarts.ts';
import type { Markup } from './markup.ts';
import { colourAt, INK } from './palette.ts';

export interface Series {
  readonly name: string;
  /** One for each category or x. */
  readonly values: readonly (number | null)[];
  /** The ends of each value's confidence interval. Stacked bars show none. */
  readonly intervals?: readonly (readonly [number, number] | null)[];
  /** Picks the colour and the pattern; by default the place among the series. `plain` is grey. */
  readonly style?: number | 'plain';
}

interface Chart {
  readonly series: readonly Series[];
  readonly valueLabel: string;
  readonly format?: NumberFormat;
}

interface BarChart extends Chart {
  readonly categories: readonly string[];
  readonly categoryLabel?: string;
  readonly stacked?: boolean;
  /** Written after each category's bars: a total, or why there are none. */
  readonly notes?: readonly string[];
}

interface LineChart extends Chart {
  /** Numbers in increasing order, or names, which are spaced evenly. */
  readonly x: readonly (number | string)[];
  readonly xLabel: string;
  readonly logX?: boolean;
}

const AXIS_HEIGHT = 50;
const BAR = { alone: 18, grouped: 12, gap: 10 };
const LONGEST_LABEL = 28;
const CAP = 3;
const SYMBOLS = ['circle', 'rect', 'triangle', 'diamond', 'emptyCircle', 'emptyRect'];
const DASHES = ['solid', [6, 3], [2, 2], [8, 3, 2, 3]];

function namesOf(series: readonly Series[]): string[] {
  return series.map(({ name }) => name);
}

/** `shift` moves bars' whiskers from the middle of the category to their own bar. */
function whiskers(
  { intervals = [] }: Series,
  places: readonly number[],
  stroke: string,
  shift?: number,
): object {
  const sideways = shift !== undefined;
  const data = intervals.flatMap((ends, k) => (ends ? [[places[k], ...ends]] : []));
  const renderItem = (
    { dataIndex }: { dataIndex: number },
    { coord }: { coord(point: number[]): number[] },
  ): object => {
    const [place, ...ends] = data[dataIndex];
    const [low, high] = ends.map((end) => coord(sideways ? [end, place] : [place, end]));
    const points = [low, high].flatMap(([x, y], end) =>
      (end === 0 ? [-CAP, CAP, 0] : [0, -CAP, CAP]).map((across) =>
        sideways ? [x, y + shift + across] : [x + across, y],
      ),
    );
    return { type: 'polyline', shape: { points }, style: { stroke, fill: 'none', lineWidth: 1 } };
  };
  const encode = sideways ? { y: 0, x: [1, 2] } : { x: 0, y: [1, 2] };
  return { type: 'custom', data, encode, renderItem, z: 5 };
}

/** Sets each note just past the furthest that its category's bars reach. */
function noteSeries({ series, stacked, notes = [] }: BarChart): object {
  const end = (k: number): number =>
    series.reduce((most, { values, intervals }) => {
      const value = Math.max(0, values[k] ?? 0);
      return stacked ? most + value : Math.max(most, value, intervals?.[k]?.[1] ?? 0);
    }, 0);
  const renderItem = (
    { dataIndex }: { dataIndex: number },
    { coord }: { coord(point: number[]): number[] },
  ): object => {
    const [x, y] = coord([end(dataIndex), dataIndex]);
    const { fontFamily, fontSize } = TEXT;
    const style = { fontFamily, fontSize, fill: INK, verticalAlign: 'middle' };
    return { type: 'text', x: x + 5, y, style: { ...style, text: notes[dataIndex] } };
  };
  const data = notes.map((_, k) => [end(k), k]);
  return { type: 'custom', data, renderItem, clip: false };
}

/** The end of a long name is kept, since paths and settings differ there. */
function shortened(label: string): string {
  return label.length > LONGEST_LABEL ? `…${label.slice(1 - LONGEST_LABEL)}` : label;
}

/** A small negative part gets the room that it needs, and not a whole step of the axis. */
function tightAxis({ valueLabel, format }: BarChart): object {
  const axis = valueAxis(valueLabel, format);
  let edge: number | null = null;
  return {
    ...axis,
    splitNumber: 4,
    min: ({ min, max }: Record<string, number>) =>
      (edge = min < 0 && min > -max / 8 ? min - max / 50 : null),
    axisLabel: {
      ...axis.axisLabel,
      formatter: (at: number) => (edge !== null && at < 0 ? '' : tickText(at, format)),
    },
  };
}

/** The bars lie on their side, so that any number of categories keep readable names. */
export function barChart(chart: BarChart): Markup {
  const { categories, series, stacked = false, notes = [] } = chart;
  const abreast = stacked ? 1 : series.length;
  const barWidth = abreast === 1 ? BAR.alone : BAR.grouped;
  const [legend, top] =
    series.length > 1 ? legendFor(namesOf(series), COLUMN_WIDTH, 'rect') : [undefined, MARGIN];
  const places = categories.map((_, k) => k);
  const bars = series.map(({ name, values, style }, k) => ({
    type: 'bar',
    name,
    // In a stack, the outline of an empty part would look like a small one.
    data: stacked ? values.map((value) => value || null) : values,
    stack: stacked ? 'all' : undefined,
    barWidth,
    barGap: 0,
    itemStyle: barStyle(style ?? k),
  }));
  const ranges = stacked
    ? []
    : series.map((each, k) => whiskers(each, places, INK, (k - (abreast - 1) / 2) * barWidth));
  const right = notes
    .filter((_, k) => series.some(({ values }) => values[k] !== null))
    .reduce((most, note) => Math.max(most, MARGIN + textWidth(note)), 3 * MARGIN);
  const option = {
    legend,
    grid: { top, right, left: MARGIN, bottom: AXIS_HEIGHT },
    xAxis: tightAxis(chart),
    yAxis: { ...categoryAxis(categories.map(shortened), chart.categoryLabel), inverse: true },
    series: [...bars, ...ranges, noteSeries(chart)],
  };
  const height = top + categories.length * (abreast * barWidth + BAR.gap) + AXIS_HEIGHT;
  return drawChart(option, COLUMN_WIDTH, height);
}

export function lineChart({ x, xLabel, logX, series, valueLabel, format }: LineChart): Markup {
  const [legend, top] = legendFor(namesOf(series), COLUMN_WIDTH);
  const scale = logX && Number(x[0]) > 0 ? Math.log2 : Number;
  const places = x.every((at) => typeof at === 'number') ? x.map(scale) : x.map((_, k) => k);
  const padding = (places.at(-1)! - places[0]) / 25 || 1;
  const lines = series.flatMap((each, k) => {
    const { name, values } = each;
    const style = typeof each.style === 'number' ? each.style : k;
    const line = {
      type: 'line',
      name,
      data: values.map((value, at) => [places[at], value]),
      color: colourAt(style),
      symbol: SYMBOLS[style % SYMBOLS.length],
      symbolSize: 8,
      showAllSymbol: true,
      lineStyle: { width: 1.75, type: DASHES[style % DASHES.length] },
    };
    return [line, whiskers(each, places, line.color)];
  });
  const ticks = x.map((at) => (typeof at === 'number' ? tickText(at) : at));
  const formatter = (place: number): string => ticks[places.indexOf(place)];
  const option = {
    legend,
    grid: { top, right: 2 * MARGIN, left: MARGIN, bottom: AXIS_HEIGHT },
    xAxis: {
      ...valueAxis(xLabel),
      min: places[0] - padding,
      max: places.at(-1)! + padding,
      axisLabel: { ...TEXT, hideOverlap: true, customValues: places, formatter },
      axisLine: { onZero: false, lineStyle: { color: INK } },
      axisTick: { show: true, customValues: places },
      splitLine: { show: false },
    },
    yAxis: {
      ...valueAxis(valueLabel, format),
      axisLine: { show: false },
      axisTick: { show: false },
    },
    series: lines,
  };
  return drawChart(option, COLUMN_WIDTH, top + 280);
}
