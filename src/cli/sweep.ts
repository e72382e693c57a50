/** `rmark sweep` */

import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Shard } from '../experiment/sweep/grid.ts';
import { examples, wholeNumber } from './options.ts';

const MAX_JOBS = 1024;
/** Node's timers reach a little further. */
const MAX_SECONDS = 2_000_000;

function parseShard(text: string): Shard {
  const [index, count] = /^(\d+)\/(\d+)$/.exec(text)?.slice(1).map(Number) ?? [];
  if (index >= 1 && index <= count && Number.isSafeInteger(count)) return { index, count };
  throw new InvalidArgumentError('Give K/N, with K from 1 to N.');
}

export function addSweepCommand(program: Command): void {
  program
    .command('sweep')
    .description('measure a grid of kernels, machines and faults')
    .argument('<plan>', 'a JSON file; docs/sweeps.md has the format')
    .requiredOption('-o, --output <directory>', 'keep the results here, and resume from them')
    .option('-j, --jobs <n>', 'worker threads (one for each core)', wholeNumber(1, MAX_JOBS))
    .option('--shard <k/n>', 'run only the kth of n parts, counting from 1', parseShard)
    .option('--timeout <seconds>', 'fail a point that takes longer', wholeNumber(1, MAX_SECONDS))
    .addOption(
      new Option('--slurm <n>', 'run nothing, and print a Slurm job array of n shards')
        .argParser(wholeNumber(1))
        .conflicts('shard'),
    )
    .addHelpText(
      'after',
      `
A plan:
  { "schema": 1, "kernels": ["blend.c"], "options": { "kernel": "blend" },
    "vary": { "fault": ["random:10000", "random:100000"], "vector.lanes": [2, 4] }, "seeds": 5 }
${examples(
  'sweep plan.json -o results',
  'sweep plan.json -o part2 --shard 2/3',
  'sweep plan.json -o results --slurm 16 --jobs 4 > sweep.sbatch',
)}`,
    )
    .action(async (plan, flags) => (await import('./sweep/run.ts')).runSweep(plan, flags));
}
