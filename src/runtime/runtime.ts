/** Finds the bundled C headers and library, from the sources and from the bundle in dist/ alike. */
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import type { SourceFile } from '../diagnostics/source.ts';

export function packageDirectory(): string {
  let directory = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(directory, 'package.json'))) {
    if (dirname(directory) === directory) throw new Error('the package has lost its package.json');
    directory = dirname(directory);
  }
  return directory;
}

function runtimeDirectory(): string {
  return join(packageDirectory(), 'src', 'runtime');
}

export function systemDirectory(): string {
  return join(runtimeDirectory(), 'include');
}

/**
 * The library's files start each public definition in the first column, with its name and the
 * `{` or `=` on that line. Finding those lines is far quicker than parsing the library.
 */
const DEFINITION = /^(?!static|typedef)[a-z][\w *]*?\b(\w+)(?:\(.*\) \{| = )/gim;

function indexLibrary(): Map<string, SourceFile> {
  const directory = join(runtimeDirectory(), 'lib');
  const index = new Map<string, SourceFile>();
  for (const entry of readdirSync(directory)) {
    const name = join(directory, entry);
    const file = { name, text: readFileSync(name, 'utf8') };
    for (const [, symbol] of file.text.matchAll(DEFINITION)) index.set(symbol, file);
  }
  return index;
}

let library: ReadonlyMap<string, SourceFile> | undefined;

/** The file of the C library that defines `symbol`. */
export function librarySource(symbol: string): SourceFile | undefined {
  library ??= indexLibrary();
  return library.get(symbol);
}
