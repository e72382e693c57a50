import { expect, test } from 'vitest';
import { build } from '../compiler/compile.ts';
import { load } from '../compiler/load.ts';
import { extensionsOf } from '../compiler/plugins/extensions.ts';
import { PRESETS } from '../machine/presets.ts';
import { inspectionJson } from './inspection-json.ts';
import { inspectionText } from './inspection-text.ts';
import { inspect } from './inspection.ts';

const SOURCE = `#include <string.h>
void scale(float *x, int n) {
  for (int i = 0; i < n; i++)
    x[i] *= 2;
}
void chain(int *y, int n) {
  for (int i = 1; i < n; i++) y[i] = y[i - 1] * 3 + 1;
}
void both(float *x, int *y, const char *s) {
  scale(x, strlen(s));
  chain(y, 500);
}
`;

function inspectSource(options = {}, text = SOURCE) {
  const loaded = load([{ name: 'k.c', text }], options);
  const inspection = inspect(loaded.module(), build(loaded, options), options);
  return { ...JSON.parse(inspectionJson(inspection)), text: inspectionText(inspection) };
}

test('each source loop has one entry, however often it is inlined', () => {
  const { schema, loops } = inspectSource();
  expect(schema).toBe(1);
  expect(loops).toMatchObject([
    { function: 'scale', line: 3, parallelized: true, reason: expect.any(String) },
    { function: 'chain', line: 7, parallelized: false, reason: expect.stringMatching(/\by\b/) },
  ]);
});

test('a region names its inputs and copies, and shows its bound', () => {
  const { regions, text } = inspectSource({ markers: 'basic', inputs: 'copy' });
  const region = regions.find(({ role, within }) => role === 'loop' && within === 'scale');
  expect(region).toMatchObject({ function: 'scale', line: 3, endLine: 4, scheme: 'basic' });
  expect(region.inputs).toContain('x');
  expect(region.copies).toContain('x');
  expect(region.maxPages).toBeLessThanOrEqual(248);
  expect(text).toMatch(new RegExp(`R${region.id}\\b.* 4 \\| +x\\[i\\] \\*= 2;`));
  expect(text).toMatch(/^ +5 \| }$/m);
  expect(text).toContain(region.boundArithmetic[0]);
});

test.each([
  [{ optimize: false }, '-O0'],
  [{ machine: PRESETS.scalar }, 'no vector unit'],
])('with %j, the loops are listed with the reason', (options, reason) => {
  const { loops, regions } = inspectSource(options);
  expect(loops.map((loop) => loop.reason)).toEqual(Array(2).fill(expect.stringContaining(reason)));
  expect(regions).toEqual([]);
});

test("the library's loops show only on request, and the driver's never", () => {
  const driven = { kernel: 'scale', arguments: ['n=999', 'x=random:999'] };
  const functions = ({ loops, regions }) =>
    new Set([...loops, ...regions].map((item) => item.function));
  expect(functions(inspectSource(driven))).toEqual(new Set(['scale', 'chain']));
  const all = functions(inspectSource({ ...driven, library: true }));
  expect(all).toContain('strlen');
  expect(all).not.toContain('main');
});

test('on a VLIW machine a loop shows its schedule', () => {
  const { loops, text } = inspectSource({ machine: PRESETS.vliw });
  // One load and one store an iteration, and nothing carried but the pointer.
  expect(loops[0].schedule).toMatchObject({
    within: 'scale',
    initiationInterval: 1,
    resourceBound: 1,
    recurrenceBound: 1,
    kernel: [{ load: [{ operation: expect.stringMatching(/^lwc1/), stage: 0 }] }],
  });
  expect(text).toMatch(/line 3, pipelined/);
  expect(text).toMatch(/cycle +int1 +int2 +int3 +load1 +store1\n +0 .*brlc.*\[0\] lwc1.*swc1/);
  expect(text).toMatch(/under LEQ.*under EQ.*with ALU inputs/);
});

test('a loop is vectorised if either its interchanged version or its original is', () => {
  const product = `void product(int n, double c[n][n], double a[n][n], double b[n][n]) {
    for (int i = 0; i < n; i++)
      for (int j = 0; j < n; j++)
        for (int k = 0; k < n; k++) c[i][j] += a[i][k] * b[k][j];
  }`;
  const { loops } = inspectSource({}, product);
  expect(loops.filter(({ parallelized }) => parallelized).map(({ line }) => line)).toEqual([3, 4]);
});

test('a bound that a store may change is named', () => {
  const rows = `void f(int *out, const int *ends, int row) {
    for (int k = 0; k < ends[row]; k++) out[k] = k;
  }`;
  expect(inspectSource({}, rows).loops[0].reason).toMatch(/store to 'out' may change .* 'ends'/);
});

test("a plugin's note is shown at its line, even in a function with no loop", () => {
  const run = (fn) =>
    fn.remark(
      fn.instructions().find(({ op }) => op === 'mul'),
      'a product',
    );
  const plugin = { schema: 1, passes: [{ name: 'mine', before: 'vectorize', run }] };
  const source = 'int f(int x, int y) {\n  return x * y;\n}\n';
  const { text } = inspectSource(extensionsOf([{ plugin }]), source);
  expect(text).toMatch(/2 \| +return x \* y;[^]*line 2, note: a product/);
});
