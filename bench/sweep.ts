/**
 * Times one sweep with one worker and with two, start-up and reports included, and prints the
 * ratio. It needs two idle cores. After `--`, one number gives the seeds, and a second how often a
 * point repeats its kernel.
 */

import { availableParallelism, loadavg } from 'node:os';
import { join } from 'node:path';
import { Workspace } from '../src/testing/rmark.ts';
import { ROOT } from '../src/testing/testdata.ts';

const seeds = Number(process.argv[2] ?? 48);
const repeat = Number(process.argv[3] ?? 20);
const plan = {
  schema: 1,
  kernels: [join(ROOT, 'examples', 'blend.c')],
  options: { kernel: 'blend', repeat },
  vary: { fault: ['random:50000', 'random:100000', 'switch:100000', 'page:0.5'] },
  schemes: ['basic', 'counted', 'auto'],
  seeds,
};

function timeSweep(here: Workspace, jobs: number): number {
  const start = performance.now();
  const { status, stderr, stdout } = here.rmark(`sweep plan.json -o jobs${jobs} --jobs ${jobs}`);
  const seconds = (performance.now() - start) / 1000;
  if (status !== 0) throw new Error(`the sweep failed:\n${stderr}`);
  console.log(`--jobs ${jobs}: ${stdout.split(':')[0]} in ${seconds.toFixed(1)} s`);
  return seconds;
}

const here = new Workspace().write({ 'plan.json': plan });
try {
  console.log(`${availableParallelism()} cores, with a load of ${loadavg()[0].toFixed(1)} before`);
  const [one, two] = [1, 2].map((jobs) => timeSweep(here, jobs));
  if (here.read('jobs1/results.json') !== here.read('jobs2/results.json')) {
    throw new Error('the two sweeps gave different results');
  }
  console.log(`two workers are ${(one / two).toFixed(2)} times as fast as one, with equal results`);
} finally {
  here.remove();
}
