/** Checks that what the other tests expect is what SPIM prints. */
import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { pseudoProgram } from './pseudo-cases.ts';

const read = (name) => readFileSync(`testdata/assembly/${name}`, 'utf8');

function spim(text, input = '') {
  const directory = mkdtempSync(join(tmpdir(), 'rmark-spim-'));
  try {
    writeFileSync(join(directory, 'a.s'), text);
    const options = { cwd: directory, input, encoding: 'utf8' } as const;
    return execFileSync('spim', ['-stext', '1000000', '-file', 'a.s'], options).replace(
      /^[^]*?Loaded: .*\n/,
      '',
    );
  } finally {
    rmSync(directory, { recursive: true });
  }
}

test('directives and system calls', () => {
  expect(spim(read('console.s'), read('console.input'))).toBe(read('console.expected'));
});

test('pseudo-instructions', () => {
  const { text, codes, results } = pseudoProgram();
  const lines = spim(text).split('\n');
  // SPIM turns x > n into x >= n + 1, which is wrong where n + 1 wraps.
  const wraps = /b(?:le|gt) \$t0, 2147483647|b(?:le|gt)u \$t0, -1/;
  expect(codes.filter((code, i) => lines[i] !== results[i] && !wraps.test(code))).toEqual([]);
});
