import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../../src/compiler/compile.ts';
import { readSource } from '../../src/compiler/files.ts';
import { load } from '../../src/compiler/load.ts';
import { PRESETS } from '../../src/machine/presets.ts';
import { Simulator } from '../../src/sim/simulator.ts';
import { runC, runFile, runFiles } from '../../src/testing/run.ts';
import { EXHAUSTIVE, inTurn, ROOT, testPrograms } from '../../src/testing/testdata.ts';
import { WHOLE_PROGRAM_TARGETS, wholeProgramProblems } from '../../src/testing/whole-program.ts';

const WHOLE = { scope: 'program', machine: PRESETS.scalar };
const compiled = (text, options) => compile([{ name: 'test.c', text }], { ...WHOLE, ...options });
const causes = ({ boundaries }, cause) =>
  boundaries.filter((each) => each.within === 'f' && each.cause === cause);
const testdata = (name) => join(ROOT, 'testdata', name);

describe('memory antidependences', () => {
  const lines = (text) =>
    causes(compiled(text, { disabled: ['lengthen'] }), 'antidependence').map(
      ({ origin, load, store }) => [origin.line, load.line, store.line],
    );

  test('one boundary, the first store, separates three loads from three stores', () => {
    const text = `void f(int *p, int *q) {
      int a = p[0], b = p[1], c = p[2];
      q[0] = b;
      q[1] = c;
      q[2] = a;
    }`;
    expect(lines(text)).toEqual([[3, 2, 3]]);
  });

  test.each([
    ['restrict', 'void f(int *restrict p, int *restrict q) { *q = *p; }'],
    ['another field', 'void f(int *p) { p[1] = p[0]; }'],
    ['another global', 'int a[9], b[9]; void f(int i, int j) { b[i] = a[j]; }'],
    ['a call', 'void g(int *p) { if (*p) g(p + 1); } void f(int *p) { int x = *p; g(p); *p = x; }'],
  ])('%s makes one needless', (_, text) => expect(lines(text)).toEqual([]));

  test('a load before a loop is cut from a store in it outside the loop', () => {
    const text = `void f(int *p, int *q, int n) {
      int x = *p;
      for (int i = 0; i < n; i++) {
        q[i] = x;
      }
    }`;
    const [[at, load, store], ...others] = lines(text);
    expect([load, store, others]).toEqual([2, 4, []]);
    expect(at).toBeLessThan(4);
  });

  test('a store is cut from the load of the iteration before', () => {
    const text = `int f(int *p, int n) {
      int sum = 0;
      for (int i = 0; i < n; i++) {
        p[1] = i;
        sum += p[0];
        p--;
      }
      return sum;
    }`;
    expect(lines(text).map(([, load, store]) => [load, store])).toEqual([[5, 4]]);
  });
});

const COUNTING = `#include <stdio.h>
  int counts[4];
  volatile int port;
  int main(void) {
    for (int i = 0; i < 400; i++) {
      counts[i * i % 7 % 4]++;
      if (i % 100 == 0) port = port + 1, putchar('.');
    }
    printf("%d %d %d\\n", counts[0], counts[1], counts[2]);
  }`;
// Squares modulo 7 run 0 1 4 2 2 4 1, and 400 is 57 such rounds and a 0.
const COUNTED = '....172 114 114\n';

test.each(WHOLE_PROGRAM_TARGETS)('output and volatile accesses happen once on $name', (machine) => {
  const { program } = compiled(COUNTING, { machine });
  const simulator = new Simulator(program, { machine, faults: [{ kind: 'random', cycles: 12 }] });
  let accesses = 0;
  const port = program.symbols.get('port');
  simulator.observe({ access: ({ address }) => (accesses += Number(address === port)) });
  const { stdout, stats } = simulator.run();
  expect(Buffer.from(stdout).toString()).toBe(COUNTED);
  expect(accesses).toBe(8);
  expect(stats.reexecutedInstructions).toBeGreaterThan(400);
});

test('without the barriers on its stores, the same code counts too much', () => {
  const text = compiled(COUNTING).assembly.replaceAll('sw.bar', 'sw');
  const run = runFiles([{ name: 'test.s', text }], { ...WHOLE, faults: ['random:12'] });
  expect(run.stop.kind).toBe('exit');
  expect(run.output).not.toBe(COUNTED);
});

test.each(['saxpy', 'dot-product', 'stencil-2d', 'saturate-bytes', 'shift-up'])(
  '%s has long regions, and runs the instructions that it did without them',
  (name) => {
    const options = { ...WHOLE, kernel: 'kernel', set: ['tlb.refill=off'] };
    const path = testdata(`kernels/${name}.c`);
    const [plain, marked] = ['none', 'auto'].map((markers) =>
      runFile(path, { ...options, markers }),
    );
    expect(marked.output).toBe(readFileSync(path.replace(/c$/, 'expected'), 'utf8'));
    const { count, instructions, histogram } = marked.stats.regionLengths;
    expect(instructions / count).toBeGreaterThanOrEqual(30);
    expect(histogram.reduce((sum, each) => sum + each.count, 0)).toBe(count);
    expect(marked.stats.cycles / plain.stats.cycles).toBeGreaterThanOrEqual(1);
    expect(marked.stats.cycles / plain.stats.cycles).toBeLessThan(1.04);
  },
);

