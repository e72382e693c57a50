/** `rmark run` */

import type { Command } from 'commander';
import { addSimulatorOptions, examples, type SimulatorFlags } from './options.ts';
import { EXIT } from './status.ts';
import { BufferedErrors, printDiagnostics, readInput, writeStream } from './streams.ts';

interface Flags extends SimulatorFlags {
  readonly stats?: string;
  readonly faultLog?: string;
  readonly trace?: boolean;
}

async function runFiles(paths: string[], flags: Flags, programArguments: string[]): Promise<void> {
  const { build } = await import('../compiler/compile.ts');
  const { statsJson, TRACE_HEADING, traceFormatter } = await import('../report/run.ts');
  const { stopDiagnostic } = await import('../report/stop.ts');
  const { formatFaultLog } = await import('../sim/faults/spec.ts');
  const { simulate } = await import('../sim/simulate.ts');
  const { checkOutputs, writeOutputFile } = await import('./output-files.ts');
  const { Session } = await import('./session.ts');

  const session = new Session(paths, flags);
  const { program, kernel } = build(session.load({ toRun: true }), session.options);
  checkOutputs([flags.stats, flags.faultLog], session.pathsRead);

  const trace = new BufferedErrors();
  const formatEvent = flags.trace ? traceFormatter(program) : undefined;
  if (flags.trace) trace.write(TRACE_HEADING);
  const result = simulate(program, {
    machine: session.options.machine,
    exceptions: flags.exceptions,
    faults: session.faults,
    seed: flags.seed,
    maxCycles: flags.maxCycles,
    kernel: kernel?.label,
    repeat: flags.repeat,
    logFaults: flags.faultLog !== undefined,
    argv: session.argv(programArguments),
    stdin: readInput,
    onOutput: (descriptor, bytes) => {
      trace.flush();
      writeStream(descriptor, bytes);
    },
    trace: formatEvent && ((event) => trace.write(formatEvent(event))),
  });
  trace.flush();

  const { stop, stats } = result;
  if (stop.kind !== 'exit') printDiagnostics([stopDiagnostic(stop)]);
  else if (kernel && stats.kernelCalls === 0) {
    const message = `the kernel '${kernel.name}' was never called, so nothing was counted or faulted`;
    printDiagnostics([{ severity: 'warning', message }]);
  }
  // These matter most when the machine stopped.
  if (flags.stats !== undefined) writeOutputFile(flags.stats, statsJson(result, kernel?.name));
  if (flags.faultLog !== undefined)
    writeOutputFile(flags.faultLog, formatFaultLog(result.faultLog));
  process.exitCode = stop.kind === 'exit' ? stop.status & 0xff : EXIT.machineStopped;
}

export function addRunCommand(program: Command, programArguments: string[]): void {
  const command = program
    .command('run')
    .usage('[options] <file...> [-- program arguments]')
    .description("run C or assembly; standard output is the program's alone")
    .option('--stats <file>', 'write cycles, restarts and faults as JSON')
    .option('--fault-log <file>', 'write the faults taken, for --fault replay:FILE')
    .option('--trace', 'print each instruction and fault to standard error');
  addSimulatorOptions(command)
    .addHelpText(
      'after',
      examples(
        'run kernel.c --tlb-entries 16 --fault every:20000 --stats stats.json',
        'run kernel.c --exceptions imprecise --fault random:5000 --fault-log faults.log',
        'run saxpy.c --arg n=3 --arg a=2.5 --arg x=1,2,3 --arg y=zeros:3',
        'run program.s -- first second',
      ),
    )
    .action((paths, flags) => runFiles(paths, flags, programArguments));
}
