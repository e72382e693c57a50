import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fuzzSettings, mutantsOf } from '../../testing/mutate.ts';
import { testPrograms } from '../../testing/testdata.ts';
import { preprocess } from '../preprocess/preprocess.ts';
import { Reporter } from '../reporter.ts';
import { errorsOf, testOptions } from '../test-support.ts';
import { Parser } from './parse.ts';
import { printTree } from './print.ts';
import { classify } from './vocabulary.ts';

const [ours, chevrotains] = [new Parser(), new Parser(true)];

const HEADERS = {
  'system/stdio.h': '',
  'system/stdlib.h': '',
  'system/string.h': '',
  'system/stddef.h': 'typedef unsigned size_t;\n#define offsetof __builtin_offsetof',
  'system/stdarg.h': '#define va_list __builtin_va_list\n#define va_arg __builtin_va_arg',
  'preprocessor.h': '',
};
const PIECES = '( ) [ ] { } * , ; : ? = ... . x 1 int const struct enum sizeof case else'.split(
  ' ',
);

/** The tree, with what recovery kept of a broken file, and the errors. Both parsers must agree. */
function parseWithBoth(text) {
  let tokens = [];
  const early = errorsOf(() => {
    const reporter = new Reporter();
    tokens = classify(
      preprocess({ name: 'test.c', text }, testOptions(HEADERS), reporter),
      reporter,
    );
  });
  const [outcome, reference] = [ours, chevrotains].map((parser) => {
    const reporter = new Reporter();
    let tree = '';
    const errors = errorsOf(() => {
      tree = printTree(parser.parse(tokens, reporter));
      reporter.stopIfFailed();
    });
    return { tree, errors: [...early, ...errors] };
  });
  expect(outcome).toEqual(reference);
  return outcome;
}

test.each(testPrograms(['c']))(
  "$name and its mutants parse as under Chevrotain's lookahead",
  ({ path }) => {
    const original = readFileSync(path, 'utf8');
    expect(parseWithBoth(original)).toMatchObject({
      tree: expect.stringContaining('main'),
      errors: [],
    });
    const mutants = fc.sample(mutantsOf(original, PIECES, 12), fuzzSettings(4));
    expect(mutants.flatMap((mutant) => parseWithBoth(mutant).errors)).not.toEqual([]);
  },
);
