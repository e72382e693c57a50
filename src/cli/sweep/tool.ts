/** Which rmark this is. A checkout keeps its version through many changes, so its code is hashed. */

import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';
import manifest from '../../../package.json' with { type: 'json' };
import type { Tool } from '../../experiment/sweep/records.ts';
import { systemDirectory } from '../../runtime/runtime.ts';

const BUILD_DIGITS = 12;

/** Where the bundle is. A sweep runs only from there, since its workers need plain JavaScript. */
export const BUNDLE = dirname(fileURLToPath(import.meta.url));

function filesIn(directory: string, pattern: RegExp): string[] {
  return readdirSync(directory, { recursive: true, encoding: 'utf8' })
    .filter((name) => pattern.test(name))
    .sort()
    .map((name) => join(directory, name));
}

export function currentTool(): Tool {
  const hash = createHash('sha256');
  const runtime = dirname(systemDirectory());
  for (const path of [...filesIn(BUNDLE, /\.c?js$/), ...filesIn(runtime, /\.[ch]$/)]) {
    hash.update(readFileSync(path));
  }
  return { version: manifest.version, build: hash.digest('hex').slice(0, BUILD_DIGITS) };
}
