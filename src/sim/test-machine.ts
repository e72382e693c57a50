/** Shorthands for the simulator's tests, which are written in assembly. */
import { assemble } from '../asm/assemble.ts';
import type { Program } from '../asm/program.ts';
import type { Machine } from '../machine/machine.ts';
import { PRESETS } from '../machine/presets.ts';
import { parseFault } from './faults/spec.ts';
import type { RunResult, SimulateOptions } from './simulate.ts';
import { Simulator } from './simulator.ts';

type Changes = { [Group in Exclude<keyof Machine, 'name'>]?: Partial<NonNullable<Machine[Group]>> };

export function machineWith(changes: Changes, base: Machine = PRESETS.vmips): Machine {
  const groups = Object.entries(changes).map(([group, values]) => [
    group,
    { ...base[group as keyof Changes], ...values },
  ]);
  return { ...base, ...Object.fromEntries(groups) };
}

type Options = Partial<SimulateOptions> & { readonly fault?: string; readonly hotCycles?: number };

/** Low, so that even short tests run translated code. */
const HOT_CYCLES = 200;

interface Loaded {
  readonly program: Program;
  readonly simulator: Simulator;
  /** The bytes at a label. */
  bytes(label: string, length: number): ArrayBuffer;
  words(label: string, count: number): number[];
}

/** `fault` holds `--fault` values, with spaces between them. */
export function load(
  text: string,
  { fault, hotCycles = HOT_CYCLES, ...options }: Options = {},
): Loaded {
  const machine = options.machine ?? PRESETS.vmips;
  const program = assemble([{ name: 'test.s', text }], machine);
  const faults = fault?.split(' ').map((spec) => parseFault(spec, () => undefined));
  const simulator = new Simulator(
    program,
    { faults, maxCycles: 1e7, ...options, machine },
    hotCycles,
  );
  const bytes = (label: string, length: number): ArrayBuffer =>
    simulator.memory.view(program.symbols.get(label)!, length).slice().buffer;
  return {
    program,
    simulator,
    bytes,
    words: (label, count) => [...new Int32Array(bytes(label, 4 * count))],
  };
}

export function run(text: string, options?: Options): Loaded & RunResult & { output: string } {
  const loaded = load(text, options);
  const result = loaded.simulator.run();
  return { ...loaded, ...result, output: Buffer.from(result.stdout).toString() };
}

export function range<T>(count: number, item: (index: number) => T): T[] {
  return Array.from({ length: count }, (_, index) => item(index));
}
