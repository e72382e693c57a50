/** `rmark measure` */

import { Option, type Command } from 'commander';
import { addSimulatorOptions, examples, type SimulatorFlags } from './options.ts';
import { EXIT } from './status.ts';
import { printDiagnostics, readInput, writeOutput } from './streams.ts';

interface Flags extends SimulatorFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
}

/** What shaped the figures, apart from the machine. */
function conditionsOf(flags: Flags): object {
  return {
    faults: flags.fault ?? [],
    seed: flags.seed,
    repeat: flags.repeat ?? 1,
    exceptions: flags.exceptions ?? null,
    inputs: flags.inputs,
    maxRegionCycles: flags.maxRegionCycles ?? null,
    optimize: flags.O !== '0',
    fastMath: flags.fastMath ?? false,
    disabledPasses: flags.disablePass ?? [],
    defines: flags.D ?? [],
    arguments: flags.arg ?? [],
  };
}

function conditionWords({ fault = [], seed, repeat = 1, exceptions }: Flags): string[] {
  return [
    repeat === 1 ? 'from cold' : `${repeat} times from cold`,
    ...(fault.length > 0 ? [`faults ${fault.join(' ')}`, `seed ${seed}`] : []),
    ...(exceptions ? [`${exceptions} exceptions`] : []),
  ];
}

async function measureFiles(
  paths: string[],
  flags: Flags,
  programArguments: string[],
): Promise<void> {
  const { measure, ProgramStopped } = await import('../experiment/measure.ts');
  const report = await import('../report/measurement.ts');
  const { stopDiagnostic } = await import('../report/stop.ts');
  const { Session } = await import('./session.ts');

  const session = new Session(paths, flags);
  try {
    const measurement = measure(session.load({ toRun: true }), {
      ...session.options,
      exceptions: flags.exceptions,
      faults: session.faults,
      maxCycles: flags.maxCycles,
      repeat: flags.repeat,
      argv: session.argv(programArguments),
      stdin: readInput,
    });
    const outputs = measurement.rows.map(({ output }) => output);
    if (outputs.includes('different')) process.exitCode = EXIT.failed;
    else if (outputs.includes('unfinished')) process.exitCode = EXIT.machineStopped;

    if (flags.json) writeOutput(report.measurementJson(measurement, conditionsOf(flags)));
    else if (flags.csv) writeOutput(report.measurementCsv(measurement));
    else writeOutput(report.measurementText(measurement, conditionWords(flags)));
    printDiagnostics([...measurement.warnings, ...report.rowErrors(measurement)]);
  } catch (error) {
    if (!(error instanceof ProgramStopped)) throw error;
    printDiagnostics([stopDiagnostic(error.failure)]);
    process.exitCode = EXIT.machineStopped;
  }
}

export function addMeasureCommand(program: Command, programArguments: string[]): void {
  const command = program
    .command('measure')
    .usage('[options] <file...> [-- program arguments]')
    .description("compare every scheme on one kernel, and check each one's results")
    .addOption(new Option('--json', 'print JSON').conflicts('csv'))
    .option('--csv', 'print CSV');
  addSimulatorOptions(command)
    .addHelpText(
      'after',
      examples(
        'measure kernel.c --kernel blend',
        'measure kernel.c --kernel blend --tlb hardware --repeat 100 --csv',
        'measure saxpy.c --arg n=4096 --arg a=2.5 --arg x=random:4096 --arg y=@y.txt',
      ),
    )
    .action((paths, flags) => measureFiles(paths, flags, programArguments));
}
