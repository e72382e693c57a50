import { expect, test } from 'vitest';
import { load } from '../compiler/load.ts';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { measurementJson, measurementText, rowErrors } from '../report/measurement.ts';
import { runC } from '../testing/run.ts';
import { measure } from './measure.ts';

const TRIPLE =
  'void f(int *restrict y, const int *restrict x, int n) { for (int i = 0; i < n; i++) y[i] = x[i] * 77; }';
const ARGS = ['n=3000', 'x=random:3000', 'y=zeros:3000'];

function measured(...settings) {
  const machine = configureMachine(PRESETS.vliw, settings);
  const loaded = load([{ name: 'k.c', text: TRIPLE }], { arguments: ARGS, machine });
  const faults = [{ kind: 'every', cycles: 1013 }];
  const measurement = measure(loaded, { machine, faults, markers: 'counted' });
  const { rows } = JSON.parse(measurementJson(measurement, {}));
  return { measurement, row: Object.fromEntries(rows.map((row) => [row.name, row])) };
}

test('schemes that cannot cope are shown, and are no errors', () => {
  const { measurement, row } = measured();
  expect(Object.values(row).map(({ name, output }) => `${name} ${output}`)).toEqual([
    'scalar same',
    'baseline same',
    'precise same',
    'imprecise corrupted',
    'deferred impossible',
    'replay same',
    'snapshot same',
    'counted same',
  ]);
  expect(row.imprecise).toMatchObject({ cycles: null, outputMatches: false });
  expect(rowErrors(measurement)).toEqual([]);
  expect(measurement.baseline.pipelinedShare).toBeGreaterThan(0.99);
  expect(measurementText(measurement, [])).toMatch(/latency[^]*not possible[^]*in pipelined loops/);
  const scalar = runC(TRIPLE, {
    arguments: ARGS,
    machine: PRESETS.scalar,
    set: ['tlb.refill=off'],
  });
  expect(row.scalar.cycles).toBe(scalar.stats.cycles);
});

test('deferred interrupts wait for the whole loop, and others for a cache miss at most', () => {
  const { row } = measured('tlb.refill=hardware');
  expect(row.deferred.worstInterruptLatency).toBeGreaterThan(row.baseline.cycles - 1100);
  expect(row.counted.worstInterruptLatency).toBeLessThanOrEqual(2 * 33);
  expect(row.baseline.worstInterruptLatency).toBeNull();
});
