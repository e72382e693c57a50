import { describe, expect, it } from 'vitest';
import { PRESETS } from '../../machine/presets.ts';
import { runC, type RunOptions } from '../../testing/run.ts';
import { execute } from '../../testing/backend/execute.ts';
import { randomProgram } from '../../testing/backend/random-program.ts';
import { interpret } from '../../testing/backend/reference.ts';

const settings = (values: Record<string, unknown>) =>
  Object.entries(values).map(([key, value]) => `vliw.${key}=${value}`);

const SHAPES = {
  thesis: [],
  LEQ: settings({ model: 'LEQ', 'latency.float': 4 }),
  narrow: settings({
    'slots.arithmetic': 1,
    'latency.integer': 2,
    'registers.general': 16,
    'registers.floating': 8,
  }),
  deep: settings({
    'slots.arithmetic': 6,
    'slots.load': 2,
    'slots.store': 2,
    'latency.integer': 3,
    'latency.load': 5,
    'latency.multiply': 4,
    'latency.float': 5,
  }),
};

const run = (source: string, options: RunOptions = {}) =>
  runC(source, { machine: PRESETS.vliw, ...options });

/** Each body is C, and also JavaScript that gives the expected values. `s` and `t` are carried. */
const BODIES: [c: string, js?: string][] = [
  ['c[i] = a[i] * b[i] + i;'],
  ['a[i] = a[i] * 3 + b[i + 1];'],
  ['a[i + 2] = a[i] + b[i];'],
  ['a[i] = a[i + 1] - 7; c[i] = a[i + 2];'],
  ['a[i] = a[i + n] + 1; c[i] = a[i + n + 1];'],
  ['c[i] = t; t = s; s = a[i];'],
  ['x = s; s = t; t = x; c[i] = s * a[i];'],
  ['if (a[i] > s) { s = a[i]; t = i; }'],
  ['t = s; s = (s * 3 + a[i] * b[i]) & 1023;'],
  ['if (a[i] & 1) c[i] = b[i] * 2; else s += b[i];'],
  ['x = a[i] & 7; c[x] = c[x] + b[i];'],
  ['c[i] = a[i] / (b[i] | 1) + a[i] % 5;', 'c[i] = ((a[i] / (b[i] | 1)) | 0) + a[i] % 5;'],
  ['c[i] = a[i] * 0.5 < b[i] * 0.25 ? a[i] * 1.5 : b[i];'],
  ['x = a[i]; c[i] = ((x * b[i] & 63) * x & 63) * x + x; t = x;'],
  ['a[i * k] = a[i * k] + b[i];'],
];
const MOST_TRIPS = 26;
const SIZE = 64;

const PROGRAM = `#include <stdio.h>
int a[${SIZE}], b[${SIZE}], c[${SIZE}], last;
${BODIES.map(
  ([body], id) => `int loop${id}(int n, int k) {
  int s = 1, t = 2, x;
  for (int i = 0; i < n; i++) { ${body} }
  last = t;
  return s;
}`,
).join('\n')}
int (*loops[])(int, int) = { ${BODIES.map((_, id) => `loop${id}`).join(', ')} };
int main(void) {
  for (int id = 0; id < ${BODIES.length}; id++) {
    unsigned hash = 0;
    for (int n = 0; n <= ${MOST_TRIPS}; n++) {
      for (int i = 0; i < ${SIZE}; i++) a[i] = (i * 37 + n) & 63, b[i] = (i * 11) & 31, c[i] = -i;
      hash = hash * 31 + loops[id](n, n % 3);
      hash = hash * 31 + last;
      for (int i = 0; i < ${SIZE}; i++) hash = (hash * 31 + a[i]) * 31 + c[i];
    }
    printf("%u\\n", hash);
  }
  return 0;
}`;

