/**
 * One numbering for every register: the physical ones of each class, the special ones that are
 * never allocated, and from `FIRST_VIRTUAL` on the virtual ones. ALU inputs are negative.
 */

import type { Machine, Vliw } from '../machine/machine.ts';
import * as names from '../machine/registers.ts';
import { GENERAL_REGISTERS, MASK_REGISTERS, type AluInput } from '../machine/registers.ts';

export type Register = number;
export type RegisterClass = 'general' | 'float' | 'vector' | 'mask';
/** What a register holds, which decides its class and how it is copied and spilled. */
export type RegisterKind = 'word' | 'single' | 'double' | 'vector' | 'mask';

export const CLASS_OF: Readonly<Record<RegisterKind, RegisterClass>> = {
  word: 'general',
  single: 'float',
  double: 'float',
  vector: 'vector',
  mask: 'mask',
};

export const [ZERO, AT, V0, V1, SP, RA] = [0, 1, 2, 3, 29, 31];
const FIRST_FLOAT = 32;
const FIRST_SPECIAL = 64;
export const [HI_LO, CONDITION_FLAG] = [FIRST_SPECIAL, FIRST_SPECIAL + 1];
const FIRST_MASK = 72;
const FIRST_VECTOR = 80;
export const FIRST_VIRTUAL = FIRST_VECTOR + 64;

const general = (list: string): Register[] =>
  list.split(' ').map((n) => GENERAL_REGISTERS.indexOf(n));
const run = (first: number, count: number, step = 1): Register[] =>
  Array.from({ length: count }, (_, k) => first + k * step);

export const F0 = FIRST_FLOAT;
export const INTEGER_ARGUMENTS = general('a0 a1 a2 a3');
export const FLOAT_ARGUMENTS = [F0 + 12, F0 + 14];

// Registers that calls and returns ask for come last, so that they are free when wanted.
const GENERAL_SCRATCH = general('t0 t1 t2 t3 t4 t5 t6 t7 t8 t9 v1 a3 a2 a1 a0 v0');
const GENERAL_SAVED = general('s0 s1 s2 s3 s4 s5 s6 s7 fp');
const FLOAT_SCRATCH = [2, 4, 6, 8, 10, 16, 18, 14, 12, 0].map((n) => F0 + n);
const FLOAT_SAVED = run(F0 + 20, 6, 2);

export const CALLEE_SAVED: ReadonlySet<Register> = new Set([...GENERAL_SAVED, ...FLOAT_SAVED]);

export interface RegisterFile {
  /** Each class's registers, in order of preference. */
  readonly allocatable: Readonly<Record<RegisterClass, readonly Register[]>>;
  readonly callerSaved: readonly Register[];
  /**
   * How many of a class's first registers are handed out in turn. Neither the vector unit nor a
   * VLIW machine renames, so a register that is reused soon holds back its new writer.
   */
  readonly inTurn: Readonly<Record<RegisterClass, number>>;
}

/** $zero, $at, $sp and $ra count among a VLIW machine's general registers. */
const RESERVED_GENERAL = 4;

/** At most `count` registers: those that calls need, then scratch and saved ones alike. */
function limited(
  scratch: readonly Register[],
  saved: readonly Register[],
  needed: number,
  count: number,
): { all: Register[]; inTurn: number } {
  const spare = Math.min(count, scratch.length + saved.length) - needed;
  const kept = Math.min(saved.length, Math.floor(spare / 2));
  const inTurn = spare - kept;
  const all = [...scratch.slice(0, inTurn), ...scratch.slice(-needed), ...saved.slice(0, kept)];
  return { all, inTurn };
}

function vliwRegisterFile({ registers }: Vliw): RegisterFile {
  const count = registers.general - RESERVED_GENERAL;
  const words = limited(GENERAL_SCRATCH, GENERAL_SAVED, INTEGER_ARGUMENTS.length + 2, count);
  const floats = limited(
    FLOAT_SCRATCH,
    FLOAT_SAVED,
    FLOAT_ARGUMENTS.length + 1,
    registers.floating,
  );
  return {
    allocatable: { general: words.all, float: floats.all, vector: [], mask: [] },
    callerSaved: [...GENERAL_SCRATCH, ...FLOAT_SCRATCH],
    inTurn: { general: words.inTurn, float: floats.inTurn, vector: 0, mask: 0 },
  };
}

export function registerFile(machine: Machine): RegisterFile {
  if (machine.vliw) return vliwRegisterFile(machine.vliw);
  const count = Math.min(machine.vector?.registers ?? 0, FIRST_VIRTUAL - FIRST_VECTOR);
  const vector = run(FIRST_VECTOR, count);
  const mask = run(FIRST_MASK + 1, machine.vector ? MASK_REGISTERS - 1 : 0);
  return {
    allocatable: {
      general: [...GENERAL_SCRATCH, ...GENERAL_SAVED],
      float: [...FLOAT_SCRATCH, ...FLOAT_SAVED],
      vector,
      mask,
    },
    callerSaved: [...GENERAL_SCRATCH, ...FLOAT_SCRATCH, ...vector, ...mask],
    inTurn: { general: 0, float: 0, vector: vector.length, mask: mask.length },
  };
}

export function isVirtual(register: Register): boolean {
  return register >= FIRST_VIRTUAL;
}

export function isFloatRegister(register: Register): boolean {
  return register >= FIRST_FLOAT && register < FIRST_SPECIAL;
}

/** True for the registers that instructions read and write without naming them. */
export function isSpecial(register: Register): boolean {
  return register >= FIRST_SPECIAL && register < FIRST_MASK;
}

/** True for the vector and mask registers, which a fault destroys. */
export function isVectorState(register: Register): boolean {
  return register >= FIRST_MASK && register < FIRST_VIRTUAL;
}

export function aluInput(input: AluInput): Register {
  return -names.aluInputNumber(input);
}

export function registerName(register: Register): string {
  if (register < 0) return names.registerName({ file: 'general', number: -register });
  if (register < FIRST_FLOAT) return `$${GENERAL_REGISTERS[register]}`;
  if (register < FIRST_SPECIAL) return `$f${register - FIRST_FLOAT}`;
  if (register < FIRST_MASK) return register === HI_LO ? 'hi/lo' : 'fcc';
  if (register < FIRST_VECTOR) return `vm${register - FIRST_MASK}`;
  return isVirtual(register) ? `%${register}` : `v${register - FIRST_VECTOR}`;
}
