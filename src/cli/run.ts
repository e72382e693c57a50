/** `rmark run` */

import type { Command } from 'commander';
import { addSimulatorOptions, examples, type SimulatorFlags } from './options.ts';
import { EXIT } from './status.ts';
import { BufferedErrors, printDiagnostics, readInput, writeStream } from './streams.ts';
import { addTraceOptions, traceOptions, type TraceFlags } from './trace-options.ts';

interface Flags extends SimulatorFlags, TraceFlags {
  readonly stats?: string;
  readonly faultLog?: string;
}

async function runFiles(paths: string[], flags: Flags, programArguments: string[]): Promise<void> {
  const { build } = await import('../compiler/compile.ts');
  const { loadHardware } = await import('../hardware/table.ts');
  const { statsJson } = await import('../report/run.ts');
  const { stopDiagnostic } = await import('../report/stop.ts');
  const { formatFaultLog } = await import('../sim/faults/spec.ts');
  const { simulate } = await import('../sim/simulate.ts');
  const { checkOutputs, writeOutputFile } = await import('./output-files.ts');
  const { Session } = await import('./session.ts');

  const session = new Session(paths, flags);
  const { program, module, kernel } = build(session.load({ toRun: true }), session.options);
  checkOutputs([flags.stats, flags.faultLog], session.pathsRead);

  const { machine, mechanisms } = session.options;
  const errors = new BufferedErrors();
  const filters = traceOptions(flags);
  const tracer =
    filters &&
    new (await import('../report/trace/tracer.ts')).Tracer(
      { program, module, machine, inputs: paths },
      filters,
      (text) => errors.write(text),
    );
  const flushTrace = (): void => {
    tracer?.flush();
    errors.flush();
  };
  const result = simulate(program, {
    ...session.conditions(programArguments),
    kernel: kernel?.label,
    logFaults: flags.faultLog !== undefined,
    stdin: readInput,
    onOutput: (descriptor, bytes) => {
      flushTrace();
      writeStream(descriptor, bytes);
    },
    observer: tracer,
    ...(await loadHardware(machine, mechanisms)),
  });
  flushTrace();

  const { stop, stats } = result;
  if (stop.kind !== 'exit') printDiagnostics([stopDiagnostic(stop)]);
  else if (kernel && stats.kernelCalls === 0) {
    const message = `the kernel '${kernel.name}' was never called, so nothing was counted or faulted`;
    printDiagnostics([{ severity: 'warning', message }]);
  }
  const complaint = tracer?.complaint();
  if (complaint) printDiagnostics([{ severity: 'warning', message: complaint }]);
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
    .option('--fault-log <file>', 'write the faults taken, for --fault replay:FILE');
  addSimulatorOptions(addTraceOptions(command))
    .addHelpText(
      'after',
      examples(
        'run kernel.c --tlb-entries 16 --fault every:20000 --stats stats.json',
        'run kernel.c --exceptions imprecise --fault random:5000 --fault-log faults.log',
        'run kernel.c --kernel blend --markers counted --trace-fault 3',
        'run kernel.c --trace-events restart --trace-region 2',
        'run saxpy.c --arg n=3 --arg a=2.5 --arg x=1,2,3 --arg y=zeros:3',
        'run program.s -- first second',
      ),
    )
    .action((paths, flags) => runFiles(paths, flags, programArguments));
}
