/** Builds the parts of a simulated machine and connects them. */
import type { Program } from '../asm/program.ts';
import { UsageError } from '../diagnostics/errors.ts';
import type { Machine } from '../machine/machine.ts';
import { Console, type ConsoleOptions } from './console.ts';
import { decode, type DecodedProgram } from './engine/decode.ts';
import type { FaultEvent } from './faults/events.ts';
import { FaultHandler } from './faults/handler.ts';
import { Injector } from './faults/injector.ts';
import type { Fault } from './faults/spec.ts';
import { MemorySystem } from './memory/memory-system.ts';
import { Meter } from './meter.ts';
import { Regions } from './regions.ts';
import {
  PIPELINE_SCHEMES,
  type ExceptionScheme,
  type Observer,
  type TraceEvent,
} from './result.ts';
import { indexAt, State } from './state.ts';
import { VectorUnit } from './vector/unit.ts';
import { PipelineExceptions } from './vliw/exceptions.ts';

export interface SimulateOptions extends ConsoleOptions {
  readonly machine: Machine;
  /** By default `restart` if the program has markers, else `precise`. */
  readonly exceptions?: ExceptionScheme;
  readonly faults?: readonly Fault[];
  readonly seed?: number;
  /** For the whole run, also under a kernel. */
  readonly maxCycles?: number;
  /** A function's label. Statistics and injected faults cover only the time inside it. */
  readonly kernel?: string;
  /** Runs each outermost call of the kernel, or else the whole program, this many times. */
  readonly repeat?: number;
  readonly logFaults?: boolean;
  readonly trace?: (event: TraceEvent) => void;
  /** In the place of `trace`, to see accesses, regions and damage too. */
  readonly observer?: Observer;
  /** Unlike an observer, it does not make the machine step. */
  readonly onFault?: (event: FaultEvent) => void;
}

export interface Parts {
  readonly machine: Machine;
  readonly scheme: ExceptionScheme;
  readonly decoded: DecodedProgram;
  readonly state: State;
  readonly meter: Meter;
  readonly injector: Injector;
  readonly system: MemorySystem;
  readonly vector: VectorUnit;
  readonly regions: Regions;
  readonly handler: FaultHandler;
  /** Only on a VLIW machine. */
  readonly exceptions: PipelineExceptions | undefined;
  readonly console: Console;
}

const DEFAULT_SEED = 1;

export function checkScheme(scheme: ExceptionScheme | undefined, { name, vliw }: Machine): void {
  if (vliw || !PIPELINE_SCHEMES.some((each) => each === scheme)) return;
  throw new UsageError(
    `--exceptions ${scheme} protects the results in flight in an exposed pipeline, and the target '${name}' has none; try --target vliw`,
  );
}

export function buildParts(program: Program, options: SimulateOptions): Parts {
  const { machine, faults = [], seed = DEFAULT_SEED, logFaults = false } = options;
  const scheme = options.exceptions ?? (program.hasMarkers ? 'restart' : 'precise');
  checkScheme(scheme, machine);
  const decoded = decode(program);
  const state = new State(machine);
  state.pc = indexAt(program.entry);
  const meter = new Meter();
  const injector = new Injector(faults, seed, meter);
  const system = new MemorySystem(program, machine, meter, injector.absence());
  const vector = new VectorUnit(machine, state, system, meter, scheme !== 'precise');
  const regions = new Regions(program, state, meter);
  const exceptions = machine.vliw && new PipelineExceptions(machine, scheme, state, meter);
  const setting = {
    exceptions,
    machine,
    scheme,
    seed: injector.seed,
    logFaults,
    onFault: options.onFault,
    vectorState: decoded.vectorState,
  };
  const handler = new FaultHandler(setting, state, meter, system.mmu, vector, regions);
  const console = new Console(options, state, system.memory, meter);
  return {
    machine,
    scheme,
    decoded,
    state,
    meter,
    injector,
    system,
    vector,
    regions,
    handler,
    exceptions,
    console,
  };
}
