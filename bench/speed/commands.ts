/** What whole commands cost: their time from start to end, and their peak memory. */
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { RMARK, Workspace } from '../../src/testing/rmark.ts';
import { ROOT } from '../../src/testing/testdata.ts';
import { count, type Table } from '../evaluation/format.ts';

const KERNEL = join(ROOT, 'examples/blend.c');
const TRIES = 7;

/** Node reads extra certificates before anything else, which would slow `node -e 0` several times over. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

function node(...argv: string[]): string {
  return execFileSync(process.execPath, argv, {
    env: ENVIRONMENT,
    encoding: 'utf8',
    stdio: 'pipe',
  });
}

export function startUp(): Table {
  const commands = Object.entries({
    'node -e 0': ['-e', '0'],
    'rmark compile': [RMARK, 'compile', KERNEL],
    'rmark measure': [RMARK, 'measure', KERNEL, '--kernel', 'blend'],
  });
  const best = commands.map(() => Infinity);
  // They take turns, so that they meet the same load.
  for (let attempt = 0; attempt < TRIES; attempt++)
    commands.forEach(([, argv], k) => {
      const start = performance.now();
      node(...argv);
      best[k] = Math.min(best[k], performance.now() - start);
    });
  return [
    ['Command', 'Wall time, ms', 'Ratio'],
    ...commands.map(([label], k) => [label, count(best[k]), (best[k] / best[0]).toFixed(1)]),
  ];
}

const PRINT_PEAK =
  'data:text/javascript,process.on("exit",()=>console.log(process.resourceUsage().maxRSS))';

/** The megabytes allocated and touched, and the passes over them. */
const RUNS = {
  Usual: [4, 4, 8],
  'Ten times as long': [4, 4, 80],
  'Ten times the data': [40, 40, 8],
  'Ten times the data, a tenth touched': [40, 4, 8],
};

export function memory(): Table {
  const scratch = new Workspace();
  try {
    const [assembly, statsFile] = [scratch.path('touch.s'), scratch.path('stats.json')];
    const faults = ['--fault', 'every:10000'];
    node(RMARK, 'compile', join(ROOT, 'bench/speed/touch.c'), ...faults, '-o', assembly);
    const rows = Object.entries(RUNS).map(([label, sizes]) => {
      const argv = ['run', assembly, ...faults, '--stats', statsFile, '--', ...sizes.map(String)];
      const peak = Number(node('--import', PRINT_PEAK, RMARK, ...argv)) / 1024;
      const { instructions, faults: taken } = JSON.parse(scratch.read('stats.json'));
      return { label, peak, figures: [instructions, taken.tlb + taken.interrupt, sizes[1], peak] };
    });
    return [
      ['Run', 'Instructions', 'Faults', 'Touched, MB', 'Peak, MB', 'Ratio'],
      ...rows.map(({ label, figures, peak }) => [
        label,
        ...figures.map(count),
        (peak / rows[0].peak).toFixed(2),
      ]),
    ];
  } finally {
    scratch.remove();
  }
}
