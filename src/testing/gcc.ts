/** Builds C with the outside compilers that expected outputs and speeds come from. */

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const TOOLCHAINS = {
  host: { compiler: 'gcc', flags: [], launcher: [] },
  mipsel: { compiler: 'mipsel-linux-gnu-gcc', flags: ['-static'], launcher: ['qemu-mipsel'] },
};

type Toolchain = keyof typeof TOOLCHAINS;

/** Builds the file and lends `use` a function that runs it and returns what it prints. */
export function withGccBuild<T>(
  toolchain: Toolchain,
  path: string,
  use: (run: (...argv: string[]) => string) => T,
): T {
  const { compiler, flags, launcher } = TOOLCHAINS[toolchain];
  const directory = mkdtempSync(join(tmpdir(), 'rmark-gcc-'));
  try {
    const binary = join(directory, 'program');
    // A fused multiply-add rounds once where the machine rounds twice.
    execFileSync(compiler, ['-O2', '-w', '-ffp-contract=off', ...flags, path, '-o', binary, '-lm']);
    const [command, ...rest] = [...launcher, binary];
    return use((...argv) => execFileSync(command, [...rest, ...argv], { encoding: 'utf8' }));
  } finally {
    rmSync(directory, { recursive: true });
  }
}

export function gccOutput(toolchain: Toolchain, path: string): string {
  return withGccBuild(toolchain, path, (run) => run());
}
