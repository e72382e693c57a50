import { describe, expect, test } from 'vitest';
import { load } from '../compiler/load.ts';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { measurementCsv, measurementJson, measurementText } from '../report/measurement.ts';
import { simulate } from '../sim/simulate.ts';
import { runC } from '../testing/run.ts';
import { faultPlan } from './fault-plan.ts';
import { measure, ProgramStopped } from './measure.ts';

const machine = PRESETS.vmips;
const ADD =
  'void f(int *restrict y, const int *restrict x, int n) { for (int i = 0; i < n; i++) y[i] = x[i] + 1; }';
const ARGS = ['n=8000', 'x=random:8000', 'y=zeros:8000'];

function measureText(text, { name = 'k.c', args = [], kernel, ...options } = {}) {
  const loaded = load([{ name, text }], { arguments: args, kernel });
  const measurement = measure(loaded, { machine, ...options });
  return {
    ...measurement,
    row: Object.fromEntries(measurement.rows.map((row) => [row.name, row])),
  };
}

describe('a streaming kernel', () => {
  const measurement = measureText(ADD, { args: ARGS });
  const { rows, row, baseline, warnings } = measurement;

  test('has every row, each with the right output', () => {
    expect(rows.map(({ name }) => name).join(' ')).toBe(
      'scalar baseline precise serial rename snapshot basic prefetch counted auto',
    );
    expect(rows.map(({ output }) => output)).toEqual(Array(10).fill('same'));
    expect(warnings).toEqual([]);
  });

  test('has the cycles of the same runs made one by one', () => {
    const cycles = (options) => runC(ADD, { arguments: ARGS, ...options }).stats.cycles;
    const noTlb = { set: ['tlb.refill=off'] };
    const base = cycles({ markers: 'none', ...noTlb });
    const scalar = cycles({ machine: PRESETS.scalar, ...noTlb });
    expect(row.scalar.figures.cycles).toBe(scalar);
    expect(row.baseline.figures.cycles).toBe(base);
    expect(row.precise.figures.cycles).toBe(cycles({ markers: 'none' }));
    const { stats, compilation } = runC(ADD, { arguments: ARGS, markers: 'basic' });
    const untranslated = { machine: configureMachine(machine, noTlb.set), kernel: 'f' };
    expect(row.basic.figures).toMatchObject({
      cycles: stats.cycles,
      reduction: 1 - base / stats.cycles,
      markerCycles: simulate(compilation.program, untranslated).stats.cycles - base,
    });
    expect(baseline.speedup).toBe(scalar / base);
  });

  test('splits each overhead exactly', () => {
    for (const { figures } of rows.slice(1)) {
      const { cycles, markerCycles, handlerCycles, reexecutionCycles } = figures;
      expect(markerCycles + handlerCycles + reexecutionCycles).toBe(
        cycles - row.baseline.figures.cycles,
      );
    }
  });

  test('is no faster than 64,000 bytes can cross the channel at 8 a cycle', () => {
    expect(baseline.boundCycles).toBeGreaterThanOrEqual(8000);
    expect(baseline.boundRatio).toBeGreaterThanOrEqual(1);
    expect(baseline.vectorShare).toBeGreaterThan(0.9);
  });

  test('shows what a switch would save, though none occurred', () => {
    const saved = JSON.parse(measurementJson(measurement, {})).rows.map((row) => row.switchBytes);
    const [precise, basic] = [saved[2], saved[6]];
    expect(precise - basic).toBeGreaterThanOrEqual(32 * 64 * 8);
    expect(basic).toBeGreaterThan(0);
  });

  test('keeps a name that starts like a formula as text in CSV', () => {
    const csv = measurementCsv({ ...measurement, machine: { ...machine, name: '=cmd(),"x"' } });
    expect(csv.split('\n')[1]).toMatch(/^scalar,\d+,.*,f,"'=cmd\(\),""x""",+$/);
  });
});

