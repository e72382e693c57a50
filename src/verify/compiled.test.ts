import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { build, compile } from '../compiler/compile.ts';
import { readSource } from '../compiler/files.ts';
import { load } from '../compiler/load.ts';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { EXHAUSTIVE, inTurn, ROOT, testPrograms } from '../testing/testdata.ts';
import { verify } from './verify.ts';

const machine = PRESETS.vmips;
const kernel = (name) => [readSource(join(ROOT, `testdata/kernels/${name}.c`))];

const VARIANTS = ['auto', 'counted', 'basic', 'prefetch'].flatMap((markers) =>
  ['auto', 'copy', 'split'].map((inputs) => ({ markers, inputs })),
);

// Stepping is slow, so the usual run verifies only some of the programs, and on vliw only small ones.
describe.each([
  ['vmips', (turn) => turn % 5 === 0],
  ['vliw', (turn) => turn % 14 === 0 && turn < 30],
])('on %s', (target, isPicked) => {
  // On a full TLB, the cold misses of a basic region would take most of the time.
  const machine = configureMachine(PRESETS[target], ['tlb.entries=48']);
  const programs = testPrograms().map((program, turn) => ({ ...program, turn }));
  test.each(programs.filter(({ turn }) => EXHAUSTIVE || isPicked(turn)))(
    '$name is sound',
    ({ path, turn }) => {
      const loaded = load([readSource(path)]);
      const checked = new Set();
      for (const variant of inTurn(VARIANTS, turn)) {
        // Building makes the static check.
        const { assembly, program } = build(loaded, { ...variant, machine });
        if (checked.has(assembly)) continue;
        checked.add(assembly);
        // A seed for each variant spreads the few faults over different places.
        const options = {
          machine,
          checks: ['dynamic', 'injection'],
          budget: 8,
          seed: checked.size,
        };
        const { violations } = verify(program, options);
        const found = violations.map(({ position, message }) => `${position.line}: ${message}`);
        expect(found, JSON.stringify(variant)).toEqual([]);
      }
    },
    900_000,
  );
});

test.each([
  ['input-copies', 'saxpy', ['dynamic', 'injection']],
  ['register-copies', 'copy', ['static', 'injection']],
])('without %s, %s fails the checks %j', (pass, name, checks) => {
  const { program } = compile(kernel(name), { markers: 'basic', disabled: [pass] });
  const { violations } = verify(program, { machine, budget: 60 });
  expect([...new Set(violations.map(({ check }) => check))]).toEqual(checks);
  for (const { position } of violations) expect(position.file.name).toMatch(`${name}.c`);
});

test.each(['basic', 'counted'])('a %s region that spills is sound', (markers) => {
  const names = Array.from({ length: 28 }, (_, k) => `p${k}`);
  const text = `
    int data[28][200], out[200];
    void kernel(int n, int *restrict to, ${names.map((name) => `const int *${name}`)}) {
      for (int i = 0; i < n; i++) to[i] = ${names.map((name) => `${name}[i]`).join(' ^ ')};
    }
    int main(void) {
      for (int k = 0; k < 28 * 200; k++) data[k / 200][k % 200] = k * k;
      kernel(200, out, ${names.map((_, k) => `data[${k}]`)});
    }`;
  const { program, regions } = compile([{ name: 'spills.c', text }], { markers, kernel: 'kernel' });
  expect(regions.some(({ spillBytes }) => spillBytes > 0)).toBe(true);
  const result = verify(program, { machine, kernel: 'kernel', budget: 40 });
  expect(result).toMatchObject({ violations: [], faultPoints: 40 });
});

test('only counted code passes on a smaller TLB than it was compiled for', () => {
  const small = configureMachine(machine, ['tlb.entries=12']);
  const passes = (markers) =>
    verify(compile(kernel('triad'), { markers }).program, { machine: small, budget: 8 }).ok;
  expect([passes('basic'), passes('counted')]).toEqual([false, true]);
});

test('a kernel that is never called does not pass for want of faults', () => {
  const text = 'void k(int *a, int n) { for (int i = 0; i < n; i++) a[i] = 1; } int main(void) {}';
  const { program } = compile([{ name: 'idle.c', text }], { kernel: 'k' });
  expect(() => verify(program, { machine, kernel: 'k' })).toThrow('never called');
});
