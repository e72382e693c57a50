/** Compares printf, strtod and libm with this machine's glibc, on seeded random inputs. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { DOUBLE, fromBits, SINGLE, toBits } from './exact.ts';
import { BINARY, fma, ldexp, UNARY } from './math.ts';
import { readFloat } from './read-number.ts';
import { Input } from './streams.ts';
import { printed } from './test-guest.ts';

const FUNCTIONS = {
  ...UNARY,
  ...BINARY,
  ldexp: (x, y) => ldexp(x, y),
  fma: (x, y, z) => fma(x, y, z, DOUBLE),
};

/** Answers one request a line: what to do, three doubles as bits, and a text. */
const DRIVER = `
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
int main(void) {
  union { double d; long long i; } x, y, z, r;
  char what[20], text[2000], *end;
  while (scanf("%s %llx %llx %llx %[^\\n]", what, &x.i, &y.i, &z.i, text) == 5) {
    if (!strcmp(what, "double")) printf(text, x.d);
    else if (!strcmp(what, "integer")) printf(text, x.i);
    else if (!strcmp(what, "strtod")) r.d = strtod(text, &end), printf("%llx %d", r.i, (int)(end - text));
    else if (!strcmp(what, "strtof")) r.d = strtof(text, &end), printf("%llx %d", r.i, (int)(end - text));
    ${Object.entries(FUNCTIONS)
      .map(([name, { length }]) => {
        const call = `${name}(${['x.d', 'y.d', 'z.d'].slice(0, length)})`;
        return `else if (!strcmp(what, "${name}")) r.d = ${call}, printf("%llx", r.i);`;
      })
      .join('\n')}
    puts("");
  }
}`;

let directory;
beforeAll(() => {
  directory = mkdtempSync(join(tmpdir(), 'rmark-glibc-'));
  writeFileSync(join(directory, 'driver.c'), DRIVER);
  execFileSync('gcc', ['-w', 'driver.c', '-lm'], { cwd: directory });
});
afterAll(() => rmSync(directory, { recursive: true }));

function ask(what, requests) {
  const input = requests.map(({ values = [], text = '-' }) => {
    const bits = [0, 1, 2]
      .map((i) => values[i] ?? 0)
      .map((v) => (typeof v === 'bigint' ? BigInt.asUintN(64, v) : toBits(v)));
    return `${what} ${bits.map((word) => word.toString(16)).join(' ')} ${text}\n`;
  });
  const options = { input: input.join(''), encoding: 'latin1', maxBuffer: 1 << 26 } as const;
  return execFileSync(join(directory, 'a.out'), options).split('\n');
}

const sample = (arbitrary, numRuns) => fc.sample(arbitrary, { seed: 1, numRuns, unbiased: true });
const everyday = fc
  .tuple(fc.integer({ min: -99999, max: 99999 }), fc.constantFrom(1, 2, 16, 1000, 1e5, 7777))
  .map(([a, b]) => a / b);
const doubles = fc.oneof(
  fc.double({ noNaN: true }),
  everyday,
  fc.constantFrom(0, -0, 999999.5, 9.5, 1e21, 1e-4, 5e-324, Infinity),
);

function formats(conversions) {
  const number = (max) => fc.integer({ min: 1, max });
  return fc
    .tuple(
      fc.subarray([...'-+ #0']),
      fc.oneof(fc.constant(''), number(30)),
      fc.oneof(
        fc.constantFrom('', '.', '.0', '.400'),
        number(25).map((n) => `.${n}`),
      ),
      conversions,
    )
    .map(([flags, ...rest]) => `[%${flags.join('')}${rest.join('')}]`);
}

test('printf formats doubles as glibc does', () => {
  const cases = sample(fc.tuple(formats(fc.constantFrom(...'fFeEgGaA')), doubles), 20000)
    // glibc drops the zeros that # should keep when %g rounds up into an exponent.
    .filter(([format, value]) => !(/#.*g/i.test(format) && /^9/.test(String(Math.abs(value)))));
  const answers = ask(
    'double',
    cases.map(([text, value]) => ({ text, values: [value] })),
  );
  cases.forEach(([format, double], i) =>
    expect(printed(format, { double }), `${format} ${double}`).toBe(answers[i]),
  );
});

test('printf formats integers as glibc does', () => {
  const conversions = fc
    .tuple(fc.constantFrom('', 'h', 'hh', 'll'), fc.constantFrom(...'diuoxX'))
    .map((parts) => parts.join(''));
  const integers = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-3n, 3n));
  const cases = sample(fc.tuple(formats(conversions), integers), 10000);
  const answers = ask(
    'integer',
    cases.map(([text, value]) => ({ text, values: [value] })),
  );
  cases.forEach(([format, value], i) =>
    expect(printed(format, value), `${format} ${value}`).toBe(answers[i]),
  );
});

test.each([
  ['strtod', DOUBLE],
  ['strtof', SINGLE],
])('%s reads what glibc reads', (what, format) => {
  const texts = sample(
    fc.oneof(
      fc.stringMatching(/^[-+]?\d{1,25}\.?\d{0,25}(e-?[0-3]?\d?\d)?$/),
      fc.stringMatching(/^-?0x[\da-f]{0,18}\.?[\da-f]{0,9}(p-?(10|1)?\d\d)?$/),
      fc.stringMatching(/^(0|x|1|\.|e|p|-|inf|inity){1,6}$/),
    ),
    10000,
  );
  const answers = ask(
    what,
    texts.map((text) => ({ text })),
  );
  texts.forEach((text, i) => {
    const input = new Input(Buffer.from(text));
    const reading = readFloat(input, format);
    expect(
      `${toBits(reading?.value ?? 0).toString(16)} ${reading ? input.consumed : 0}`,
      text,
    ).toBe(answers[i]);
  });
});

const EXACT = 'floor ceil trunc round rint logb fmod remainder nextafter ldexp fma'.split(' ');
const NEAREST = 'sin cos tan asin acos atan atan2 exp exp2 log log2 pow'.split(' ');
const SPECIAL = [
  0,
  -0,
  1,
  -1,
  0.5,
  -0.5,
  2,
  -2,
  2.5,
  -3,
  10,
  1e308,
  -1e308,
  5e-324,
  Infinity,
  -Infinity,
  NaN,
];

test.each(Object.keys(FUNCTIONS))('%s agrees with glibc', (name) => {
  const cases = [
    ...SPECIAL.flatMap((x) => SPECIAL.map((y) => [x, y, -y])),
    ...sample(fc.tuple(everyday, everyday, everyday), 4000),
    ...sample(fc.tuple(doubles, doubles, doubles), 1000),
  ].map(([x, y, z]) => [x, name === 'ldexp' ? (y | 0) % 2200 : y, z]);
  const answers = ask(
    name,
    cases.map((values) => ({ values })),
  );
  let different = 0;
  cases.forEach((values, i) => {
    const [ours, theirs] = [FUNCTIONS[name](...values), fromBits(BigInt(`0x${answers[i]}`))];
    if (Object.is(ours, theirs)) return;
    different++;
    const units = Math.abs(Number(toBits(ours) - toBits(theirs)));
    expect(units, `${name}(${values}) = ${ours}, not ${theirs}`).toBeLessThanOrEqual(
      NEAREST.includes(name) ? 1 : 5,
    );
  });
  if (EXACT.includes(name)) expect(different).toBe(0);
  if (NEAREST.includes(name)) expect(different / cases.length).toBeLessThan(0.005);
});
