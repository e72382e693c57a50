/** An output file appears whole or not at all, and never in the place of an input. */

import fs from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { systemReason } from '../compiler/files.ts';
import { inputError, UsageError } from '../diagnostics/errors.ts';
import { writeStream } from './streams.ts';

const STREAMS = new Map([
  ['-', 1],
  ['/dev/stdout', 1],
  ['/dev/stderr', 2],
]);

function statOf(path: string): fs.Stats | undefined {
  return fs.existsSync(path) ? fs.statSync(path) : undefined;
}

/** Equal for two names of one regular file, whether through links or other spellings. */
function identity(path: string): string | undefined {
  const stat = statOf(path);
  if (stat) return stat.isFile() ? `${stat.dev}:${stat.ino}` : undefined;
  const folder = statOf(dirname(path));
  return folder && `${folder.dev}:${folder.ino}:${basename(path)}`;
}

function writing(path: string, action: () => void): void {
  try {
    action();
  } catch (error) {
    throw inputError(`cannot write '${path}': ${systemReason(error)}`);
  }
}

/** Call before the work, so that a long run does not end in a path that cannot be written. */
export function checkOutputs(outputs: (string | undefined)[], inputs: readonly string[]): void {
  const taken = new Map(inputs.map((path) => [identity(path), `the input '${path}'`]));
  for (const path of outputs) {
    if (path === undefined || STREAMS.has(path)) continue;
    if (path === '') throw new UsageError('the name of an output file is empty');
    const stat = statOf(path);
    if (stat?.isDirectory()) throw inputError(`cannot write '${path}': it is a directory`);
    writing(path, () => fs.accessSync(stat ? path : dirname(path), fs.constants.W_OK));
    const id = identity(path);
    if (id && taken.has(id)) {
      throw new UsageError(`the output '${path}' would overwrite ${taken.get(id)}`);
    }
    taken.set(id, `the other output '${path}'`);
  }
}

function replaceFile(path: string, text: string, mode?: number): void {
  const draft = join(dirname(path), `.rmark-${crypto.randomUUID()}.tmp`);
  try {
    // On the disk before it gets its name, so that a power cut leaves no empty file under that.
    fs.writeFileSync(draft, text, { flag: 'wx', flush: true });
    if (mode !== undefined) fs.chmodSync(draft, mode);
    fs.renameSync(draft, path);
  } finally {
    fs.rmSync(draft, { force: true });
  }
}

export function writeOutputFile(path: string, text: string): void {
  const descriptor = STREAMS.get(path);
  if (descriptor) return writeStream(descriptor, text);
  writing(path, () => {
    const stat = statOf(path);
    if (!stat) replaceFile(path, text);
    else if (stat.isFile()) replaceFile(fs.realpathSync(path), text, stat.mode);
    // A device or a pipe has to stay what it is.
    else fs.writeFileSync(path, text);
  });
}
