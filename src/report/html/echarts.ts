/**
 * Draws a chart as plain SVG, with no script, no style sheet and nothing that depends on the charts
 * drawn before it. The library is large, so commands import the pages that use it only on demand.
 */

import { createHash } from 'node:crypto';
import type { EChartsCoreOption } from 'echarts/core';
import {
  BarChart,
  CustomChart,
  GridComponent,
  init,
  LegendPlainComponent,
  LineChart,
  setPlatformAPI,
  SVGRenderer,
  TitleComponent,
  use,
} from './echarts-parts.ts';
import { Markup, markup, printable } from './markup.ts';
import { colourAt, INK, PLAIN } from './palette.ts';

use([BarChart, CustomChart, LineChart, GridComponent, LegendPlainComponent, TitleComponent]);
use(SVGRenderer);

/** At this width and size, text is about 7 points high in one column of a two-column paper. */
export const COLUMN_WIDTH = 480;
export const MARGIN = 8;
export const TEXT = { fontFamily: 'Helvetica, Arial, sans-serif', fontSize: 13, color: INK };

const LEGEND = { rowHeight: 22, itemWidth: 20, itemGap: 10, inset: 5 };

/** Generous, since a reader without Helvetica or Arial gets a wider font. */
export function textWidth(text: string): number {
  const count = (pattern: RegExp): number => text.match(pattern)?.length ?? 0;
  const ems =
    0.63 * text.length - 0.28 * count(/[ ,.:;'()/fijlrt-]/g) + 0.3 * count(/[%mw]|[^ -~]/g);
  return ems * TEXT.fontSize;
}

setPlatformAPI({ measureText: (text) => ({ width: textWidth(text) }) });

interface Axis {
  readonly axisLabel: object;
  readonly [setting: string]: unknown;
}

export type NumberFormat = 'number' | 'percent';

const COMPACT = new Intl.NumberFormat('en', { notation: 'compact', maximumSignificantDigits: 4 });

/** `percent` takes a fraction. Only round numbers are shortened, so 4096 stays as it is. */
export function tickText(value: number, format: NumberFormat = 'number'): string {
  if (format === 'percent') return `${COMPACT.format(100 * value)}%`;
  return value % 100 === 0 ? COMPACT.format(value) : String(Number(value.toPrecision(10)));
}

export function valueAxis(name: string, format?: NumberFormat): Axis {
  return {
    type: 'value',
    name,
    nameLocation: 'middle',
    nameGap: 28,
    nameTextStyle: TEXT,
    axisLabel: { ...TEXT, hideOverlap: true, formatter: (at: number) => tickText(at, format) },
    axisLine: { lineStyle: { color: INK } },
    splitLine: { lineStyle: { color: '#e3e6ea' } },
  };
}

export function categoryAxis(names: readonly string[], name = ''): object {
  return {
    ...valueAxis(name),
    type: 'category',
    data: names,
    axisLabel: { ...TEXT, interval: 0 },
    axisTick: { show: false },
  };
}

/** The legend of these series, and the height that it takes at the top of the chart. */
export function legendFor(
  names: readonly string[],
  width: number,
  icon?: 'rect',
): [object, number] {
  const { rowHeight, itemWidth, itemGap, inset } = LEGEND;
  let [rows, used] = [1, 0];
  for (const name of names) {
    const needs = itemWidth + inset + textWidth(name) + itemGap;
    if (used > 0 && used + needs - itemGap > width - 2 * inset) [rows, used] = [rows + 1, 0];
    used += needs;
  }
  const legend = { top: 2, left: 'center', itemWidth, itemHeight: 12, itemGap, icon, data: names };
  const outline = icon && { itemStyle: { borderWidth: 0.5 } };
  return [{ ...legend, ...outline, textStyle: TEXT, selectedMode: false }, rows * rowHeight + 12];
}

const HATCHINGS = [undefined, Math.PI / 4, undefined, -Math.PI / 4, 0, Math.PI / 2];

/** Outlined, and mostly hatched, so that bars can be told apart without colour. */
export function barStyle(style: number | 'plain'): object {
  const rotation = style === 'plain' ? undefined : HATCHINGS[style % HATCHINGS.length];
  const decal = { rotation, color: '#ffffff', dashArrayX: [1, 0], dashArrayY: [1, 4] };
  return {
    color: style === 'plain' ? PLAIN : colourAt(style),
    borderColor: INK,
    borderWidth: 0.5,
    ...(rotation !== undefined && { decal }),
  };
}

export function drawChart(option: EChartsCoreOption, width: number, height: number): Markup {
  const chart = init(null, null, { renderer: 'svg', ssr: true, width, height });
  try {
    chart.setOption({ animation: false, backgroundColor: '#ffffff', textStyle: TEXT, ...option });
    return tidy(chart.renderToSVGString(), width, height);
  } finally {
    chart.dispose();
  }
}

/** Drops what serves only interaction, and makes the ids follow from the picture alone. */
function tidy(svg: string, width: number, height: number): Markup {
  const inTags = (text: string, change: (tag: string) => string): string =>
    text.replace(/<[^>]*>/g, change);
  const withIds = (text: string, prefix: string): string =>
    inTags(text, (tag) => tag.replace(/(id="|url\(#)zr\d+/g, `$1${prefix}`));
  const inner = printable(svg).replace(/^<svg[^>]*>|<style[^>]*>.*?<\/style>|<\/svg>$/gs, '');
  const plain = inTags(inner, (tag) =>
    tag.replace(/ (class|pointer-events|ecmeta_\w+)="[^"]*"/g, ''),
  );
  const hash = createHash('sha256').update(withIds(plain, '')).digest('hex').slice(0, 8);
  return markup`<svg xmlns="http://www.w3.org/2000/svg" width="${width}" height="${height}" viewBox="0 0 ${width} ${height}">${new Markup(withIds(plain, `c${hash}`))}</svg>`;
}
