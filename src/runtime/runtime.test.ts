import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { runC, runFile } from '../testing/run.ts';
import { testPrograms } from '../testing/testdata.ts';
import { librarySource, systemDirectory } from './runtime.ts';

const HEADERS = readdirSync(systemDirectory(), { recursive: true }).filter((name) =>
  name.endsWith('.h'),
);
const INCLUDES = HEADERS.map((name) => `#include <${name}>\n`).join('');
const DECLARED = HEADERS.flatMap((name) => {
  const text = readFileSync(join(systemDirectory(), name), 'utf8').replace(/^(?:#| ).*/gm, '');
  return [...text.matchAll(/(\w+)\(/g)].map(([, symbol]) => symbol);
});

test('the headers go together, and every function in them compiles', () => {
  expect(DECLARED.length).toBeGreaterThan(200);
  expect(DECLARED.filter((symbol) => !librarySource(symbol))).toEqual([]);
  const source = `${INCLUDES}void *volatile all[] = {${DECLARED}};\nint main(void) { return !all[0]; }`;
  const { stop, compilation } = runC(source, { optimize: false, check: false });
  expect([stop, compilation.warnings]).toEqual([{ kind: 'exit', status: 0 }, []]);
});

test.each(testPrograms(['library']))(
  "$name prints what glibc's build prints",
  ({ path, expectedPath }) => {
    expect(runFile(path, { check: false }).output).toBe(readFileSync(expectedPath, 'utf8'));
  },
);

test('memcpy and memset are vector code that survives faults', () => {
  const source = `${INCLUDES}char a[100003], b[100003];
    int main(void) {
      memset(a, 7, sizeof a);
      memcpy(b, a, sizeof a);
      memcpy(a + 1, b + 2, sizeof a - 2);
      int sum = 0;
      for (volatile int i = 0; i < sizeof a; i++) sum += a[i] + b[i];
      printf("%d", sum);
    }`;
  const { output, stats } = runC(source, { set: ['tlb.entries=16'], faults: ['page:0.5'] });
  expect(output).toBe(String(2 * 7 * 100003));
  expect(stats.vectorElements).toBeGreaterThan(2 * 100000 + (3 * 100000) / 4);
  expect(stats.restarts).toBeGreaterThan(0);
});

test('NAN is positive, as in glibc', () => {
  const source = `#include <math.h>
    double stored = NAN;
    int main(void) { return 4 * !signbit(NAN) + 2 * !signbit(stored) + (copysign(1, NAN) > 0); }`;
  expect(runC(source).stop).toEqual({ kind: 'exit', status: 7 });
});

test('standard input', () => {
  const source = `${INCLUDES}int main(void) {
    int n; char line[8], rest[9] = "";
    scanf("%d ", &n);
    ungetc(toupper(getchar()), stdin);
    fgets(line, sizeof line, stdin);
    int bytes = fread(rest, 1, 8, stdin);
    printf("%d|%s|%d %s|%d", n, line, bytes, rest, !fgets(line, 8, stdin));
    printf("%d %d", feof(stdin), !fopen("package.json", "r"));
  }`;
  expect(runC(source, { stdin: '12\nab\ncde' }).output).toBe('12|Ab\n|3 cde|11 1');
});

test('clocks read simulated time', () => {
  const source = `${INCLUDES}int main(void) {
    for (volatile int i = 0; i < 100000; i++) continue;
    struct timeval now;
    gettimeofday(&now, NULL);
    printf("%ld %ld %ld", now.tv_usec, clock(), time(NULL));
  }`;
  const { output, stats } = runC(source);
  const [microseconds, ticks, seconds] = output.split(' ').map(Number);
  for (const reading of [microseconds, ticks])
    expect(Math.abs(reading - stats.cycles / 1000)).toBeLessThan(3);
  expect(seconds).toBe(0);
});

test.each([
  'assert(1 > 2);',
  'volatile int n = 9 << 20; char a[n];',
  'void *p = malloc(1); free(p); free(p);',
])('%s aborts', (body) => {
  expect(runC(`${INCLUDES}int main(void) { ${body} }`).stop).toEqual({ kind: 'exit', status: 134 });
});
