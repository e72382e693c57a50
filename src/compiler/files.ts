/** Reading inputs, and telling their languages apart. */

import { closeSync, existsSync, openSync, readSync, statSync } from 'node:fs';
import { extname } from 'node:path';
import { getSystemErrorMap } from 'node:util';
import { decodeSource, MAX_SOURCE_BYTES } from '../diagnostics/decode.ts';
import { inputError } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';

/** Gives undefined when there is no such file. */
export type ReadFile = (path: string) => SourceFile | undefined;

type Language = 'c' | 'ir' | 'assembly';

const LANGUAGES = new Map<string, Language>([
  ['.c', 'c'],
  ['.h', 'c'],
  ['.i', 'c'],
  ['.ir', 'ir'],
  ['.s', 'assembly'],
  ['.asm', 'assembly'],
]);

export function languageOf(file: SourceFile): Language {
  const language = LANGUAGES.get(extname(file.name).toLowerCase());
  if (language) return language;
  throw inputError(
    `cannot tell the language of '${file.name}': ` +
      'end its name in .c for C, .s or .asm for assembly, or .ir for IR',
  );
}

/** The operating system's words for a failed call, without Node's prefix and suffix. */
export function systemReason(error: unknown): string {
  const { errno, code, message } = error as NodeJS.ErrnoException;
  if (code === 'EISDIR') return 'it is a directory';
  return (errno !== undefined && getSystemErrorMap().get(errno)?.[1]) || message;
}

const CHUNK_BYTES = 2 ** 16;

/** Stops once past the limit, so that a huge file or an endless pipe is refused at once. */
function readBounded(path: string): Uint8Array {
  const descriptor = openSync(path, 'r');
  try {
    const chunks: Uint8Array[] = [];
    for (let total = 0, count = 1; count > 0 && total <= MAX_SOURCE_BYTES; total += count) {
      const chunk = Buffer.allocUnsafe(CHUNK_BYTES);
      count = readSync(descriptor, chunk);
      chunks.push(count < CHUNK_BYTES ? Buffer.from(chunk.subarray(0, count)) : chunk);
    }
    return Buffer.concat(chunks);
  } finally {
    closeSync(descriptor);
  }
}

export function readSource(path: string): SourceFile {
  let bytes: Uint8Array;
  try {
    bytes = readBounded(path);
  } catch (error) {
    throw inputError(`cannot read '${path}': ${systemReason(error)}`);
  }
  return decodeSource(path, bytes);
}

/** As `readSource`, for a search along a path: no such file is not an error. */
export function findSource(path: string): SourceFile | undefined {
  return existsSync(path) && !statSync(path).isDirectory() ? readSource(path) : undefined;
}
