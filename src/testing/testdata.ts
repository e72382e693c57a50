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

/** All but `programs` and `loops` have a function named `kernel`. */
const FOLDERS = ['kernels', 'programs', 'thesis', 'in-place', 'livermore', 'loops', 'matrices'];

/** Set for a run that gives every program every scheme, where the usual run takes them in turn. */
export const EXHAUSTIVE = Boolean(process.env.EXHAUSTIVE);

/** All of `choices` in an exhaustive run, and otherwise the one for program number `turn`. */
export function inTurn<T>(choices: readonly T[], turn: number): readonly T[] {
  return EXHAUSTIVE ? choices : [choices[turn % choices.length]];
}

export function testPrograms(folders = FOLDERS): TestProgram[] {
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
