import { expect, test } from 'vitest';
import { PRESETS } from '../../src/machine/presets.ts';
import { runC } from '../../src/testing/run.ts';

const machine = PRESETS.scalar;

test.each([
  [
    'a search whose end pointer would wrap',
    `int a[4] = {1, 1, 1, 0}; volatile int n = 0x40000001;
     int main(void) { int i, m = n; for (i = 0; i < m; i++) if (!a[i]) break; return i; }`,
    3,
  ],
  [
    'restrict that holds for each call but not across calls',
    `int a[2] = {1, 2};
     static void add(int *restrict to, const int *restrict from) { *to += *from; }
     int main(void) { for (int i = 0; i < 3; i++) { add(a, a + 1); add(a + 1, a); } return a[1]; }`,
    34,
  ],
  [
    'goto loops that feed each other',
    `volatile int n = 4;
     int main(void) { int i = 0, s = 0;
       first: if (i < n) { s += i++; goto first; }
       second: if (i > 0) { s += 10 * i--; goto second; }
       return s + i; }`,
    106,
  ],
])('%s', (_, source, status) => {
  for (const optimize of [false, true]) {
    expect(runC(source, { machine, optimize }).stop).toEqual({ kind: 'exit', status });
  }
});

test('a matrix product takes the seven instructions an iteration that it needs', () => {
  // Two loads, a multiply, an add, two steps and a branch.
  const count = (depth) =>
    runC(
      `double a[4][64], b[64][4], c[4][4]; volatile int depth = ${depth};
       int main(void) { int n = depth;
         for (int i = 0; i < 4; i++) for (int j = 0; j < 4; j++)
           for (int k = 0; k < n; k++) c[i][j] += a[i][k] * b[k][j];
         return c[1][1]; }`,
      { machine },
    ).stats.instructions;
  expect(count(64) - count(63)).toBe(16 * 7);
});