const EXPECTED = BODIES.map(([c, js = c]) => {
  const loop = new Function(
    'a, b, c, n, k',
    `let s = 1, t = 2, x; for (let i = 0; i < n; i++) { ${js} } return [s, t];`,
  );
  let hash = 0;
  const mix = (value: number) => (hash = (Math.imul(hash, 31) + value) >>> 0);
  for (let n = 0; n <= MOST_TRIPS; n++) {
    const array = (at: (i: number) => number) => Int32Array.from({ length: SIZE }, (_, i) => at(i));
    const [a, b, c] = [
      array((i) => (i * 37 + n) & 63),
      array((i) => (i * 11) & 31),
      array((i) => -i),
    ];
    loop(a, b, c, n, n % 3).forEach(mix);
    a.forEach((_, i) => [a[i], c[i]].forEach(mix));
  }
  return `${hash}\n`;
}).join('');

describe('pipelined loops give the right result for every trip count', () => {
  it.each(Object.entries(SHAPES))('on the %s machine', (_, set) => {
    const { output, compilation } = run(PROGRAM, { set, markers: 'none' });
    expect(output).toBe(EXPECTED);
    const own = compilation.loops.filter(
      ({ within, schedule }) => /^loop/.test(within) && schedule,
    );
    expect(own.length).toBe(BODIES.length);
    const passes = own.map(({ schedule }) => schedule!.stages + schedule!.unroll);
    expect(Math.max(...passes)).toBeLessThan(MOST_TRIPS);
  });

  it.each([
    ['basic', 'thesis'],
    ['prefetch', 'LEQ'],
    ['counted', 'deep'],
    ['counted', 'narrow'],
    ['auto', 'thesis'],
  ] as const)('under faults, with %s markers on the %s machine', (markers, shape) => {
    const options = { markers, set: SHAPES[shape], faults: ['random:400'], seed: 1 };
    const { output, stats } = run(PROGRAM, options);
    expect(output).toBe(EXPECTED);
    expect(stats.restarts).toBeGreaterThan(50);
  });

  it('under LEQ, even if the pipeline is drained every few cycles', () => {
    const options = { set: SHAPES.LEQ, markers: 'none', exceptions: 'imprecise' } as const;
    const { output, compilation } = run(PROGRAM, { ...options, faults: ['random:20'], seed: 1 });
    expect(output).toBe(EXPECTED);
    expect(compilation.assembly).not.toMatch(/int1\.r[st]/);
  });
});

function scheduleOf(body: string, options?: RunOptions) {
  const source = `float x[99], y[99], z[99], s; int a[99], b[99];
    void f(int n) { for (int i = 0; i < n; i++) { ${body} } }
    void (*volatile call)(int) = f;
    int main(void) { call(0); return 0; }`;
  const { loops, assembly } = run(source, options).compilation;
  return { ...loops.find(({ within }) => within === 'f')!.schedule!, assembly };
}

describe('schedules', () => {
  // Loads, multiplies and float arithmetic take 2 cycles, and a store is seen after 1.
  it.each([
    ['z[i] = x[i] * y[i];', 2, 1],
    ['s += x[i];', 1, 2],
    ['x[i + 1] = x[i] * 3;', 1, 2 + 2 + 1],
    ['x[i + 2] = x[i] * 3;', 1, Math.ceil((2 + 2 + 1) / 2)],
    ['a[b[i]]++;', 2, 2 + 1 + 1],
    ['a[i] = a[i + n];', 1, 1],
  ])('%s has the bounds %i and %i, and meets them', (body, resourceBound, recurrenceBound) => {
    const initiationInterval = Math.max(resourceBound, recurrenceBound);
    expect(scheduleOf(body)).toMatchObject({ resourceBound, recurrenceBound, initiationInterval });
  });

  it('takes one interval for each further iteration', () => {
    const cycles = (n: number) =>
      run(
        `int a[999], b[999], c[999]; volatile int count = ${n};
        int main(void) { for (int i = 0, n = count; i < n; i++) c[i] = a[i] * b[i]; return c[0]; }`,
        { markers: 'none', set: ['cache.bytes=0', 'tlb.refill=off'] },
      ).stats.cycles;
    expect(cycles(900) - cycles(300)).toBe(600 * 2);
  });

  it('needs fewer registers under EQ, and fewer still with ALU inputs', () => {
    // Beside two pointers, the loaded value and its square: each is 2 cycles in flight under LEQ.
    const { registers, kernel } = scheduleOf('b[i] = a[i] * a[i];', {
      set: settings({ 'slots.arithmetic': 4 }),
    });
    expect(kernel).toHaveLength(1);
    expect([registers.leq, registers.eq, registers.aluInputs].map((r) => r.general)).toEqual([
      2 + 2 + 2,
      2 + 1 + 1,
      2 + 1,
    ]);
  });

  it('stores in place in the bundle that counts the iteration', () => {
    const { kernel } = scheduleOf('x[i] = x[i] * 2 + y[i];', { markers: 'counted' });
    const last = kernel.at(-1)!;
    const count = last.arithmetic.find((cell) => cell?.operation === 'brlc')!;
    expect(last.store[0]).toEqual({
      operation: expect.stringMatching(/^swc1/),
      stage: count.stage,
    });
  });
});

