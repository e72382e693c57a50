/** The "kernels" of a plan: its files, patterns and programs, each with a name of its own. */

import { statSync } from 'node:fs';
import { isAbsolute, parse, resolve } from 'node:path';
import { globSync, isDynamicPattern } from 'tinyglobby';
import type { Json } from '../../diagnostics/json.ts';
import { readSettings, type OptionTable, type Setting } from './settings.ts';

export interface Kernel {
  readonly name: string;
  /** Relative to the plan. */
  readonly files: readonly string[];
  readonly settings: readonly Setting[];
  readonly argv: readonly string[];
  readonly stdin?: string;
}

type Entry = Omit<Kernel, 'name'> & { readonly name?: string; readonly at: Json };

const KEYS = ['name', 'files', 'options', 'argv', 'stdin'];

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

function existingFile(at: Json, directory: string): string {
  const path = at.text('the name of a file');
  if (isFile(resolve(directory, path))) return path;
  return at.fail(`there is no file '${path}'; a plan's paths start from the plan's own directory`);
}

function matchingFiles(at: Json, directory: string): string[] {
  const pattern = at.text('the name of a file');
  if (!isDynamicPattern(pattern) || isFile(resolve(directory, pattern))) {
    return [existingFile(at, directory)];
  }
  const paths = globSync(pattern, { cwd: directory, absolute: isAbsolute(pattern) });
  return paths.length > 0 ? paths.sort() : at.fail(`no file matches '${pattern}'`);
}

function readEntries(at: Json, directory: string, table: OptionTable): Entry[] {
  if (at.type === 'string') {
    return matchingFiles(at, directory).map((path) => {
      return { files: [path], settings: [], argv: [], at };
    });
  }
  if (at.type !== 'object') at.fail('a kernel is the name of a file, or an object with "files"');
  const keys = at.object('a kernel', KEYS);
  const files = keys.get('files')?.list('"files"') ?? [];
  if (files.length === 0) at.fail('this kernel needs "files", with at least one');
  const stdin = keys.get('stdin');
  const word = (each: Json): string =>
    each.type === 'string' || each.type === 'number'
      ? String(each.value)
      : each.text('an argument');
  return [
    {
      name: keys.get('name')?.text('"name"'),
      files: files.flatMap((file) => matchingFiles(file, directory)),
      settings: readSettings(keys.get('options')?.object('"options"') ?? [], table),
      argv: keys.get('argv')?.list('"argv"').map(word) ?? [],
      stdin: stdin && existingFile(stdin, directory),
      at,
    },
  ];
}

/** A kernel is named after its first file, with the directory if two files share a name. */
export function readKernels(list: Json, directory: string, table: OptionTable): Kernel[] {
  const entries = list.list('"kernels"').flatMap((at) => readEntries(at, directory, table));
  if (entries.length === 0) list.fail('"kernels" needs at least one');
  const shortName = ({ name, files }: Entry): string => name ?? parse(files[0]).name;
  const uses = new Map<string, number>();
  for (const name of entries.map(shortName)) uses.set(name, (uses.get(name) ?? 0) + 1);
  const taken = new Set<string>();
  return entries.map((entry) => {
    const { at, ...kernel } = entry;
    const name =
      uses.get(shortName(entry)) === 1 ? shortName(entry) : (entry.name ?? entry.files[0]);
    if (taken.has(name)) at.fail(`two kernels are called '${name}'; give each its own "name"`);
    taken.add(name);
    return { ...kernel, name };
  });
}
