/** The command's session, from the library's arguments. It prints nothing. */

import { normalize } from 'node:path';
import { Session } from '../cli/session.ts';
import { findSource, readSource } from '../compiler/files.ts';
import { extensionsOf } from '../compiler/plugins/extensions.ts';
import { decodeSource } from '../diagnostics/decode.ts';
import { UsageError } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { flagsOf, type Options } from './options.ts';
import type { Source } from './types.ts';

function fileOf(source: Source): SourceFile {
  if (typeof source === 'string' && !source.includes('\n')) return readSource(source);
  const { name, text } = (source ?? {}) as Partial<SourceFile>;
  if (typeof name !== 'string' || typeof text !== 'string') {
    throw new UsageError("a source is a path, or an object such as { name: 'a.c', text: '...' }");
  }
  return decodeSource(name, Buffer.from(text));
}

export function filesOf(sources: Source | readonly Source[]): SourceFile[] {
  const files = [sources].flat().map(fileOf);
  if (files.length === 0) throw new UsageError('there are no sources');
  const names = files.map(({ name }) => normalize(name));
  const twice = names.find((name, index) => names.indexOf(name) < index);
  if (twice !== undefined) throw new UsageError(`two sources have the name '${twice}'`);
  return files;
}

/** A source that ends in `.h` is not compiled, but stands in for that file in `#include`. */
export function sessionOf(files: readonly SourceFile[], options: Options): Session {
  const given = new Map(files.map((file) => [normalize(file.name), file]));
  const units = files.filter(({ name }) => !name.endsWith('.h'));
  const flags = flagsOf(options);
  const extensions = extensionsOf((options.plugins ?? []).map((plugin) => ({ plugin })));
  return new Session(
    (units.length > 0 ? units : files).map(({ name }) => name),
    { ...flags, extensions },
    {
      read: (path) => given.get(normalize(path)) ?? readSource(path),
      find: (path) => given.get(normalize(path)) ?? findSource(path),
      warn: () => {},
    },
  );
}
