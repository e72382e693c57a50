import { expect, test } from 'vitest';
import { SharedStages } from '../../passes/shared-stages.ts';
import { printModule } from '../ir/print.ts';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { runC, runFiles } from '../testing/run.ts';
import { build, compile } from './compile.ts';
import { load } from './load.ts';

const file = (name, text) => ({ name, text });
const MAIN = file(
  'main.c',
  '#include <stdio.h>\nint add(int, int);\nint main(void) { printf("%d\\n", add(40, 2)); return 3; }',
);
const ADD = file('add.c', 'int add(int a, int b) { return a + b; }');
const asIr = (files) => file('program.ir', printModule(compile(files).module));

test.each([
  ['two C files', () => [MAIN, ADD]],
  [
    'C and assembly',
    () => [MAIN, file('add.s', '.globl add_\nadd_: addu $v0, $a0, $a1\njr $ra\n')],
  ],
  ['C and IR', () => [MAIN, asIr([ADD])]],
  ['its own IR', () => [asIr([MAIN, ADD])]],
  ['its own assembly', () => [file('program.s', compile([MAIN, ADD]).assembly)]],
])('runs %s', (_, files) => {
  const { output, stop } = runFiles(files());
  expect(output).toBe('42\n');
  expect(stop).toEqual({ kind: 'exit', status: 3 });
});

test.each(['auto', 'basic', 'none'])(
  'IR that was vectorised with %s markers runs as it is',
  (markers) => {
    const source = `int x[999];
    int main(void) { for (int i = 0; i < 999; i++) x[i] += i; return x[998] - x[900]; }`;
    const ir = file('vector.ir', printModule(compile([file('k.c', source)], { markers }).module));
    const { stop, stats, compilation } = runFiles([ir], { faults: ['at:40'] });
    expect(stop).toEqual({ kind: 'exit', status: 98 });
    expect(stats.vectorInstructions).toBeGreaterThan(0);
    expect(compilation.warnings[0].message).toContain('already vectorised');
  },
);

test('assembly may hold main and call C', () => {
  const start = 'main: li $a0, 5\nli $a1, 6\njal add_\nmove $a0, $v0\nli $v0, 17\nsyscall\n';
  expect(runFiles([file('start.s', start), ADD]).stop).toEqual({ kind: 'exit', status: 11 });
});

test('only the library code that is used is compiled', () => {
  const names = (files) =>
    compile(files, { optimize: false }).module.functions.map(({ name }) => name);
  expect(names([ADD])).toEqual(['add']);
  expect(names([MAIN, ADD])).toContain('printf');
  expect(names([MAIN, ADD])).not.toContain('malloc');
});

test('a static kernel is kept and called, where it would have been inlined', () => {
  const source = 'static int sub(int n) { return n - 1; } int main(void) { return sub(sub(9)); }';
  const { stop, stats } = runC(source, { kernel: 'sub' });
  expect(stop).toEqual({ kind: 'exit', status: 7 });
  expect(stats.kernelCalls).toBe(2);
});

test.each([
  [[ADD], { kernel: 'ad' }, "no function 'ad'; did you mean 'add'?"],
  [
    [file('a.c', 'static void f(void) {}'), file('b.c', 'static void f(void) {}')],
    { kernel: 'f' },
    'several static functions',
  ],
  [[file('notes.txt', '')], {}, "cannot tell the language of 'notes.txt'"],
])('refuses case %#', (files, options, message) => {
  expect(() => compile(files, options)).toThrow(message);
});

test('no region is larger than its page bound assumed', () => {
  const terms = Array.from({ length: 60 }, (_, k) => `in[i + ${k}] / c[${k}]`).join(' + ');
  const source = `void f(int *restrict out, const int *in, const int *c, int n) {
    for (int i = 0; i < n; i++) out[i] = ${terms};
  }`;
  const { regions } = compile([file('wide.c', source)], { markers: 'basic' });
  expect(regions).not.toHaveLength(0);
  for (const { region, codeBytes, spillBytes } of regions) {
    expect(codeBytes).toBeLessThanOrEqual(region.bound.codeBytes);
    expect(spillBytes).toBeLessThanOrEqual(region.bound.spillBytes);
  }
});

test('builds that share their early passes equal fresh ones', () => {
  const source = `static float twice(float x) { return x + x; }
    float f(float *a) {
      float sum = 0;
      for (int i = 0; i < 999; i++) a[i] = twice(a[i]);
      for (int i = 0; i < 999; i++) sum += a[i];
      return sum;
    }`;
  const loaded = load([file('f.c', source)]);
  const stages = new SharedStages();
  // The first fills the shared stages, and each later one differs from it in something.
  const builds = [
    { markers: 'basic', inputs: 'split', scope: 'program' },
    { markers: 'none' },
    { faultInterval: 2000 },
    { markers: 'none', fastMath: true },
    { markers: 'none', disabled: ['inline'] },
    { markers: 'none', machine: configureMachine(PRESETS.vmips, ['vector.length=16']) },
    { markers: 'none', machine: PRESETS.vliw },
    { markers: 'counted', machine: PRESETS.vliw },
    { markers: 'none', machine: PRESETS.scalar },
    { optimize: false, machine: PRESETS.scalar },
  ];
  const made = (options) => {
    const { assembly, remarks } = build(loaded, options);
    return { assembly, remarks };
  };
  for (const options of builds) expect(made({ ...options, stages })).toEqual(made(options));
});
