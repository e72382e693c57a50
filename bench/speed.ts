/**
 * The simulator's speed on scalar kernels, with TLB, cache and cycle counting on, as a ratio to
 * qemu-mipsel running gcc -O2's build of the same C. Each side is timed at two run lengths, and the
 * difference leaves out starting, translating and filling the arrays. Names as arguments choose kernels.
 */

import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { textTable } from '../src/report/table.ts';
import { withGccBuild } from '../src/testing/gcc.ts';
import { ROOT } from '../src/testing/testdata.ts';

const SOURCE = join(ROOT, 'bench/speed/kernels.c');
/** The long run takes the simulator this many times the short, so that noise in starting is small. */
const LENGTH_RATIO = 3;
const SHORT_PASSES = 100;
/** The quickest counts, since other work on the host only ever adds time. */
const TRIES = 3;

type Runner = (kernel: string, passes: string) => string;

function rmark(name: string, ...argv: string[]): string {
  const command = [join(ROOT, 'bin/rmark.js'), name, '--target', 'scalar', ...argv];
  return execFileSync(process.execPath, command, { encoding: 'utf8' });
}

const scratch = mkdtempSync(join(tmpdir(), 'rmark-bench-'));
process.on('exit', () => rmSync(scratch, { recursive: true }));
const assembly = join(scratch, 'kernels.s');
rmark('compile', SOURCE, '-o', assembly);

const simulator: Runner = (kernel, passes) =>
  rmark('run', assembly, '--max-cycles', '1e13', '--', kernel, passes);

interface Timing {
  readonly seconds: number;
  readonly output: string;
}

function time(run: Runner, kernel: string, passes: number): Timing {
  const start = performance.now();
  const output = run(kernel, String(passes));
  return { output, seconds: (performance.now() - start) / 1000 };
}

function longPasses(kernel: string): number {
  const start = time(simulator, kernel, SHORT_PASSES).seconds;
  let passes = 10 * SHORT_PASSES;
  while (time(simulator, kernel, passes).seconds < LENGTH_RATIO * start) passes *= 2;
  return passes;
}

/**
 * Seconds for the extra passes, for each runner, or NaN if they are lost in the noise. The runners
 * take turns, so that they meet the same load.
 */
function compare(runners: readonly Runner[], kernel: string, passes: number): number[] {
  const best = runners.map(() => [Infinity, Infinity]);
  for (let attempt = 0; attempt < TRIES; attempt++) {
    [SHORT_PASSES, passes].forEach((length, which) => {
      const timings = runners.map((run) => time(run, kernel, length));
      if (timings.some(({ output }) => output !== timings[0].output || output === '')) {
        throw new Error(`${kernel}: the simulator and qemu do not print the same checksum`);
      }
      timings.forEach(({ seconds }, k) => (best[k][which] = Math.min(best[k][which], seconds)));
    });
  }
  return best.map(([short, long]) => (long > 1.5 * short ? long - short : NaN));
}

withGccBuild('mipsel', SOURCE, (qemu) => {
  const known = qemu().trim().split('\n');
  const kernels = process.argv.length > 2 ? process.argv.slice(2) : known;
  if (!kernels.every((kernel) => known.includes(kernel))) {
    console.error(`the kernels are: ${known.join(' ')}`);
    process.exitCode = 2;
    return;
  }
  const rows = [['kernel', 'passes', 'rmark s', 'qemu s', 'speed / qemu']];
  let product = 1;
  for (const kernel of kernels) {
    console.error(`timing ${kernel}`);
    const passes = longPasses(kernel);
    const [ours, theirs] = compare([simulator, qemu], kernel, passes);
    product *= theirs / ours;
    const figures = [ours, theirs, theirs / ours].map((figure) => figure.toFixed(2));
    rows.push([kernel, String(passes - SHORT_PASSES), ...figures]);
  }
  rows.push(['geometric mean', '', '', '', (product ** (1 / kernels.length)).toFixed(2)]);
  process.stdout.write(textTable(rows, 1));
  if (Number.isNaN(product)) {
    console.error('NaN: the timings were too noisy to subtract; run again on an idle host');
    process.exitCode = 1;
  }
});
