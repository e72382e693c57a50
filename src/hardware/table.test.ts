import { describe, expect, test } from 'vitest';
import example from '../../examples/plugins/hold-accesses.mjs';
import { load } from '../compiler/load.ts';
import { measure } from '../experiment/measure.ts';
import { configureMachine, parseMachineFile } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { mechanismProblem } from './plugin.ts';
import { loadHardware } from './table.ts';
import { coreWith, simulatorFor } from './test-core.ts';

const SCALE =
  'void f(float *restrict y, const float *restrict x, int n) { for (int i = 0; i < n; i++) y[i] = (x[i] * 3 + 1) * x[i]; }';
// The pointer's increment overtakes the add, so an imprecise fault skips elements.
const SUM =
  'float f(float *y, const float *x, int n) { float s = 0; for (int i = 0; i < n; i++) s += x[i]; return s; }';

async function measured(machine, { mechanisms, ...options } = {}) {
  const args = ['n=320', 'x=random:320', 'y=zeros:320'];
  const loaded = load([{ name: 'k.c', text: machine.pipeline ? SUM : SCALE }], {
    arguments: args,
    machine,
  });
  const faults = [{ kind: 'every', cycles: 397 }];
  const hardware = await loadHardware(machine, mechanisms);
  const { rows } = measure(loaded, { machine, faults, ...options, ...hardware });
  return Object.fromEntries(rows.map((row) => [row.name, row]));
}

test.each([
  ['reorder', PRESETS.vmips, /'vmips' has none; try --target pipelined/],
  ['serial', coreWith(), /needs a vector unit/],
  ['snapshot', PRESETS.scalar, /try --target vliw or vmips/],
  ['histroy', coreWith(), /did you mean 'history'/],
  ['in-order', coreWith('issue=scoreboard'), /result shift register/],
  ['history', coreWith('issue=tomasulo'), /may not have been computed/],
  ['checkpoint', coreWith('issue=ruu'), /itself a reorder buffer/],
  ['imprecise', coreWith('issue=tomasulo predictBranches=true'), /no commit stage/],
  ['restart', coreWith(), /--scope program/],
])('%s is refused where it makes no sense: %#', (exceptions, machine, reason) => {
  expect(() => simulatorFor('nop', { machine, exceptions })).toThrow(reason);
});

test('only a pipelined machine loads the core', async () => {
  expect((await loadHardware(PRESETS.vmips)).core).toBeUndefined();
  expect((await loadHardware(PRESETS.pipelined)).core).toBeDefined();
});

test("the core's parameters are checked", () => {
  expect(() => coreWith('issue=ooo')).toThrow(/must be in-order, scoreboard, .* or ruu/);
  expect(() => coreWith('entries=0')).toThrow(/from 1 to 256/);
  expect(() => coreWith('predictBranches=true')).toThrow(/unless pipeline.issue is tomasulo/);
  expect(() => configureMachine(PRESETS.vmips, ['pipeline.entries=4'])).toThrow(/no pipelined/);
});

test('a machine file may leave out the sizes of rename', () => {
  const vector = { ...PRESETS.vmips.vector, rename: undefined };
  const text = JSON.stringify({ schema: 1, ...PRESETS.vmips, vector });
  expect(parseMachineFile({ name: 'old.json', text })).toEqual(PRESETS.vmips);
});

