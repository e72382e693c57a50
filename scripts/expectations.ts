/** Rewrites the .expected file of each kernel and program from gcc's build of it. */

import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { gccOutput } from '../src/testing/gcc.ts';
import { testPrograms } from '../src/testing/testdata.ts';

for (const { name, path, expectedPath } of testPrograms()) {
  const output = gccOutput('host', path);
  if (existsSync(expectedPath) && readFileSync(expectedPath, 'utf8') === output) continue;
  writeFileSync(expectedPath, output);
  console.log(`wrote testdata/${name}.expected`);
}
