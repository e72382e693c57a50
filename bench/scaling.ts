/**
 * How the compiler's time and memory grow with ten times the source, and how soon input past each
 * limit is refused. Times are processor time, which other work on the host disturbs least.
 * Arguments choose among the shapes and `limits`.
 */

import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { textTable } from '../src/report/table.ts';
import { ROOT } from '../src/testing/testdata.ts';
import { EXCESSES, type Excess } from './scaling/excesses.ts';
import type { Cost } from './scaling/growth.ts';
import { SHAPES } from './scaling/shapes.ts';

/** The quickest counts, since other work on the host only ever adds time. */
const TRIES = 3;
const HEAP = '--max-old-space-size=1024';
/** Makes a process write the microseconds that all its threads used to descriptor 3. */
const REPORT_TIME = `data:text/javascript,import { writeSync } from 'node:fs';
  process.on('exit', () => writeSync(3, String(process.cpuUsage().user + process.cpuUsage().system)))`;

const COLUMNS = [
  { key: 'characters', heading: 'source kB', unit: 1e3, digits: 0 },
  { key: 'seconds', heading: 'seconds', unit: 1, digits: 1 },
  { key: 'allocated', heading: 'allocated MB', unit: 1e6, digits: 0 },
  { key: 'held', heading: 'held MB', unit: 1e6, digits: 1 },
] as const;

function growthRow(shape: string, target: string): string[] {
  const flags = [...process.execArgv, '--expose-gc', '--no-flush-bytecode', '--single-threaded-gc'];
  const command = [...flags, join(ROOT, 'bench/scaling/growth.ts'), shape, target];
  const [small, large]: Cost[] = JSON.parse(execFileSync(process.execPath, command).toString());
  const figures = COLUMNS.flatMap(({ key, unit, digits }) => [
    (large[key] / unit).toFixed(digits),
    (large[key] / small[key]).toFixed(1),
  ]);
  return [shape, target, ...figures];
}

function timeRefusal({ what, options = [], refusal }: Excess, file: string, cwd: string): number {
  const command = [HEAP, '--import', REPORT_TIME, join(ROOT, 'bin/rmark.js'), 'run', file];
  const { output } = spawnSync(process.execPath, [...command, ...options], {
    cwd,
    // Reading more certificates is no part of the work, and slows Node's start.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    stdio: ['ignore', 'ignore', 'pipe', 'pipe'],
    encoding: 'utf8',
  });
  if (!refusal.test(output[2]!)) throw new Error(`${what}: not refused as stated: ${output[2]}`);
  return Number(output[3]) / 1e6;
}

function refusalRow(excess: Excess): string[] {
  const directory = mkdtempSync(join(tmpdir(), 'rmark-limits-'));
  try {
    const entries = Object.entries(excess.files());
    for (const [name, text] of entries) writeFileSync(join(directory, name), text);
    const times = Array.from({ length: TRIES }, () =>
      timeRefusal(excess, entries[0][0], directory),
    );
    return [excess.what, Math.min(...times).toFixed(2)];
  } finally {
    rmSync(directory, { recursive: true });
  }
}

const parts = [...Object.keys(SHAPES), 'limits'];
const chosen = process.argv.length > 2 ? process.argv.slice(2) : parts;
const unknown = chosen.find((name) => !parts.includes(name));
if (unknown) throw new Error(`'${unknown}' is not one of ${parts.join(', ')}`);

const growth = chosen
  .filter((name) => name in SHAPES)
  .flatMap((name) => SHAPES[name].targets.map((target) => growthRow(name, target)));
const headings = COLUMNS.flatMap(({ heading }) => [heading, 'ratio']);
if (growth.length > 0) console.log(textTable([['shape', 'target', ...headings], ...growth], 2));
if (chosen.includes('limits'))
  console.log(textTable([['past the limit on', 'seconds'], ...EXCESSES.map(refusalRow)], 1));
