/** `rmark passes` */

import type { Command } from 'commander';
import type { Extensions } from '../compiler/plugins/extensions.ts';
import { jsonDocument, textTable } from '../report/table.ts';
import { collect } from './options.ts';
import { writeOutput } from './streams.ts';

interface Flags {
  readonly json?: boolean;
  readonly extensions?: Extensions;
}

async function listPasses(flags: Flags): Promise<void> {
  const { PASSES } = await import('../../passes/pipeline.ts');
  const added = (flags.extensions?.addedPasses ?? []).map((pass) => {
    return { ...pass, when: `${pass.side} ${pass.anchor}` };
  });
  const passes = [...PASSES, ...added].map(({ name, when, summary }) => ({ name, when, summary }));
  const rows = [['pass', 'runs', 'does'], ...passes.map((pass) => Object.values(pass))];
  writeOutput(flags.json ? jsonDocument({ passes }) : textTable(rows, Infinity));
}

export function addPassesCommand(program: Command): void {
  program
    .command('passes')
    .description('list the passes, for --print-after and --disable-pass')
    .option('--json', 'print JSON')
    .option('--plugin <file>', "add a plugin's passes; repeatable", collect)
    .action(listPasses);
}
