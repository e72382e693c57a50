import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { gccOutput } from '../testing/gcc.ts';
import { testPrograms } from '../testing/testdata.ts';

test.each(testPrograms(['c']))("$name expects what mipsel gcc's build prints", (program) => {
  expect(readFileSync(program.expectedPath, 'utf8')).toBe(gccOutput('mipsel', program.path));
});