describe('measure', () => {
  test('lists every scheme of the pipelined core, with its costs', async () => {
    const row = await measured(coreWith());
    expect(Object.keys(row).join(' ')).toBe(
      'scalar baseline precise imprecise in-order reorder reorder-bypass history future checkpoint restart',
    );
    expect(Object.values(row).filter(({ output }) => output !== 'same')).toMatchObject([
      { name: 'imprecise', output: 'corrupted' },
    ]);
    const bytes = ['precise', 'reorder', 'future'].map((name) => row[name].bufferBytes);
    expect(bytes).toEqual([null, 8 * 17, 8 * 17 + 66 * 4]);
    expect(row.restart.stats.restarts).toBeGreaterThan(0);
    const withBarriers = row.baseline.figures.cycles + row.restart.figures.markerCycles;
    expect(row.restart.ownBaselineCycles).toBeLessThanOrEqual(withBarriers);
  });

  test('leaves out what does not fit the issue policy, or was not asked for', async () => {
    const row = await measured(coreWith('issue=ruu'), { rows: ['history', 'future'] });
    expect(Object.keys(row)).toEqual(['scalar', 'baseline', 'precise', 'future']);
    await expect(measured(coreWith(), { rows: ['futur'] })).rejects.toThrow("mean 'future'");
  });
});

describe("a user's mechanism", () => {
  const [mechanism] = example.mechanisms;

  test('joins the table, and gets a row', async () => {
    expect(mechanismProblem(mechanism, [])).toBeUndefined();
    const rows = ['serial', 'hold-accesses'];
    const row = await measured(PRESETS.vmips, { mechanisms: [mechanism], rows });
    const [ideal, own, serial] = ['precise', 'hold-accesses', 'serial'].map((name) => row[name]);
    expect(own).toMatchObject({ output: 'same', bufferBytes: 4 });
    expect(own.figures.cycles).toBeGreaterThan(ideal.figures.cycles);
    expect(own.figures.cycles).toBeLessThan(serial.figures.cycles);
  });

  test('can be a recovery scheme of the pipelined core, and is caught if it is not precise', async () => {
    const scheme = (name, ordered) => ({
      ...mechanism,
      name,
      machines: ['pipelined'],
      join: () => ({
        recovery: ({ registers }) => ({
          ordered,
          read: (register) => registers[register],
          write: (instruction) => instruction.writeTo(registers),
        }),
      }),
    });
    const mechanisms = [scheme('patient', 'all'), scheme('careless', undefined)];
    const rows = ['in-order', 'patient', 'careless'];
    const row = await measured(coreWith(), { mechanisms, rows, maxCycles: 1e7 });
    expect(row.patient.figures).toEqual(row['in-order'].figures);
    expect(row.careless.output).not.toBe('same');
  });

  test('needs a recovery that works, on a pipelined core', () => {
    const run = (recovery) => {
      const mechanisms = [{ ...mechanism, machines: ['pipelined'], join: () => ({ recovery }) }];
      const options = { machine: coreWith(), exceptions: mechanism.name, mechanisms };
      return simulatorFor('nop', options).run();
    };
    expect(() => run(() => ({}))).toThrow('read and write');
    expect(run(() => ({ read() {}, write() {}, admits: () => false })).stop.kind).toBe('deadlock');
  });

  test.each([
    [null, /must be an object/],
    [{ ...mechanism, name: 'My Buffer' }, /lower-case/],
    [{ ...mechanism, name: 'serial' }, /is taken/],
    [{ ...mechanism, name: 'auto' }, /is taken/],
    [{ ...mechanism, machines: ['vmips'] }, /some of scalar, vector/],
    [{ ...mechanism, join: undefined }, /a function join/],
  ])('is checked: %#', (value, problem) => {
    expect(mechanismProblem(value, [])).toMatch(problem);
  });

  test.each([
    [{ join: (run) => ({ afterVector: () => run.charge(NaN) }) }, 'charge NaN'],
    [{ join: () => ({ enterHandler: () => 'soon' }) }, 'a delay of soon'],
    [{ savedBytes: () => undefined }, 'savedBytes'],
  ])('may not spoil the figures: %#', (changes, message) => {
    const mechanisms = [{ ...mechanism, ...changes }];
    const options = { machine: PRESETS.vmips, exceptions: mechanism.name, mechanisms };
    expect(() => simulatorFor('addvv.d v1, v2, v3', options).run()).toThrow(message);
  });
});
