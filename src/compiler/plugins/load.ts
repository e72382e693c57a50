/** Imports plugin files. A plugin is the user's own code, and runs with the user's rights. */

import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import type { SourceFile, SourcePosition } from '../../diagnostics/source.ts';
import { blame } from './blame.ts';
import { extensionsOf, type Candidate, type Extensions } from './extensions.ts';

/** Node gives the place of a module's syntax error only when it prints the error itself. */
function syntaxErrorIn(file: SourceFile): SourcePosition | undefined {
  const { stderr } = spawnSync(process.execPath, ['--input-type=module', '--check'], {
    input: file.text,
    encoding: 'utf8',
  });
  const [, line, indent] = /^\[stdin\]:(\d+)\n.*\n([ \t]*)/.exec(stderr ?? '') ?? [];
  return line ? { file, line: Number(line), column: indent.length + 1 } : undefined;
}

async function importPlugin(file: SourceFile, directory: string): Promise<Candidate> {
  // Node keeps a module for ever under its address, so a changed text needs another address.
  const version = createHash('sha256').update(file.text).digest('hex').slice(0, 12);
  const url = `${pathToFileURL(realpathSync(resolve(directory, file.name))).href}?${version}`;
  const source = { file, url };
  try {
    return { plugin: (await import(url)).default, source };
  } catch (error) {
    const position = error instanceof SyntaxError ? syntaxErrorIn(file) : undefined;
    throw blame(`cannot load the plugin ${file.name}`, error, source, position);
  }
}

/** The files' names are relative to `directory`. */
export async function loadPlugins(
  files: readonly SourceFile[],
  directory = '.',
): Promise<Extensions> {
  const candidates: Candidate[] = [];
  for (const file of files) candidates.push(await importPlugin(file, directory));
  return extensionsOf(candidates);
}
