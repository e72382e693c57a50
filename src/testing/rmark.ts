/** Runs the built command on files in a temporary directory. */

import { spawnSync, type SpawnSyncReturns } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { ROOT } from './testdata.ts';

export const RMARK = join(ROOT, 'bin', 'rmark.js');

export class Workspace {
  readonly directory = mkdtempSync(join(tmpdir(), 'rmark-test-'));

  path(name: string): string {
    return join(this.directory, name);
  }

  /** What is not text is written as JSON. */
  write(files: Readonly<Record<string, unknown>>): this {
    for (const [name, content] of Object.entries(files)) {
      mkdirSync(dirname(this.path(name)), { recursive: true });
      writeFileSync(
        this.path(name),
        typeof content === 'string' ? content : JSON.stringify(content),
      );
    }
    return this;
  }

  read(name: string): string {
    return readFileSync(this.path(name), 'utf8');
  }

  /** `line` is split at its spaces. The caller's environment has no say. */
  rmark(line: string): SpawnSyncReturns<string> {
    const options = { cwd: this.directory, env: {}, encoding: 'utf8' } as const;
    return spawnSync(process.execPath, [RMARK, ...line.split(' ')], options);
  }

  remove(): void {
    rmSync(this.directory, { recursive: true, force: true });
  }
}
