import { expect, test } from 'vitest';
import { csvTable } from './csv.ts';

test.each([
  ['=cmd()', "'=cmd()"],
  ['+1.c', "'+1.c"],
  ['-1.c', "'-1.c"],
  ['@sum', "'@sum"],
  ['  =1', "'  =1"],
  ['\t1', `"'\t1"`],
  ['=a("b",1)', `"'=a(""b"",1)"`],
  ['a;=1', '"a;=1"'],
  ['a\n=1', '"a\n=1"'],
  ['a=1', 'a=1'],
])('the text %j is written as %j', (text, cell) => {
  expect(csvTable([[text]])).toBe(`${cell}\n`);
});

test('numbers stay numbers, and what is missing is empty', () => {
  expect(csvTable([[-5, 0.25, 0, false, null, undefined]])).toBe('-5,0.25,0,false,,\n');
});
