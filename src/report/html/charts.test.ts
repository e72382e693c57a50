import { expect, test } from 'vitest';
import { barChart, lineChart } from './charts.ts';
import { markup } from './markup.ts';

const HOSTILE = '</svg><script>"&\0';

test('markup escapes text, and only text', () => {
  expect(markup`<p title="${'"'}">${['<', markup`<br>`, 0, false, null, '&\0']}</p>`.text).toBe(
    '<p title="&quot;">&lt;<br>0&amp;\uFFFD</p>',
  );
});

test('bars are as long as their values, and a missing value has none', () => {
  const { text } = barChart({
    categories: ['a', 'b', 'c'],
    series: [{ name: 'only', values: [10, null, 40], style: 0 }],
    valueLabel: 'cycles',
  });
  const lengths = [...text.matchAll(/d="M[\d. ]+l([\d.]+) 0[^"]*" fill="#0072b2"/g)];
  expect(lengths).toHaveLength(2);
  expect(lengths[1][1] / lengths[0][1]).toBeCloseTo(4, 1);
});

test('a whisker spans its interval, on an axis that reaches it', () => {
  const { text } = lineChart({
    x: [1, 2],
    xLabel: 'x',
    valueLabel: 'y',
    series: [
      {
        name: 's',
        values: [1, 2],
        intervals: [
          [0, 10],
          [1, 3],
        ],
      },
    ],
  });
  const heights = [...text.matchAll(/<polyline points="([^"]*)"/g)].map(([, points]) => {
    const ys = points.split(' ').filter((_, k) => k % 2 === 1);
    return Math.max(...ys) - Math.min(...ys);
  });
  expect(heights[0] / heights[1]).toBeCloseTo(5, 1);
  expect(text).toContain('>10</text>');
});

test('a chart is plain SVG, the same each time, whatever its names', () => {
  const series = [HOSTILE, 'b'].map((name) => ({ name, values: [1] }));
  const draw = () =>
    barChart({ categories: [HOSTILE], notes: [HOSTILE], series, valueLabel: HOSTILE }).text;
  const svg = draw();
  expect(draw()).toBe(svg);
  expect(svg.match(/<\/svg>/g)).toHaveLength(1);
  expect(svg).not.toMatch(/<script|<style|\0| class=/);
  expect(svg.match(/&lt;script&gt;/g)).toHaveLength(4);
});
