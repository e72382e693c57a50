import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkFunction } from '../ir/check.ts';
import { fuzzSettings, mutantsOf } from '../testing/mutate.ts';
import { testPrograms } from '../testing/testdata.ts';
import { preprocess } from './preprocess/preprocess.ts';
import { Reporter } from './reporter.ts';
import { errorsOf, testOptions, translateText } from './test-support.ts';

/** Short headers leave the time to the mutated text. */
const HEADERS = {
  'system/stdio.h': 'int printf(const char *, ...), puts(const char *), putchar(int);',
  'system/stdlib.h': 'void *malloc(unsigned);',
  'system/string.h': '',
  'system/stddef.h': 'typedef unsigned size_t;\n#define offsetof __builtin_offsetof',
  'system/stdarg.h': ['list', 'start', 'arg', 'copy', 'end']
    .map((name) => `#define va_${name} __builtin_va_${name}`)
    .join('\n'),
  'preprocessor.h': '#pragma once\nenum { FROM_HEADER };',
};
const words = (text) => text.split(' ');
const C_PIECES = words(
  '0 -1 1.5 0x7fffffff 1ULL<<63 "" [] [n] [*] () {} (void) ... :0 & * void double struct typedef ' +
    'static const sizeof _Alignas(8) __attribute__((packed)) default: break; \' " \\ “',
);
const PREPROCESSOR_PIECES = [
  ...words('# ## ( ) , ... __VA_ARGS__ __VA_OPT__( defined __has_include( _Pragma( __LINE__ /0'),
  ...words('/* */ // \\ \\\n \n \' " < %: 1e+ 0x 99999999999999999999 ? <<-1 \u00a0 constructor'),
  ...words('if ifdef elif else endif define undef include line pragma error').map(
    (name) => `\n#${name} `,
  ),
  ...words('pack(push,1) pack(pop) pack(3) pop_macro("X") once').map(
    (text) => `\n#pragma ${text}\n`,
  ),
];

test.each(testPrograms(['c']))('mutants of $name give valid IR or a diagnostic', ({ path }) => {
  const original = readFileSync(path, 'utf8');
  expect(errorsOf(() => translateText(original, HEADERS))).toEqual([]);
  const survives = fc.property(mutantsOf(original, C_PIECES, 2), (mutant) => {
    errorsOf(() => translateText(mutant, HEADERS).module.functions.forEach(checkFunction));
  });
  fc.assert(survives, fuzzSettings(30));
});

test('mutated directives and macros give tokens or a diagnostic', () => {
  const original = readFileSync('testdata/c/preprocessor.c', 'utf8');
  const survives = fc.property(mutantsOf(original, PREPROCESSOR_PIECES, 5), (text) => {
    errorsOf(() => preprocess({ name: 'test.c', text }, testOptions(HEADERS), new Reporter()));
  });
  fc.assert(survives, fuzzSettings(200));
});