describe('register pressure', () => {
  /** In place, so that a repeated or a skipped iteration shows. */
  function polynomial(degree: number, options: RunOptions) {
    const coefficients = Array.from({ length: degree }, (_, k) => k + 2);
    const horner = coefficients.reduce((inner, c) => `(${inner} * v + ${c})`, '1');
    const result = run(
      `#include <stdio.h>
      double x[300];
      int main(void) {
        for (int i = 0; i < 300; i++) x[i] = (i & 3) - 1;
        for (int i = 0; i < 300; i++) { double v = x[i]; x[i] = ${horner}; }
        double sum = 0;
        for (int i = 0; i < 300; i++) sum += x[i];
        printf("%.0f", sum);
        return 0;
      }`,
      { markers: 'counted', faults: ['random:300'], seed: 1, ...options },
    );
    const at = (v: number) => coefficients.reduce((inner, c) => inner * v + c, 1);
    expect(result.output).toBe(String(75 * (at(-1) + at(0) + at(1) + at(2))));
    expect(result.stats.restarts).toBeGreaterThan(0);
    return result.compilation;
  }
  const set = settings({ 'registers.floating': 8, 'registers.general': 16 });

  it('raises the interval until the values fit', () => {
    const { schedule, reason } = polynomial(5, { set }).loops.find((l) => l.origin.line === 5)!;
    expect(schedule!.initiationInterval).toBeGreaterThan(schedule!.resourceBound);
    expect(reason).toMatch(/floating registers of 8/);
  });

  it('list schedules what never fits, within the registers that the machine has', () => {
    const { loops, assembly } = polynomial(12, { set });
    const { schedule, reason } = loops.find((loop) => loop.origin.line === 5)!;
    expect([schedule, reason]).toEqual([undefined, expect.stringMatching(/invariants/)]);
    const pairs = [...assembly.matchAll(/\$f(\d+)/g)].map(([, number]) => Number(number) >> 1);
    expect(new Set(pairs).size).toBeLessThanOrEqual(8);
    expect(new Set(assembly.match(/\$(?!f\d)\w+/g)).size).toBeLessThanOrEqual(16);
  });
});

describe('list scheduling', () => {
  it.each(['narrow', 'deep'] as const)('can be drained anywhere on the %s machine', (shape) => {
    const variables = { i32: 20, i64: 2, f32: 4, f64: 10 };
    const module = randomProgram(1, { variables, statements: 80, regions: 'preserving' });
    const options = { machine: PRESETS.vliw, set: SHAPES[shape], faults: ['random:500'] };
    expect(execute(module, options).output).toBe(interpret(module));
  });

  it('keeps volatile accesses in order', () => {
    const { assembly } = run(
      `volatile int p, q, r; int main(void) { int x = p; q = 1; r = x * x; return q; }`,
      { set: SHAPES.deep },
    ).compilation;
    const accesses = [...assembly.matchAll(/\b([ls]w) .*%lo\(([pqr])\)/g)];
    expect(accesses.map(([, op, name]) => op + name)).toEqual(['lwp', 'swq', 'swr', 'lwq']);
  });
});
