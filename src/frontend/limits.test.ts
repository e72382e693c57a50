import { describe, expect, test } from 'vitest';
import { errorsOf, translateText } from './test-support.ts';

const errors = (text, headers?) => errorsOf(() => translateText(text, headers));
const body = (code) => `struct s { struct s *s; } *s; int f(int x) { ${code} }`;
const series = (count, make) => Array.from({ length: count }, (_, k) => make(k)).join('\n');

describe.each([
  ['parentheses', (n) => body(`${'('.repeat(n)}x${')'.repeat(n)};`)],
  ['calls', (n) => body(`${'f('.repeat(n / 2)}x${')'.repeat(n / 2)};`)],
  ['prefixes', (n) => body(`${'!'.repeat(n)}x;`)],
  ['casts', (n) => body(`${'(int)'.repeat(n)}x;`)],
  ['assignments', (n) => body(`${'x = '.repeat(n)}x;`)],
  ['conditionals', (n) => body(`${'x ? 1 : '.repeat(n)}x;`)],
  ['members', (n) => body(`s${'->s'.repeat(n)};`)],
  ['blocks', (n) => body(`${'{'.repeat(n)}${'}'.repeat(n)}`)],
  ['loops', (n) => body(`${'while (x) '.repeat(n)};`)],
  ['labels', (n) => body(`${'switch (x) case 1: '.repeat(n / 2)};`)],
  ['statement expressions', (n) => body(`${'({'.repeat(n / 2)}x;${'});'.repeat(n / 2)}`)],
  ['initialisers', (n) => `int x = ${'{'.repeat(n)}1${'}'.repeat(n)};`],
  ['pointers', (n) => `int ${'*'.repeat(n)}p;`],
  ['parameters', (n) => `int f${'(int '.repeat(n / 2)}${')'.repeat(n / 2)};`],
  ['structs', (n) => `${'struct { '.repeat(n)}int x;${'} x;'.repeat(n)}`],
  ['enums', (n) => `${series(n / 4, (k) => `enum { e${k} = sizeof(`)} int ${')}'.repeat(n / 4)};`],
  [
    'typedefs',
    (n) => `typedef int t0; ${series(n, (k) => `typedef struct { t${k} x; } t${k + 1};`)}`,
  ],
  [
    'macro arguments',
    (n) => `#define F(x) x\nint ${'F('.repeat(Math.min(n, 300))}x${')'.repeat(Math.min(n, 300))};`,
  ],
  ['#if', (n) => `#if ${'('.repeat(n)}1${')'.repeat(n)}\n#endif`],
])('nested %s', (_, make) => {
  test('fit the stack just under the limit', () => expect(errors(make(248))).toEqual([]));
  test('are refused past it', () => {
    expect(errors(make(4000))).toEqual([expect.stringContaining('nested more than 256 deep')]);
  });
});

test.each([
  ['sums', body(`return ${'x + '.repeat(12000)}1.5;`)],
  ['conjunctions', body(`return ${'x && '.repeat(12000)}x;`)],
  ['commas', body(`return ${'x, '.repeat(12000)}x;`)],
  ['else-ifs', body(`${'if (x) return 1; else '.repeat(6000)};`)],
  ['cases', body(`switch (x) { ${series(12000, (k) => `case ${k}:`)} return 1; }`)],
  ['macros', `${series(12000, (k) => `#define M${k} M${k + 1}`)}\nint M0;`],
])('long chains of %s do not count as nesting', (_, text) => expect(errors(text)).toEqual([]));

test('refuses nestings that multiply', () => {
  const text = body(`${'('.repeat(125)}s${`${'->s'.repeat(125)})`.repeat(125)};`);
  expect(errors(text)).toEqual(['1:1 the code in this file is nested too deeply']);
});

test('refuses what would grow without bound', () => {
  const doubling = series(40, (k) => `#define M${k} M${k + 1} M${k + 1}`);
  expect(errors(`${doubling}\n#define M40\nM0`)[0]).toMatch(/more than 1000000 tokens/);
  const pasting = `#define P(x) x##x\n#define D(x) P(x)\n${'D('.repeat(40)}a${')'.repeat(40)}`;
  expect(errors(pasting)[0]).toMatch(/more than 32000000 characters/);
  expect(errors('#include "a.h"', { 'a.h': '#include "a.h"' })[0]).toMatch(/more than 200 deep/);
  expect(errors('int a[1 << 30];')[0]).toMatch(/larger than 2147483647 bytes/);
  expect(errors('char a[] = {[1 << 30] = 1};')[0]).toMatch(/cannot reach past/);
});
