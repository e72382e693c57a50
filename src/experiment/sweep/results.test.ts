import { expect, test } from 'vitest';
import { findingsOf } from '../../report/sweep-findings.ts';
import { resultsCsv, resultsJson, summaryCsv } from '../../report/sweep-tables.ts';
import { METRICS, parseResults } from './records.ts';
import { failedOutcome, partsOf, resultsOf } from './results.ts';
import { summarize } from './summary.ts';

const tool = { version: '0.1.0', build: 'b' };

/** A number stands for every figure of a run, and a word for why it has none. */
function outcomeOf(run) {
  if (run === 'failed') return failedOutcome(tool, 'crash', 'it died');
  const row = {
    name: 'basic',
    ...Object.fromEntries(
      METRICS.map((key) => [key, run === 'livelock' ? null : Number(run) || 1]),
    ),
    faults: { tlb: 0, page: 0, interrupt: 0 },
    outputMatches: typeof run === 'number',
    output: { livelock: 'unfinished', wrong: 'different' }[run] ?? 'same',
    stop: run === 'livelock' ? { kind: run, message: '' } : null,
  };
  const measurement = { rows: [row], warnings: [], machine: { name: 'vmips' } };
  return { tool, inputs: { 'a.h': '1' }, warnings: [], outputHash: '', measurement, error: null };
}

function sweepOf(runsByKernel) {
  const kernels = Object.keys(runsByKernel);
  const seeds = runsByKernel[kernels[0]].map((_, seed) => seed);
  const points = kernels.flatMap((kernel, k) =>
    seeds.map((seed) => ({
      id: `${k}${seed}`,
      kernel,
      at: { cycles: 5 },
      seed,
      command: [],
      stdin: null,
    })),
  );
  const axes = [{ name: 'cycles', values: [5] }];
  const manifest = { title: '', plan: {}, kernels, axes, schemes: null, seeds, charts: [], points };
  const outcomes = new Map(
    points.map(({ id, kernel, seed }) => [id, outcomeOf(runsByKernel[kernel][seed])]),
  );
  return { manifest, outcomes };
}

function resultsFor(runsByKernel) {
  const { manifest, outcomes } = sweepOf(runsByKernel);
  return resultsOf(manifest, outcomes);
}

test('the mean of kernels is taken seed by seed', () => {
  const [first, , both] = summarize(resultsFor({ a: [10, 20, 30], b: [90, 80, 70] }));
  // The standard deviation is 10, and t is 4.303.
  expect(first.figures.cycles.high).toBeCloseTo(20 + (4.303 * 10) / Math.sqrt(3), 2);
  expect(both).toMatchObject({
    kernel: null,
    figures: { cycles: { mean: 50, low: 50, high: 50 } },
  });
});

test.each(['livelock', 'wrong', 'failed'])('one %s run leaves no mean', (cause) => {
  const summaries = summarize(resultsFor({ a: [10, cause, 30], b: [1, 2, 3] }));
  expect(summaries.map(({ figures }) => figures !== null)).toEqual([false, true, false]);
  expect(summaries[0].unfinished).toEqual({ [cause]: 1 });
});

test('a wrong row is an error, while a livelock and a scheme that never ran are warnings', () => {
  const { points } = resultsFor({ a: ['livelock', 'wrong', 'livelock'] });
  expect(findingsOf(points, ['basic', 'history'])).toMatchObject([
    { severity: 'error', where: 'a, cycles 5, seed 1' },
    { severity: 'warning', message: expect.stringContaining("no row 'history'") },
    { severity: 'warning', where: 'a, cycles 5, seed 0 and 1 other point' },
  ]);
});

test('points from other inputs or another tool are not mixed', () => {
  const { manifest, outcomes } = sweepOf({ a: [1, 2] });
  const changed = (changes) => new Map([...outcomes, ['01', { ...outcomeOf(2), ...changes }]]);
  expect(() => resultsOf(manifest, changed({ inputs: { 'a.h': '2' } }))).toThrow(
    /versions of 'a.h'/,
  );
  expect(() => resultsOf(manifest, changed({ inputs: { 'a.h': null } }))).toThrow(
    /versions of 'a.h'/,
  );
  expect(() => resultsOf(manifest, changed({ tool: { ...tool, build: 'c' } }))).toThrow(
    /build b.*build c/,
  );
});

test('results read back as they were, and a missing point stays missing', () => {
  const sweep = sweepOf({ a: [1, 'failed', 3] });
  sweep.outcomes.delete('02');
  const results = resultsOf(sweep.manifest, sweep.outcomes);
  const text = resultsJson(results, summarize(results));
  expect(partsOf(parseResults('r.json', text))).toEqual(sweep);
  expect(() => parseResults('r.json', text.replace('"schema": 1', '"schema": 2'))).toThrow(
    /later version/,
  );
  expect(() => parseResults('r.json', text.replace('"id":"00"', '"id":"../x"'))).toThrow(
    /points.0.id/,
  );
  expect(() => parseResults('r.json', text.slice(0, -9))).toThrow(/cut short/);
});

test('in CSV a name like a formula stays text, and an axis never shares a heading', () => {
  const results = resultsFor({ '=1+1': [4, 'failed'] });
  const [heading, good, bad] = resultsCsv(results).split('\n');
  expect(heading).toMatch(/^kernel,vary\.cycles,seed,scheme,status,cycles,/);
  expect(good).toMatch(/^'=1\+1,5,0,basic,ok,4,/);
  expect(bad).toMatch(/^'=1\+1,5,1,,failed,,.*,it died,/);
  expect(summaryCsv(results, summarize(results))).toMatch(/\n'=1\+1,5,basic,2,1 of 2 failed,,/);
});
