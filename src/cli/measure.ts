/** `rmark measure` */

import { Option, type Command } from 'commander';
import { passedOn, shellWord } from './command-line.ts';
import { addSimulatorOptions, examples, type SimulatorFlags } from './options.ts';
import { EXIT } from './status.ts';
import { printDiagnostics, readInput } from './streams.ts';

interface Flags extends SimulatorFlags {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly html?: string;
  /** With commas. */
  readonly rows?: string;
}

/** What shaped the figures, apart from the machine. */
function conditionsOf(flags: Flags): object {
  return {
    faults: flags.fault ?? [],
    seed: flags.seed,
    repeat: flags.repeat ?? 1,
    exceptions: flags.exceptions ?? null,
    inputs: flags.inputs,
    scope: flags.scope,
    maxRegionCycles: flags.maxRegionCycles ?? null,
    optimize: flags.O !== '0',
    fastMath: flags.fastMath ?? false,
    disabledPasses: flags.disablePass ?? [],
    plugins: flags.plugin ?? [],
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
  command: Command,
  programArguments: string[],
): Promise<void> {
  const { measure, ProgramStopped } = await import('../experiment/measure.ts');
  const { loadHardware } = await import('../hardware/table.ts');
  const report = await import('../report/measurement.ts');
  const { stopDiagnostic } = await import('../report/stop.ts');
  const { checkOutputs } = await import('./output-files.ts');
  const { checkForms, recordedOptions, writeReports } = await import('./report-output.ts');
  const { Session } = await import('./session.ts');

  checkForms(command);
  const session = new Session(paths, flags);
  const loaded = session.load({ toRun: true });
  checkOutputs([flags.html], session.pathsRead);
  try {
    const measurement = measure(loaded, {
      ...session.conditions(programArguments),
      rows: flags.rows?.split(','),
      timelines: flags.html !== undefined,
      stdin: readInput,
      ...(await loadHardware(session.options.machine, session.options.mechanisms)),
    });
    // Only now are the files that assembly includes known.
    checkOutputs([flags.html], session.pathsRead);
    const outputs = measurement.rows.map(({ output }) => output);
    if (outputs.includes('different')) process.exitCode = EXIT.failed;
    else if (outputs.includes('unfinished')) process.exitCode = EXIT.machineStopped;

    const { fault = [], seed, repeat = 1 } = flags;
    const context = { files: paths.join(' '), faults: fault.join(' '), seed, repeat };
    const conditions = conditionWords(flags);
    const text = flags.json
      ? report.measurementJson(measurement, conditionsOf(flags))
      : flags.csv
        ? report.measurementCsv(measurement, context)
        : report.measurementText(measurement, conditions);
    await writeReports(text, flags.html, async () => {
      const { measurePage } = await import('../report/measure-page/measure-page.ts');
      const words = [...paths, ...recordedOptions(command), ...passedOn(programArguments)];
      return measurePage(measurement, {
        conditions,
        command: words.map(shellWord),
        warnings: loaded.warnings,
      });
    });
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
    .option('--csv', 'print CSV')
    .option('--html <file>', 'write a page of charts: overhead, a timeline of faults, and regions')
    .option(
      '--rows <names>',
      'only these schemes, with commas, beside scalar, baseline and precise',
    );
  addSimulatorOptions(command)
    .addHelpText(
      'after',
      examples(
        'measure kernel.c --kernel blend',
        'measure kernel.c --kernel blend --fault random:50000 --html blend.html',
        'measure kernel.c --kernel blend --tlb hardware --repeat 100 --csv',
        'measure saxpy.c --arg n=4096 --arg a=2.5 --arg x=random:4096 --arg y=@y.txt',
      ),
    )
    .action((paths, flags) => measureFiles(paths, flags, command, programArguments));
}
