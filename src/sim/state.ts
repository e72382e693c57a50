/** The registers. The simulator names an instruction by its index, and the program by its address. */
import type { Machine } from '../machine/machine.ts';
import { INSTRUCTION_BYTES, REGISTER, TEXT_BASE } from '../machine/registers.ts';
import { saveArrays, saveFields, together, type Restore } from './checkpoint.ts';
import { VectorRegisters } from './vector/registers.ts';
import { Pipeline } from './vliw/pipeline.ts';
import { GENERAL_PLACES, PLACE } from './vliw/results.ts';

export const addressOf = (index: number): number => TEXT_BASE + INSTRUCTION_BYTES * index;
export const indexAt = (address: number): number => (address - TEXT_BASE) >> 2;

/** `$ra` points here at the start, so that returning from `main` ends the program. */
export const EXIT_INDEX = -1;
/** An index that the PC never takes. */
export const NOWHERE = -2;

/** Where the special registers sit in `general`. */
export const SPECIAL_REGISTERS = { hi: PLACE.hi, lo: PLACE.lo, fcc: PLACE.fcc };

/** The same for all the registers that a scalar meaning can use without an operand. */
export const IMPLICIT_REGISTERS: Readonly<Record<string, number>> = {
  ...SPECIAL_REGISTERS,
  ra: REGISTER.ra,
};

export class State {
  pc = 0;
  /** Where the instruction being executed will lead. */
  next = 0;
  readonly general: Int32Array;
  /** Three views of the floating-point registers. */
  readonly words = new Int32Array(new ArrayBuffer(128));
  readonly singles = new Float32Array(this.words.buffer);
  readonly doubles = new Float64Array(this.words.buffer);
  readonly vector: VectorRegisters;
  /** The results in flight on a VLIW machine. */
  readonly pipeline: Pipeline | undefined;

  constructor(machine: Machine) {
    this.general = new Int32Array(GENERAL_PLACES);
    this.pipeline = machine.vliw && new Pipeline(machine.vliw, this);
    this.vector = new VectorRegisters(machine.vector?.registers ?? 0, machine.vector?.length ?? 0);
  }

  checkpoint(): Restore {
    return together(
      saveFields(this),
      saveArrays(this.general, this.words),
      this.vector.checkpoint(),
      this.pipeline?.checkpoint(),
    );
  }
}
