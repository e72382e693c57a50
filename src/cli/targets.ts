/** `rmark targets` */

import type { Command } from 'commander';
import { PRESETS } from '../machine/presets.ts';
import { jsonDocument } from '../report/table.ts';
import { addMachineOptions, examples, type MachineFlags } from './options.ts';
import { writeOutput } from './streams.ts';

async function listTargets(flags: MachineFlags & { json?: true }, command: Command): Promise<void> {
  const { machineFor } = await import('./machine.ts');
  const { targetsText } = await import('../report/targets.ts');
  const described = Object.keys(flags).some(
    (option) => option !== 'json' && command.getOptionValueSource(option) === 'cli',
  );
  const targets = described ? [machineFor(flags)] : Object.values(PRESETS);
  if (!flags.json) writeOutput(targetsText(targets));
  else writeOutput(jsonDocument(described ? targets[0] : { targets }));
}

export function addTargetsCommand(program: Command): void {
  const command = program
    .command('targets')
    .description('list the machines with their parameters, or the one that the options describe')
    .option('--json', 'print JSON; for one machine, a file that --target reads');
  addMachineOptions(command)
    .addHelpText('after', examples('targets', 'targets --set vector.lanes=8 --json > wide.json'))
    .action(listTargets);
}
