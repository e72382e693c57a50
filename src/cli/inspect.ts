/** `rmark inspect` */

import type { Command } from 'commander';
import { addCompilerOptions, examples, type CompilerFlags } from './options.ts';
import { writeOutput } from './streams.ts';

interface Flags extends CompilerFlags {
  readonly json?: boolean;
  readonly all?: boolean;
}

async function inspectFiles(paths: string[], flags: Flags): Promise<void> {
  const { build } = await import('../compiler/compile.ts');
  const { inspect } = await import('../report/inspection.ts');
  const { inspectionJson } = await import('../report/inspection-json.ts');
  const { inspectionText } = await import('../report/inspection-text.ts');
  const { Session } = await import('./session.ts');

  const session = new Session(paths, flags);
  const loaded = session.load({ toRun: false, needsC: 'inspect' });
  const options = { ...session.options, library: flags.all };
  const inspection = inspect(loaded.module(), build(loaded, options), options);
  writeOutput(flags.json ? inspectionJson(inspection) : inspectionText(inspection));
}

export function addInspectCommand(program: Command): void {
  const command = program
    .command('inspect')
    .description('show loops and regions against the source, with the reason for each decision')
    .option('--json', 'print JSON')
    .option('--all', 'include the code of the C library');
  addCompilerOptions(command)
    .addHelpText(
      'after',
      examples('inspect kernel.c', 'inspect kernel.c --markers basic --tlb-entries 16 --json'),
    )
    .action(inspectFiles);
}
