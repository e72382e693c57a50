/** Builds the parts of a simulated machine and connects them. */
import type { Program } from '../asm/program.ts';
import type { Machine } from '../machine/machine.ts';
import { Console, type ConsoleOptions } from './console.ts';
import { decode, type DecodedProgram } from './engine/decode.ts';
import type { FaultEvent } from './faults/events.ts';
import { FaultHandler } from './faults/handler.ts';
import { Injector } from './faults/injector.ts';
import type { Fault } from './faults/spec.ts';
import { Joined } from './joined.ts';
import type { Mechanism } from './mechanism.ts';
import { MemorySystem } from './memory/memory-system.ts';
import { Meter } from './meter.ts';
import { Regions } from './regions.ts';
import type { ExceptionScheme, Observer, TraceEvent } from './result.ts';
import { findMechanism, mechanismFor } from './schemes.ts';
import { indexAt, State } from './state.ts';
import { VectorUnit } from './vector/unit.ts';
import { PipelineExceptions } from './vliw/exceptions.ts';

export interface SimulateOptions extends ConsoleOptions {
  readonly machine: Machine;
  /** By default `restart` if the program has markers, else `precise`. */
  readonly exceptions?: ExceptionScheme;
  /** Those that `exceptions` may name. By default, the simulator's own. */
  readonly mechanisms?: readonly Mechanism[];
  /** Builds the core of a pipelined machine, which lives above the simulator. */
  readonly core?: (parts: Parts, maxCycles: number) => Core;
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

/** It runs the measured code in the place of the control processor. */
export interface Core {
  /**
   * Runs up to `stopPc`, the program's end, or an instruction that it leaves to the control
   * processor, and leaves nothing in flight. It says whether it did anything.
   */
  run(stopPc: number): boolean;
}

export interface Parts {
  readonly machine: Machine;
  readonly joined: Joined;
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

export function checkScheme(
  scheme: ExceptionScheme | undefined,
  machine: Machine,
  mechanisms?: readonly Mechanism[],
): void {
  if (scheme !== undefined) findMechanism(scheme, machine, mechanisms);
}

export function buildParts(program: Program, options: SimulateOptions): Parts {
  const { machine, faults = [], seed = DEFAULT_SEED, logFaults = false } = options;
  if (machine.pipeline && !options.core)
    throw new Error('a pipelined machine needs the options that loadHardware gives');
  const mechanism = mechanismFor(program, options);
  const decoded = decode(program);
  const state = new State(machine);
  state.pc = indexAt(program.entry);
  const meter = new Meter();
  const injector = new Injector(faults, seed, meter);
  const system = new MemorySystem(program, machine, meter, injector.absence());
  const vector = new VectorUnit(machine, state, system, meter, !mechanism.keepsState);
  const regions = new Regions(program, state, meter);
  const exceptions = machine.vliw && new PipelineExceptions(mechanism, state, meter);
  const joined = new Joined(mechanism, machine, state, meter, vector, exceptions);
  const setting = {
    exceptions,
    machine,
    joined,
    seed: injector.seed,
    logFaults,
    onFault: options.onFault,
    vectorState: decoded.vectorState,
  };
  const handler = new FaultHandler(setting, state, meter, system.mmu, vector, regions);
  const console = new Console(options, state, system.memory, meter);
  return {
    machine,
    joined,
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
