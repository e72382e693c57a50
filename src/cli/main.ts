/** The command line: parses the arguments, runs one command, and turns any failure into a message. */

import { Command, CommanderError } from 'commander';
import manifest from '../../package.json' with { type: 'json' };
import { readSource } from '../compiler/files.ts';
import { InputError, UsageError } from '../diagnostics/errors.ts';
import { splitAtDashes } from './command-line.ts';
import { addCompileCommand } from './compile.ts';
import { addInspectCommand } from './inspect.ts';
import { addMeasureCommand } from './measure.ts';
import { addMergeCommand } from './merge.ts';
import { addPassesCommand } from './passes.ts';
import { addRunCommand } from './run.ts';
import { EXIT } from './status.ts';
import { ClosedPipe, printDiagnostics, writeError, writeOutput } from './streams.ts';
import { addSweepCommand } from './sweep.ts';
import { addTargetsCommand } from './targets.ts';
import { addVerifyCommand } from './verify.ts';

const AFTERWORD = `
Examples:
  rmark run kernel.c --fault every:20000 --stats stats.json
  rmark measure kernel.c --kernel saxpy
  rmark inspect kernel.c --tlb-entries 16
  rmark compile kernel.c --markers counted -o kernel.s
  rmark sweep plan.json -o results

'rmark COMMAND --help' lists a command's options.

Exit status: 0 success, 1 an error in the input or a failed check, 2 wrong usage,
125 the machine stopped. Otherwise 'run' exits with the program's own status.`;

/** For these, whatever follows `--` is the program's. */
const RUN_A_PROGRAM = ['run', 'measure', 'verify'];

async function addExtensions(command: Command): Promise<void> {
  const paths: string[] | undefined = command.getOptionValue('plugin');
  if (!paths) return;
  const { loadPlugins } = await import('../compiler/plugins/load.ts');
  command.setOptionValue('extensions', await loadPlugins(paths.map(readSource)));
}

async function runCommand(argv: string[]): Promise<void> {
  const [own, programArguments] = RUN_A_PROGRAM.includes(argv[0])
    ? splitAtDashes(argv)
    : [argv, []];
  const program = new Command('rmark')
    .description('Compile C with software restart markers, and run it on a machine that faults.')
    .version(manifest.version)
    .addHelpText('after', AFTERWORD)
    .configureOutput({
      writeOut: writeOutput,
      writeErr: writeError,
      outputError: (text, write) => write(`rmark: ${text}`),
    })
    .hook('preAction', (_, command) => addExtensions(command))
    .exitOverride();
  addCompileCommand(program);
  addRunCommand(program, programArguments);
  addMeasureCommand(program, programArguments);
  addInspectCommand(program);
  addVerifyCommand(program, programArguments);
  addSweepCommand(program);
  addMergeCommand(program);
  addTargetsCommand(program);
  addPassesCommand(program);
  await program.parseAsync(own, { from: 'user' });
}

function report(error: unknown): number {
  if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : EXIT.usage;
  if (error instanceof ClosedPipe) return Number(process.exitCode ?? 0);
  if (error instanceof InputError) {
    printDiagnostics(error.diagnostics);
    return EXIT.failed;
  }
  if (error instanceof UsageError) {
    printDiagnostics([{ severity: 'error', message: error.message }]);
    return EXIT.usage;
  }
  const [summary] = (error instanceof Error ? error.message : String(error)).split('\n');
  writeError(
    `rmark: internal error: ${summary}\n` +
      `This is a bug in rmark ${manifest.version}. Please report it, with the command and its input.\n`,
  );
  if (process.env.RMARK_DEBUG && error instanceof Error) writeError(`${error.stack}\n`);
  return EXIT.failed;
}

runCommand(process.argv.slice(2)).catch((error: unknown) => {
  process.exitCode = report(error);
});
