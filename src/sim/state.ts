/** The registers. The simulator names an instruction by its index, and the program by its address. */
import type { Machine } from '../machine/machine.ts';
import { INSTRUCTION_BYTES, TEXT_BASE } from '../machine/registers.ts';
import { saveArrays, saveFields, together, type Restore } from './checkpoint.ts';
import { VectorRegisters } from './vector/registers.ts';

export const addressOf = (index: number): number => TEXT_BASE + INSTRUCTION_BYTES * index;
export const indexAt = (address: number): number => (address - TEXT_BASE) >> 2;

/** `$ra` points here at the start, so that returning from `main` ends the program. */
export const EXIT_INDEX = -1;
/** An index that the PC never takes. */
export const NOWHERE = -2;

/** Where the special registers sit in `general`. */
export const SPECIAL_REGISTERS = { hi: 32, lo: 33, fcc: 34 };

export class State {
  pc = 0;
  /** Where the instruction being executed will lead. */
  next = 0;
  readonly general = new Int32Array(35);
  /** Three views of the floating-point registers. */
  readonly words = new Int32Array(new ArrayBuffer(128));
  readonly singles = new Float32Array(this.words.buffer);
  readonly doubles = new Float64Array(this.words.buffer);
  readonly vector: VectorRegisters;

  constructor(machine: Machine) {
    this.vector = new VectorRegisters(machine.vector?.registers ?? 0, machine.vector?.length ?? 0);
  }

  checkpoint(): Restore {
    return together(
      saveFields(this),
      saveArrays(this.general, this.words),
      this.vector.checkpoint(),
    );
  }
}
