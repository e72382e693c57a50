/** The options that several commands share, each defined once. `session.ts` gives them meaning. */

import { InvalidArgumentError, Option, type Command } from 'commander';
import type { Inputs, Markers, Scope } from '../../passes/pass.ts';
import { mechanismTable } from '../hardware/table.ts';
import type { MachineKind } from '../sim/mechanism.ts';
import type { ExceptionScheme } from '../sim/result.ts';

export interface MachineFlags {
  readonly target: string;
  readonly set?: string[];
  readonly tlb?: string;
  readonly tlbEntries?: number;
  readonly pageSize?: number;
  readonly frames?: number;
}

export interface CompilerFlags extends MachineFlags {
  readonly D?: string[];
  readonly I?: string[];
  readonly O: string;
  readonly fastMath?: boolean;
  readonly markers: Markers;
  readonly inputs: Inputs;
  readonly scope: Scope;
  readonly maxRegionCycles?: number;
  readonly disablePass?: string[];
  readonly plugin?: string[];
  readonly kernel?: string;
  readonly arg?: string[];
  readonly fault?: string[];
  readonly seed: number;
}

export interface SimulatorFlags extends CompilerFlags {
  readonly exceptions?: ExceptionScheme;
  readonly maxCycles?: number;
  readonly repeat?: number;
}

/** Accepts 1000000 and 1e6 alike. */
export function wholeNumber(min: number, max = Number.MAX_SAFE_INTEGER): (text: string) => number {
  return (text) => {
    const value = /^(\d+(\.\d+)?(e\d+)?|0x[\da-f]+)$/i.test(text) ? Number(text) : NaN;
    if (Number.isInteger(value) && value >= min && value <= max) return value;
    const top = max < Number.MAX_SAFE_INTEGER || value > max ? `to ${max}` : 'up';
    throw new InvalidArgumentError(`Give a whole number from ${min} ${top}.`);
  };
}

export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

/** The first choice is the default. */
export function choice(flags: string, description: string, choices: string[]): Option {
  return new Option(flags, description).choices(choices).default(choices[0]);
}

export function addMachineOptions(command: Command): Command {
  return command
    .optionsGroup('Machine:')
    .option(
      '--target <name>',
      'vmips, vmips-textbook, vliw, scalar, pipelined, or a JSON file',
      'vmips',
    )
    .option('--set <key=value>', "set a parameter that 'rmark targets' lists; repeatable", collect)
    .addOption(
      new Option('--tlb <refill>', 'who refills the TLB').choices(['software', 'hardware', 'off']),
    )
    .option('--tlb-entries <n>', 'TLB entries that the program may use (248)', wholeNumber(1))
    .option('--page-size <bytes>', 'a power of two from 256 (4096)', wholeNumber(1))
    .option('--frames <n>', 'page frames (0: unlimited)', wholeNumber(0));
}

const FAULT_HELP =
  'at:N (an interrupt at the Nth instruction), every:N (a timer of N cycles), random:N ' +
  '(interrupts a mean of N cycles apart), switch:N (a context switch every N cycles), page:P ' +
  '(a fraction P of pages not resident) or replay:FILE; repeatable. The compiler plans for the rate';

/** Ends in the group of fault options, which `addRunOptions` continues. */
export function addCompilerOptions(command: Command): Command {
  command
    .argument('<file...>', 'C (.c), assembly (.s, .asm) or IR (.ir) files')
    .optionsGroup('Kernel:')
    .option('--kernel <name>', 'never inline this function, enter it cold, and count only its time')
    .option(
      '--arg <name=value>',
      'with no main, an argument of the kernel: a number, random:N, zeros:N, 1,2,3 or @FILE',
      collect,
    )
    .optionsGroup('Compiler:')
    .option('-D <name[=value]>', 'define a macro', collect)
    .option('-I <directory>', 'search here for headers', collect)
    .addOption(
      // Makefiles pass -lm, and the mathematics library is always there.
      new Option('-l <library>').choices(['m']).hideHelp(),
    )
    .addOption(choice('-O <level>', '-O0 turns optimisation off', ['2', '0', '1', '3']))
    .option('--fast-math', 'allow floating-point sums to be reordered')
    .addOption(
      choice('--markers <scheme>', 'how regions restart', [
        'auto',
        'none',
        'basic',
        'prefetch',
        'counted',
      ]),
    )
    .addOption(
      choice('--inputs <method>', 'how overwritten memory is protected', ['auto', 'copy', 'split']),
    )
    .addOption(choice('--scope <scope>', 'which code gets regions', ['loops', 'program']))
    .option('--max-region-cycles <n>', 'bound the work that a restart can lose', wholeNumber(1))
    .option('--disable-pass <name>', "skip a pass that 'rmark passes' lists; repeatable", collect)
    .option(
      '--plugin <file>',
      'add the passes and exception mechanisms of a JavaScript module; repeatable',
      collect,
    );
  return addMachineOptions(command)
    .optionsGroup('Faults:')
    .option('--fault <spec>', FAULT_HELP, collect)
    .option('--seed <n>', 'for faults, their damage and random:N', wholeNumber(0, 2 ** 32 - 1), 1);
}

/** Plugins add schemes, so a name is checked only once the machine and the plugins are known. */
function exceptionsOption(): Option {
  const table = mechanismTable();
  const on = (kind: MachineKind): string[] =>
    table.filter(({ machines }) => machines.includes(kind)).map(({ name }) => name);
  const everywhere = on('scalar');
  const only = (kind: MachineKind): string =>
    on(kind)
      .filter((name) => !everywhere.includes(name))
      .join(', ');
  return new Option(
    '--exceptions <scheme>',
    'how the machine takes a fault; by default restart with markers, and precise without. ' +
      `On any target: ${everywhere.join(', ')}. On vmips: ${only('vector')}. ` +
      `On vliw: ${only('vliw')}. On pipelined: ${only('pipelined')}`,
  );
}

/** What any run takes. */
export function addRunOptions(command: Command): Command {
  return addCompilerOptions(command)
    .addOption(exceptionsOption())
    .optionsGroup('Simulation:')
    .option('--max-cycles <n>', 'stop the machine after this many cycles', wholeNumber(1));
}

export function addSimulatorOptions(command: Command): Command {
  return addRunOptions(command).option(
    '--repeat <n>',
    'run the kernel n times, cold only at first',
    wholeNumber(1),
  );
}

export function examples(...lines: string[]): string {
  return `\nExamples:\n${lines.map((line) => `  rmark ${line}`).join('\n')}`;
}
