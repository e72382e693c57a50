import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { runFile } from '../testing/run.ts';
import { testPrograms } from '../testing/testdata.ts';

describe.each(testPrograms(['c']))('$name', ({ path, expectedPath }) => {
  test.each([false, true])("prints what gcc's build prints, optimised: %s", (optimize) => {
    const { output, stop } = runFile(path, { optimize });
    expect(output).toBe(readFileSync(expectedPath, 'utf8'));
    expect(stop).toEqual({ kind: 'exit', status: 0 });
  });
});
