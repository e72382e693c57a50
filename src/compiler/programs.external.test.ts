import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { gccOutput } from '../testing/gcc.ts';
import { inTurn, testPrograms } from '../testing/testdata.ts';

describe.each(testPrograms().map((program, turn) => ({ ...program, turn })))(
  '$name',
  ({ path, expectedPath, turn }) => {
    test.each(inTurn(['host', 'mipsel'], turn))(
      "is expected to print what %s gcc's build prints",
      (toolchain) => {
        expect(readFileSync(expectedPath, 'utf8')).toBe(gccOutput(toolchain, path));
      },
    );
  },
);
