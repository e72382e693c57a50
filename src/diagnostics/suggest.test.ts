import { expect, test } from 'vitest';
import { suggest } from './suggest.ts';

test.each([
  ['adiu', 'addiu'],
  ['sycsall', 'syscall'],
  ['LOOP', 'loop'],
  ['ad', 'add'],
  ['x', undefined],
  ['banana', undefined],
])('%s suggests %s', (word, expected) => {
  expect(suggest(word, ['j', 'add', 'addiu', 'loop', 'syscall'])).toBe(expected);
});
