/**
 * Starts the bundled command. Most of a short run would go to compiling JavaScript, so the first
 * run of each command leaves the engine's bytecode in the user's cache directory for later ones.
 * The cache is only ever a saving: one that is missing, stale or unwritable changes nothing else.
 */

import * as fs from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { setFlagsFromString } from 'node:v8';
import { Script } from 'node:vm';

const CACHED_COMMANDS = ['compile', 'run', 'measure', 'inspect', 'verify'];

function cachePath(argv: readonly string[]): string | undefined {
  const { RMARK_NO_CACHE, XDG_CACHE_HOME, LOCALAPPDATA, HOME } = process.env;
  const root = XDG_CACHE_HOME || LOCALAPPDATA || (HOME && join(HOME, '.cache'));
  const asksForHelp = argv.includes('--help') || argv.includes('-h');
  if (RMARK_NO_CACHE || !root || !CACHED_COMMANDS.includes(argv[0]) || asksForHelp)
    return undefined;
  // Only the functions that have run are saved, and assembly alone runs none of the compiler's.
  const input = argv.some((argument) => argument.endsWith('.c')) ? 'c' : 'other';
  return join(root, 'restart-markers', `${argv[0]}-${input}.bytecode`);
}

/** The engine would run the bytecode of any text of the same length, hence the stamp. */
function readCache(path: string, stamp: string): Buffer | undefined {
  try {
    const bytes = fs.readFileSync(path);
    return bytes.toString('latin1', 0, stamp.length) === stamp
      ? bytes.subarray(stamp.length)
      : undefined;
  } catch {
    return undefined;
  }
}

function writeCache(path: string, stamp: string, bytecode: () => Buffer): void {
  const draft = `${path}.${process.pid}.tmp`;
  try {
    fs.mkdirSync(join(path, '..'), { recursive: true, mode: 0o700 });
    fs.writeFileSync(draft, stamp, { flag: 'wx' });
    // The engine does not check the bytes, so they must be on the disk before they have the name.
    fs.appendFileSync(draft, bytecode(), { flush: true });
    fs.renameSync(draft, path);
  } catch {
    if (fs.existsSync(draft)) fs.rmSync(draft);
  }
}

const path = cachePath(process.argv.slice(2));
// Node 20 optimises functions so early that a short command spends more time on that than on its
// work. The flag is not in later engines, and it must be set before any bytecode is read.
if (process.versions.v8.startsWith('11.') && process.argv[2] !== 'sweep')
  setFlagsFromString('--interrupt-budget=300000');
const filename = join(__dirname, 'command.js');
const source = fs.readFileSync(filename, 'latin1');
// The bundle's first line holds a hash of the rest. The engine wants its data aligned.
const stamp = `${source.slice(0, source.indexOf('\n'))} ${process.version} ${process.arch}`.padEnd(
  128,
);
const cachedData = path === undefined ? undefined : readCache(path, stamp);
const script = new Script(source, { filename, cachedData });
if (path !== undefined && (!cachedData || script.cachedDataRejected)) {
  process.on('exit', (status) => {
    if (status === 0) writeCache(path, stamp, () => script.createCachedData());
  });
}
script.runInThisContext()(require, pathToFileURL(filename).href, (name: string) => import(name));
