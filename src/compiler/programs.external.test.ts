import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gccOutput } from '../testing/gcc.ts';
import { testPrograms } from '../testing/testdata.ts';

describe.each(testPrograms())('$name', ({ path, expectedPath }) => {
  test.each(['host', 'mipsel'])("is expected to print what %s gcc's build prints", (toolchain) => {
    expect(readFileSync(expectedPath, 'utf8')).toBe(gccOutput(toolchain, path));
  });
});
