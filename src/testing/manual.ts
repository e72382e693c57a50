/** The code blocks of a page of the manual, so that tests run what readers are shown. */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROOT } from './testdata.ts';

interface Block {
  readonly language: string;
  /** From `file=NAME` after the language. */
  readonly file?: string;
  readonly text: string;
}

export function blocksOf(page: string): Block[] {
  const fences = readFileSync(join(ROOT, page), 'utf8').matchAll(
    /^```(\w+)(?: file=(\S+))?\n([^]*?)^```$/gm,
  );
  return [...fences].map(([, language, file, text]) => ({ language, file, text }));
}

/** The files that the page tells its reader to save, by name. */
export function filesOf(page: string): Record<string, string> {
  return Object.fromEntries(
    blocksOf(page).flatMap(({ file, text }) => (file ? [[file, text]] : [])),
  );
}
