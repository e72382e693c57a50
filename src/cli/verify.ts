/** `rmark verify` */

import { mkdtempSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Command } from 'commander';
import type { Violation } from '../verify/violation.ts';
import { givenOptions, passedOn, shellLine } from './command-line.ts';
import { addRunOptions, examples, wholeNumber, type SimulatorFlags } from './options.ts';
import { EXIT } from './status.ts';
import { printDiagnostics, readInput, writeOutput } from './streams.ts';

interface Flags extends SimulatorFlags {
  readonly json?: boolean;
  readonly budget?: number;
  readonly faultLog?: string;
}

/** The options that `run` does not share. */
const OWN_OPTIONS = ['json', 'budget', 'faultLog'];

async function verifyFiles(command: Command, programArguments: string[]): Promise<void> {
  const { build } = await import('../compiler/compile.ts');
  const report = await import('../report/verification.ts');
  const { formatFaultLog } = await import('../sim/faults/spec.ts');
  const { mechanismTable } = await import('../hardware/table.ts');
  const { faultLogOf, verify } = await import('../verify/verify.ts');
  const { checkOutputs, writeOutputFile } = await import('./output-files.ts');
  const { Session } = await import('./session.ts');

  const [paths, flags] = [command.args, command.opts<Flags>()];
  const session = new Session(paths, flags);
  const { machine } = session.options;
  const { program, kernel } = build(session.load({ toRun: true }), session.options);
  checkOutputs([flags.faultLog], session.pathsRead);
  const verification = verify(program, {
    machine,
    exceptions: flags.exceptions,
    mechanisms: mechanismTable(session.options.mechanisms),
    faults: session.faults,
    seed: flags.seed,
    maxCycles: flags.maxCycles,
    kernel: kernel?.label,
    budget: flags.budget,
    argv: session.argv(programArguments),
    stdin: readInput,
  });

  const commands = new Map<Violation, string>();
  let unusedLog = flags.faultLog;
  for (const violation of verification.violations) {
    const { replay } = violation;
    if (!replay) continue;
    let faults = replay.faults.map(({ instruction }) => `at:${instruction}`);
    if (unusedLog || replay.faults.some(({ element }) => element !== undefined)) {
      const path = unusedLog ?? join(mkdtempSync(join(tmpdir(), 'rmark-')), 'faults.log');
      unusedLog = undefined;
      writeOutputFile(path, formatFaultLog(faultLogOf(replay)));
      faults = [`replay:${path}`];
    }
    const words = [
      ...['rmark', 'run', ...paths, ...givenOptions(command, OWN_OPTIONS)],
      ...faults.flatMap((fault) => ['--fault', fault]),
      ...(replay.maxCycles ? ['--max-cycles', String(replay.maxCycles)] : []),
      ...passedOn(programArguments),
    ];
    commands.set(violation, shellLine(words));
  }

  if (!verification.ok) process.exitCode = EXIT.failed;
  if (flags.json) return writeOutput(report.verificationJson(verification, commands));
  printDiagnostics(report.violationDiagnostics(verification, commands));
  writeOutput(report.verificationText(verification, machine));
}

export function addVerifyCommand(program: Command, programArguments: string[]): void {
  const command = program
    .command('verify')
    .usage('[options] <file...> [-- program arguments]')
    .description('check that C or assembly survives a fault anywhere')
    .option('--json', 'print JSON')
    .option('--budget <n>', 'inject at most this many faults, sampling past it', wholeNumber(1))
    .option('--fault-log <file>', "write the first failure's faults, for --fault replay:FILE");
  addRunOptions(command)
    .addHelpText(
      'after',
      examples(
        'verify kernel.c --markers counted --tlb-entries 16',
        'verify loop.s --budget 100000 --json',
        'verify saxpy.c --arg n=300 --arg a=2.5 --arg x=random:300 --arg y=random:300',
      ),
    )
    .action(() => verifyFiles(command, programArguments));
}
