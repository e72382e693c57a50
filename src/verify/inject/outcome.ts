/** Compares a faulted run with the reference: early where that is sure to decide it, else at the end. */

import type { Program } from '../../asm/program.ts';
import { describePosition, type SourcePosition } from '../../diagnostics/source.ts';
import { registersUsed } from '../../machine/instructions/table.ts';
import { latchPort } from '../../machine/registers.ts';
import type { MemorySnapshot } from '../../sim/memory/guest-memory.ts';
import type { Simulator } from '../../sim/simulator.ts';
import { SPECIAL_REGISTERS, type State } from '../../sim/state.ts';
import { PLACE } from '../../sim/vliw/results.ts';
import { describeAddress } from '../addresses.ts';
import {
  COUNTER,
  DEFAULT_MASK,
  members,
  placeOf,
  VECTOR_REGISTERS,
  type Locations,
} from '../static/locations.ts';

/** A run is taken to have run away at this many times the useful work of the reference. */
const RUNAWAY_FACTOR = 8;
const RUNAWAY_SLACK = 20_000;
/** Outside a kernel, repeated work is not counted and so cannot be told from useful work. */
const MOST_REPEATS = 1000;
const INPUT_BUFFER = '__restart_buffer';

export interface Failure {
  readonly message: string;
  /** Where the machine stopped. */
  readonly position?: SourcePosition;
  readonly maxCycles?: number;
}

export function patience(instructions: number): number {
  return RUNAWAY_FACTOR * instructions + RUNAWAY_SLACK;
}

/** The end of the fault-free run. */
export class Reference {
  private readonly status: number;
  private readonly output: Uint8Array;
  private readonly memory: MemorySnapshot;
  private readonly instructions: number;
  private readonly cycles: number;
  private readonly buffer: readonly [number, number];

  /** `simulator` has exited. With `timed`, its results depend on the clock and are not compared. */
  constructor(
    private readonly program: Program,
    simulator: Simulator,
    readonly timed: boolean,
  ) {
    this.status = simulator.stop?.kind === 'exit' ? simulator.stop.status : 0;
    this.output = simulator.stdout();
    this.memory = simulator.memory.snapshot();
    this.instructions = simulator.instructions;
    this.cycles = simulator.stats().cycles;
    const start = program.symbols.get(INPUT_BUFFER) ?? Infinity;
    let end = program.dataBase + program.data.length;
    for (const address of program.symbols.values())
      if (address > start) end = Math.min(end, address);
    this.buffer = [start, end];
  }

  /** Runs another simulator of the same program to its end, and says what went wrong. */
  judge(simulator: Simulator): Failure | undefined {
    const limit = patience(this.instructions);
    while (!simulator.stop) {
      const { instructions, reexecutedInstructions, cycles } = simulator.stats();
      const useful = instructions - reexecutedInstructions;
      if (useful > limit || simulator.instructions > MOST_REPEATS * limit) {
        const message = `runs away: it is still going after ${simulator.instructions} instructions, and needs ${this.instructions} without faults`;
        return { message, maxCycles: cycles + this.cycles };
      }
      simulator.runTo(simulator.instructions + Math.ceil(limit / 4));
    }
    const { stop } = simulator;
    if (stop.kind !== 'exit') {
      const where = stop.position ? ` at ${describePosition(stop.position)}` : '';
      return { message: `stops${where} (${stop.kind}: ${stop.message})`, position: stop.position };
    }
    if (this.timed) return undefined;
    if (stop.status !== this.status)
      return { message: `exits with status ${stop.status} instead of ${this.status}` };
    const inMemory = this.compareMemory(simulator, this.memory);
    if (Buffer.compare(simulator.stdout(), this.output) === 0) return inMemory;
    return { message: `prints different output${inMemory ? ` and ${inMemory.message}` : ''}` };
  }

  /** Leaves out the stack, which is dead once the program has ended, and the input buffer. */
  compareMemory(simulator: Simulator, expected: MemorySnapshot): Failure | undefined {
    const [bufferStart, bufferEnd] = this.buffer;
    for (const address of simulator.memory.differences(expected)) {
      if (address >= expected.dataEnd) break;
      if (address >= bufferStart && address < bufferEnd) continue;
      return { message: `leaves a wrong value in ${describeAddress(this.program, address)}` };
    }
    return undefined;
  }
}

function reader(location: Locations): (state: State) => number {
  const { file, number } = placeOf(location);
  switch (file) {
    case 'general':
      return ({ general }) => general[number];
    case 'float':
      return ({ words }) => words[number];
    case 'hi':
    case 'lo':
      return ({ general }) => general[SPECIAL_REGISTERS[file]];
    case 'fcc':
      return ({ general }) => general[SPECIAL_REGISTERS.fcc] & (1 << number);
    case 'esc':
      return ({ general }) => general[PLACE.esc];
    case 'length':
      return ({ vector }) => vector.length;
    default:
      // Of the rest, only `vm` is ever compared, and a NaN equals nothing.
      return ({ vector }) => (vector.full[number] ? 1 : NaN);
  }
}

/**
 * A point outside any marker's region. A run that gets there with the same memory and live registers ends the
 * same way, since a region does no input or output.
 */
export class Milestone {
  readonly memory: MemorySnapshot;
  private readonly pc: number;
  private readonly comparable: boolean;
  private readonly registers: readonly [(state: State) => number, number][];

  constructor(simulator: Simulator, live: Locations) {
    const opaque = (VECTOR_REGISTERS & ~DEFAULT_MASK) | COUNTER;
    // Code outside the markers is safe to drain, and a barrier leaves results in flight.
    simulator.registers.pipeline?.drain();
    this.memory = simulator.memory.snapshot();
    this.pc = simulator.pc;
    this.comparable = !simulator.stop && (live & opaque) === 0n;
    const next = simulator.nextInstruction;
    const latches = (next ? registersUsed(next, 'read') : [])
      .filter(({ file, number }) => file === 'general' && latchPort(number))
      .map(
        ({ number }) =>
          ({ general }: State) =>
            general[number],
      );
    this.registers = [...[...members(live & ~opaque)].map(reader), ...latches].map((read) => [
      read,
      read(simulator.registers),
    ]);
  }

  isAt(simulator: Simulator): boolean {
    return !simulator.stop && !simulator.region && simulator.pc === this.pc;
  }

  isReachedBy(simulator: Simulator): boolean {
    if (this.isAt(simulator)) simulator.registers.pipeline?.drain();
    return (
      this.comparable &&
      this.isAt(simulator) &&
      this.registers.every(([read, value]) => read(simulator.registers) === value) &&
      simulator.memory.differences(this.memory).next().done === true
    );
  }
}