test('a wrong result is reported with its line', () => {
  const faults = [{ kind: 'random', cycles: 300 }];
  const { row } = measureText(ADD, {
    args: ARGS,
    faults,
    markers: 'basic',
    exceptions: 'imprecise',
  });
  expect(row.precise.output).toBe('same');
  expect(row.basic).toMatchObject({
    output: 'different',
    difference: expect.stringContaining('line 1'),
  });
});

test('a row that livelocks has no figures, and the others go on', () => {
  const small = configureMachine(machine, ['tlb.entries=8']);
  const measurement = measureText(ADD, { args: ARGS, machine: small, disabled: ['livelock'] });
  const { basic, counted } = measurement.row;
  expect(basic).toMatchObject({ output: 'unfinished', failure: { kind: 'livelock' } });
  expect(basic.figures).toBeUndefined();
  expect(counted.output).toBe('same');
  expect(measurementText(measurement, [])).toMatch(/^basic +livelock +- /m);
});

test('under --fast-math, a reordered sum is not called wrong', () => {
  const sum =
    'float f(const float *x, int n) { float s = 0; for (int i = 0; i < n; i++) s += x[i]; return s; }';
  const measurement = measureText(sum, { args: ['n=9000', 'x=random:9000'], fastMath: true });
  expect(measurement.reference).toBe('baseline');
  expect(measurement.row.scalar.output).toBe('reordered');
  expect(measurement.rows.map(({ output }) => output)).not.toContain('different');
  expect(measurementText(measurement, [])).toContain('scalar differs only by reordered sums');
});

test('a kernel that stays scalar, or never reaches its vector code, gets a warning', () => {
  const warning = (source, args) => measureText(source, { args }).warnings[0].message;
  const chain = 'void f(int *x) { for (int i = 1; i < 99; i++) x[i] ^= x[i - 1] * 3; }';
  expect(warning(chain, ['x=random:99'])).toContain("no loop of 'f' was vectorised");
  expect(warning(ADD, ['n=0', 'x=zeros:1', 'y=zeros:1'])).toContain('only scalar code ran');
});

test('there is nothing to measure in a kernel that is never called, or a program that crashes', () => {
  expect(() => measureText(`${ADD} int main(void) {}`, { kernel: 'f' })).toThrow('never called');
  expect(() => measureText('int *p; int main(void) { return *p; }')).toThrow(ProgramStopped);
});

test('an array of --arg that is too short is an error, not a measurement', () => {
  const args = ['n=100', 'x=random:100', 'y=zeros:99'];
  expect(() => measureText(ADD, { args })).toThrow('wrote past the 99 elements');
});

test('every row reads the same input, which is read once', () => {
  const pieces = [Buffer.from('4'), Buffer.from('2'), Buffer.alloc(0)];
  const echo =
    '#include <stdio.h>\nint main(void) { int n; scanf("%d", &n); printf("!"); return n; }';
  const { rows, warnings } = measureText(echo, { stdin: () => pieces.shift() });
  expect(rows.map(({ output }) => output)).toEqual(Array(10).fill('same'));
  expect(warnings.at(-1).message).toContain('status 42');
});

test('assembly is measured as it is', () => {
  const text = `.data\nx: .space 512\n.text\nmain: la $t0, x\nrestart_on again\nagain: lv v1, $t0\nvsync\nrestart_off\njr $ra\n`;
  const { rows, row, baseline } = measureText(text, { name: 'k.s' });
  expect(rows.map(({ name }) => name)).toEqual([
    'baseline',
    'precise',
    'serial',
    'rename',
    'snapshot',
    'restart',
  ]);
  expect(row.restart.stats.restarts).toBe(1);
  expect(baseline.speedup).toBeNull();
});

test('the rates of timers add', () => {
  const timers = [
    { kind: 'every', cycles: 3000 },
    { kind: 'switch', cycles: 6000 },
  ];
  expect(faultPlan([...timers, { kind: 'page', fraction: 1 }])).toEqual({
    faultInterval: 2000,
    keepsTlb: false,
  });
  expect(faultPlan([timers[0]])).toEqual({ faultInterval: 3000, keepsTlb: true });
  expect(faultPlan([{ kind: 'at', instruction: 5 }])).toEqual({});
});
