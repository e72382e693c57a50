/**
 * The names that hand-written assembly defines. The C linker needs them before there is anything
 * to assemble; the assembler still has the last word on each.
 */

import type { SourceFile } from '../diagnostics/source.ts';
import { assemblyName } from '../machine/names.ts';

function captures(files: readonly SourceFile[], pattern: RegExp): string[] {
  return files.flatMap(({ text }) => Array.from(text.matchAll(pattern), (match) => match[1]));
}

export function assemblyLabels(files: readonly SourceFile[]): Set<string> {
  return new Set(captures(files, /^[ \t]*([\w.$]+)[ \t]*:/gm));
}

/** The shared labels, under the names that C knows them by. */
export function assemblyExports(files: readonly SourceFile[]): Set<string> {
  const labels = assemblyLabels(files);
  const shared = captures(files, /^[ \t]*\.globa?l[ \t]+([^#;\n]+)/gim)
    .flatMap((list) => list.trim().split(/[\s,]+/))
    .filter((name) => labels.has(name));
  const common = captures(files, /^[ \t]*\.comm[ \t]+([\w.$]+)/gim);
  return new Set(
    [...shared, ...common].map((label) => {
      const stem = label.slice(0, -1);
      return assemblyName(stem) === label ? stem : label;
    }),
  );
}
