import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkFunction } from '../ir/check.ts';
import { testPrograms } from '../testing/testdata.ts';
import { errorsOf, translateText } from './test-support.ts';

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
const RUNS = Number(process.env.FUZZ_RUNS ?? 40);
const kindOf = (piece) => (/^\w/.test(piece) ? 'word' : piece.trim() ? 'mark' : 'space');

test.each(testPrograms(['c']))('mutants of $name give valid IR or a diagnostic', ({ path }) => {
  const original = readFileSync(path, 'utf8');
  expect(errorsOf(() => translateText(original, HEADERS))).toEqual([]);
  const pieces = original.match(/\w+|\s+|[^]/g);
  const place = fc.noBias(fc.nat(pieces.length - 1));
  const edit = fc.tuple(fc.constantFrom('delete', 'insert', 'replace', 'replace'), place, place);
  const survives = fc.property(fc.array(edit, { minLength: 1, maxLength: 2 }), (edits) => {
    const mutant = [...pieces];
    for (const [action, at, from] of edits) {
      // A replacement of the same kind often parses, and so reaches the later stages.
      const like = pieces.find((piece, k) => k >= from && kindOf(piece) === kindOf(pieces[at]));
      if (action === 'replace') mutant[at] = like ?? '';
      else mutant[at] = action === 'insert' ? `${pieces[from]} ${pieces[at]}` : '';
    }
    errorsOf(() => translateText(mutant.join(''), HEADERS).module.functions.forEach(checkFunction));
  });
  fc.assert(survives, { seed: 1, numRuns: RUNS });
});
