import { expect, test } from 'vitest';
import { load } from '../../compiler/load.ts';
import { measure } from '../../experiment/measure.ts';
import { isDisturbed } from '../../experiment/measurement.ts';
import { loadHardware } from '../../hardware/table.ts';
import { PRESETS } from '../../machine/presets.ts';
import { parseFault } from '../../sim/faults/spec.ts';
import { faultCount } from '../measurement-table.ts';
import { measurePage } from './measure-page.ts';
import { regionCosts } from './region-costs.ts';

const SOURCE =
  'void add(int n, const float *x, float *y) { for (int i = 0; i < n; i++) y[i] += 3 * x[i]; }';

async function measured(target, specs, more = {}) {
  const machine = PRESETS[target];
  const options = { machine, arguments: ['n=2048', 'x=random:2048', 'y=random:2048'], ...more };
  const faults = specs.map((spec) => parseFault(spec));
  const loaded = load([{ name: 'k.c', text: SOURCE }], options);
  return measure(loaded, { ...options, faults, timelines: true, ...(await loadHardware(machine)) });
}

function pictures(measurement) {
  const html = measurePage(measurement, { conditions: [], command: [], warnings: [] });
  const figures = [...html.matchAll(/<h3>(.*?)<\/h3>.*?(<svg.*?<\/svg>)/gs)];
  return { html, svg: Object.fromEntries(figures.map(([, title, svg]) => [title, svg])) };
}

test.each([
  ['vmips', 'loops', ['rename', 'counted']],
  ['vmips', 'program', ['basic']],
  ['vliw', 'loops', ['replay', 'counted']],
  ['pipelined', 'loops', ['history', 'restart']],
])(
  'on %s with regions in %s, timelines and regions agree with the statistics',
  async (target, scope, wanted) => {
    const { rows } = await measured(target, ['random:2500', 'page:0.5'], { scope, rows: wanted });
    const sum = (items, read) => items.reduce((total, item) => total + read(item), 0);
    expect(rows.some(({ timeline }) => timeline.lostCycles > 0)).toBe(true);
    for (const row of rows.filter((each) => each.figures && isDisturbed(each))) {
      const { name, stats, timeline } = row;
      expect(
        sum(timeline.intervals, (at) => at.tlb + at.page + at.interrupt),
        name,
      ).toBe(faultCount(row));
      expect(
        sum(timeline.intervals, (at) => at.restarts),
        name,
      ).toBe(stats.restarts);
      const costs = regionCosts(row);
      for (const { cycles, handlerCycles, lostCycles } of costs) {
        expect(
          Math.min(handlerCycles, lostCycles, cycles - handlerCycles - lostCycles),
          name,
        ).toBeGreaterThanOrEqual(0);
      }
      if (target !== 'pipelined' && scope === 'loops')
        expect(costs.at(-1).lostCycles, name).toBe(0);
    }
  },
);

test('a livelock is named in the page and inside its charts', async () => {
  const { html, svg } = pictures(
    await measured('vmips', ['every:400'], { rows: ['basic'], inputs: 'copy' }),
  );
  expect(html).toMatch(/class="notice error">.*row 'basic': livelock/);
  for (const title of ['Overhead by cause', 'Cycles by scheme', 'Timeline']) {
    expect(svg[title]).toContain('>livelock<');
  }
  expect(svg).not.toHaveProperty('Regions under basic');
});

test('a wrong or corrupted row never looks like a good one', async () => {
  const wrong = pictures(await measured('vmips', [], { rows: ['basic'], exceptions: 'imprecise' }));
  expect(wrong.svg['Overhead by cause']).toMatch(/% WRONG</);
  const drained = pictures(await measured('vliw', ['every:500'], { rows: ['imprecise'] }));
  expect(drained.svg['Overhead by cause']).toContain('>corrupted<');
  expect(drained.html).toMatch(/class="notice note">.*imprecise is corrupted/);
});
