import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runC, runFile } from '../../src/testing/run.ts';
import { testPrograms } from '../../src/testing/testdata.ts';

describe.each(testPrograms(['loops']))('$name', ({ path, expectedPath }) => {
  test('vectorises the loops marked vector and not those marked scalar', () => {
    const { compilation, output } = runFile(path, { markers: 'none' });
    expect(output).toBe(readFileSync(expectedPath, 'utf8'));
    const vectorised = compilation.remarks
      .filter(
        ({ kind, origin, message }) =>
          kind === 'parallel' && origin.file.name === path && message.startsWith('vectorised'),
      )
      .map(({ origin }) => origin.line);
    const marked = readFileSync(path, 'utf8')
      .split('\n')
      .flatMap((text, k) => (/\/\/ (vector|scalar)$/.test(text) ? [[k + 1, text.slice(-6)]] : []));
    expect(marked.length).toBeGreaterThan(0);
    const fate = (line) => (vectorised.includes(line) ? 'vector' : 'scalar');
    expect(marked.filter(([line, wanted]) => fate(line) !== wanted)).toEqual([]);
  });
});

test.each([
  [
    'a[i + 1] = a[i] + b[i];',
    /load of 'a' at line 2 depends on the store to 'a' .* one iteration earlier/,
    'a',
  ],
  ['a[i] = f(i);', /calls 'f' at line 2/, 'f'],
  ['a[i] = v;', /'v' is volatile/, 'v'],
  ['{ if (a[i]) break; b[i] = 1; }', /leave early/, undefined],
  ['a[i] = s = s * 3 + b[i];', /needs 's' from the one before/, 's'],
  ['a[b[i]] = c[i];', /declare them restrict/, expect.any(String)],
  ['for (int k = b[i]; k < b[i + 1]; k++) *a += c[k];', /may change the bound 'b'/, 'b'],
  ['x += (float)a[i];', /--fast-math/, 'x'],
])('the reason for leaving `%s` scalar names the cause', (body, message, variable) => {
  const source = `volatile int v; __attribute__((noinline)) int f(int i) { return v + i; } int kernel(int *a, int *b, int *c, int n) {
    int s = 0; float x = 0; for (int i = 0; i < n; i++) ${body}
    return s + x; } int main(void) { return 0; }`;
  const remark = runC(source).compilation.remarks.findLast(({ pass }) => pass === 'vectorize');
  expect(remark).toMatchObject({
    kind: 'scalar',
    message: expect.stringMatching(message),
    variable,
  });
});

test('a floating-point sum keeps its order unless --fast-math lifts it', () => {
  // In order, each 1 is lost against 2^24; summed in any tree, some of them survive.
  const source = `int printf(const char *, ...); float a[256], b[256];
    __attribute__((noinline)) float dot(int n) { float s = 0; for (int i = 0; i < n; i++) s += a[i] * b[i]; return s; }
    int main(void) { for (int i = 0; i < 256; i++) a[i] = b[i] = 1; a[0] = 1 << 24; printf("%.0f", dot(256)); }`;
  expect(runC(source).output).toBe('16777216');
  expect(Number(runC(source, { fastMath: true }).output)).toBeGreaterThan(16777216);
});

test('a strip of sums is loaded and stored once, however long the inner loop', () => {
  const source = `int printf(const char *, ...); int a[64 * 50], y[64];
    void kernel(int *y, const int *a, int columns) {
      for (int r = 0; r < 64; r++) { y[r] *= 2; for (int c = 0; c < columns; c++) y[r] += a[c * 64 + r]; }
    }
    int main(void) { for (int i = 0; i < 64 * 50; i++) a[i] = 3; y[9] = 1; kernel(y, a, 50); printf("%d", y[9]); }`;
  const { output, stats } = runC(source, { kernel: 'kernel', markers: 'none' });
  expect(output).toBe(`${2 + 3 * 50}`);
  // A load and an addition for each column, and a few more around them.
  expect(stats.vectorInstructions).toBeLessThan(2 * 50 + 10);
});

test.each(['int k = j - 1; k >= j; k--', 'int k = j + 1; k <= j; k++', 'int k = j; k < j; k++'])(
  'the inner loop `for (%s)` adds nothing',
  (header) => {
    const source = `int printf(const char *, ...);
      int kernel(int n) {
        int s = 5;
        for (int j = n; j >= 1; j--) { for (${header}) s += s ^ j; s += j; }
        return s;
      }
      int main(void) { printf("%d", kernel(10)); }`;
    expect(runC(source, { kernel: 'kernel' }).output).toBe(`${5 + (10 * 11) / 2}`);
  },
);
