/** `rmark passes` */

import type { Command } from 'commander';
import { jsonDocument, textTable } from '../report/table.ts';
import { writeOutput } from './streams.ts';

async function listPasses(flags: { readonly json?: boolean }): Promise<void> {
  const { PASSES } = await import('../../passes/pipeline.ts');
  const passes = PASSES.map(({ name, when, summary }) => ({ name, when, summary }));
  const rows = [['pass', 'runs', 'does'], ...passes.map((pass) => Object.values(pass))];
  writeOutput(flags.json ? jsonDocument({ passes }) : textTable(rows, Infinity));
}

export function addPassesCommand(program: Command): void {
  program
    .command('passes')
    .description('list the passes, for --print-after and --disable-pass')
    .option('--json', 'print JSON')
    .action(listPasses);
}
