/** The whole programs in testdata/, each beside the output of gcc's build of it. */

import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../..', import.meta.url));

interface TestProgram {
  /** As in `kernels/saxpy`. */
  readonly name: string;
  readonly path: string;
  readonly expectedPath: string;
}

export function testPrograms(folders = ['kernels', 'programs']): TestProgram[] {
  return folders.flatMap((folder) =>
    readdirSync(join(ROOT, 'testdata', folder))
      .filter((file) => file.endsWith('.c'))
      .sort()
      .map((file) => {
        const name = `${folder}/${file.slice(0, -2)}`;
        const stem = join(ROOT, 'testdata', name);
        return { name, path: `${stem}.c`, expectedPath: `${stem}.expected` };
      }),
  );
}
