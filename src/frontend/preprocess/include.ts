/** Finds the file that an `#include` names. */

import { dirname, isAbsolute, join } from 'node:path';
import type { SourceFile } from '../../diagnostics/source.ts';
import { fail } from '../reporter.ts';
import { spell, type Token } from './lexer.ts';

export interface IncludeOptions {
  readonly includeDirectories: readonly string[];
  /** Holds the bundled headers. */
  readonly systemDirectory: string;
  readFile(path: string): SourceFile | undefined;
}

interface HeaderName {
  readonly name: string;
  readonly quoted: boolean;
}

const UNSUPPORTED =
  /^(setjmp|complex|tgmath|fenv|signal|threads|pthread|stdatomic|omp|wchar|locale)\.h$/;

export function headerName(tokens: readonly Token[], directive: Token): HeaderName {
  const first = tokens.at(0);
  if (first?.kind === 'string') return { name: first.text.slice(1, -1), quoted: true };
  const end = tokens.findIndex((token) => token.text === '>');
  if (first?.text === '<' && end > 1) return { name: spell(tokens.slice(1, end)), quoted: false };
  const hint = /[“”]/.test(first?.text ?? '') ? ', with straight quotes, not curly quotes' : '';
  return fail(`expected "FILE" or <FILE>${hint}`, first ?? directive);
}

export function findHeader(
  { name, quoted }: HeaderName,
  from: SourceFile,
  options: IncludeOptions,
): SourceFile | undefined {
  if (name === '' || name.includes('\0')) return undefined;
  if (isAbsolute(name)) return options.readFile(name);
  const directories = [...options.includeDirectories, options.systemDirectory];
  if (quoted) directories.unshift(dirname(from.name));
  for (const directory of directories) {
    const file = options.readFile(join(directory, name));
    if (file) return file;
  }
  return undefined;
}

export function missingHeader({ name }: HeaderName): string {
  if (UNSUPPORTED.test(name)) return `<${name}> is not supported`;
  return `cannot find the header '${name}'; -I adds a directory to search`;
}
