/** `rmark merge` */

import type { Command } from 'commander';
import { examples } from './options.ts';

export function addMergeCommand(program: Command): void {
  program
    .command('merge')
    .description("join a sweep's shards, and write its tables and charts")
    .argument('<source...>', "directories that 'rmark sweep' wrote, or a results.json")
    .option('-o, --output <directory>', 'write here; a single directory is merged in place')
    .option('--partial', 'write the results even though points are missing')
    .addHelpText('after', examples('merge part1 part2 part3 -o results', 'merge results --partial'))
    .action(async (paths, flags) => (await import('./sweep/merge.ts')).mergeSweeps(paths, flags));
}
