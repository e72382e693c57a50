/** Rewrites the .expected file of each kernel and program from gcc's build of it. */

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { gccOutput } from '../src/testing/gcc.ts';
import { testPrograms } from '../src/testing/testdata.ts';

function refresh(toolchain: 'host' | 'mipsel', folders?: string[]): void {
  for (const { name, path, expectedPath } of testPrograms(folders)) {
    const output = gccOutput(toolchain, path);
    if (existsSync(expectedPath) && readFileSync(expectedPath, 'utf8') === output) continue;
    writeFileSync(expectedPath, output);
    console.log(`wrote testdata/${name}.expected`);
  }
}

refresh('host');
// The tests of the language print sizes and layouts, which are those of a 32-bit machine.
refresh('mipsel', ['c']);