test('delayed stores are made on every way out of a loop, at every trip count', () => {
  const text = `#include <stdio.h>
    int a[40];
    __attribute__((noinline)) int f(int *p, int n, int stop) {
      int i = 0;
      for (; i < n; i++) {
        if (p[i] == stop) break;
        p[i] += 100;
        if (i == stop - 50) break;
      }
      return i;
    }
    int main(void) {
      for (int k = 0; k < 90; k++) {
        for (int i = 0; i < 40; i++) a[i] = i;
        int ended = f(a, k < 30 ? k : 40, k < 30 ? -1 : k < 60 ? k - 30 : k - 10), changed = 0;
        for (int i = 0; i < 40; i++) changed += a[i] == i + 100;
        printf("%d %d,", ended, changed);
      }
    }`;
  const run = runC(text, { ...WHOLE, faults: ['random:40'] });
  const expected = Array.from({ length: 90 }, (_, k) => `${k % 30} ${(k % 30) + Number(k >= 60)},`);
  expect(run.output).toBe(expected.join(''));
  expect(run.compilation.remarks.map(({ message }) => message)).toContainEqual(
    expect.stringContaining('with the stores to p together'),
  );
});

describe.each(WHOLE_PROGRAM_TARGETS)('limits on $name', (machine) => {
  const path = testdata('programs/parser.c');
  const expected = readFileSync(testdata('programs/parser.expected'), 'utf8');

  test('no region outlasts --max-region-cycles', () => {
    const run = runFile(path, { ...WHOLE, machine, maxRegionCycles: 120, faults: ['every:130'] });
    expect(run.output).toBe(expected);
    expect(run.stats.longestRegionCycles).toBeLessThanOrEqual(120);
  });

  test('regions fit a tiny TLB', () => {
    const set = ['tlb.entries=8', 'memory.pageSize=256'];
    const run = runFile(path, { ...WHOLE, machine, set });
    expect(run.output).toBe(expected);
    expect(run.compilation.boundaries.map(({ cause }) => cause)).toContain('bound');
  });
});

test('short-lived values take the ALU inputs, and spare a register', () => {
  const { assembly, aluInputs } = compiled('void f(int *p) { *p = *p << 1; }');
  expect(assembly).toMatch(/lw\S* +\S+, 0\(\$a0\)[^]*sll +alu\.rt, [^]*sw\.bar +alu\.rt/);
  expect(aluInputs).toEqual([{ within: 'f', values: 2, registersWithout: 2, registersWith: 1 }]);
});

test('each kind of boundary says what it is for', () => {
  const names = Array.from({ length: 30 }, (_, k) => `x${k}`);
  const compilation = compiled(`
    int putchar(int);
    int f(volatile int *p, int *q, int n) {
      int ${names.map((name, k) => `${name} = q[${k}]`)};
      for (int i = 0; i < n; i++) { ${names.map((name) => `${name} += i * ${name};`).join(' ')} *p = i; }
      return n > 9 ? f(p, q, ${names.join(' ^ ')}) + 1 : putchar(n);
    }`);
  for (const cause of ['stack pointer', 'volatile', 'register', 'host call'])
    expect(causes(compilation, cause), cause).not.toEqual([]);
});

test('assembly that was written for precise exceptions is refused', () => {
  const assembly = { name: 'g.s', text: '.globl g\ng: jr $ra' };
  const main = { name: 'main.c', text: 'void g(void); int main(void) { g(); }' };
  expect(() => compile([main, assembly], WHOLE)).toThrow(/expects precise exceptions/);
  expect(() => compile([assembly], WHOLE)).toThrow(/C and IR only/);
});

// Verifying steps every instruction, so the usual run takes only the general programs.
const GENERAL = /^programs\/(hash-table|linked-list|parser)/;
const programs = [...testPrograms(), ...testPrograms(['c', 'library'])].filter(
  ({ name }) => EXHAUSTIVE || GENERAL.test(name),
);

describe.each(programs.map((program, turn) => ({ ...program, turn })))('$name', (program) => {
  test.each(inTurn(WHOLE_PROGRAM_TARGETS, program.turn))(
    "prints gcc's output under dense interrupts on $name, and is verified",
    (machine) => {
      const loaded = load([readSource(program.path)]);
      const expected = readFileSync(program.expectedPath, 'utf8');
      expect(wholeProgramProblems(loaded, expected, machine)).toEqual([]);
    },
    900_000,
  );
});
