import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { gccOutput } from '../testing/gcc.ts';
import { testPrograms } from '../testing/testdata.ts';
import { systemDirectory } from './runtime.ts';

test.each(testPrograms(['library']))(
  "$name's expected output is glibc's",
  ({ path, expectedPath }) => {
    expect(gccOutput('mipsel', path)).toBe(readFileSync(expectedPath, 'utf8'));
  },
);

// To compile quickly, many of the library's files leave out the header that declares them.
test("the library's definitions agree with the headers", () => {
  const [include, lib] = [systemDirectory(), join(systemDirectory(), '../lib')];
  const headers = readdirSync(include, { recursive: true }).filter((name) => name.endsWith('.h'));
  const flags = [
    '-fsyntax-only',
    '-ffreestanding',
    '-nostdinc',
    '-Werror',
    '-Wno-implicit-function-declaration',
    `-I${include}`,
  ];
  const all = [...flags, ...headers.flatMap((name) => ['-include', name]), ...readdirSync(lib)];
  expect(() => execFileSync('mipsel-linux-gnu-gcc', all, { cwd: lib })).not.toThrow();
});
