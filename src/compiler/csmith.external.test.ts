import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import {
  mismatches,
  prepareSeed,
  SMALL_PROGRAMS,
  wholeProgramMismatches,
} from '../testing/csmith.ts';

const directory = mkdtempSync(join(tmpdir(), 'rmark-csmith-'));
afterAll(() => rmSync(directory, { recursive: true }));

test.each([1001, 1002, 1068])("csmith's program %i prints gcc's checksum", (seed) => {
  expect(mismatches(prepareSeed(directory, seed, SMALL_PROGRAMS), true)).toEqual([]);
});

test('and does so in regions throughout, under dense interrupts', () => {
  expect(wholeProgramMismatches(prepareSeed(directory, 1001, SMALL_PROGRAMS))).toEqual([]);
});
