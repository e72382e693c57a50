/** The registers and the address-space layout that the compiler and the simulator agree on. */
import type { SlotKind } from './machine.ts';

/** General registers by number, without the `$`. */
export const GENERAL_REGISTERS: readonly string[] = (
  'zero at v0 v1 a0 a1 a2 a3 t0 t1 t2 t3 t4 t5 t6 t7 ' +
  's0 s1 s2 s3 s4 s5 s6 s7 t8 t9 k0 k1 gp sp fp ra'
).split(' ');

export const REGISTER = { zero: 0, at: 1, v0: 2, v1: 3, a0: 4, a1: 5, gp: 28, sp: 29, ra: 31 };

export const MASK_REGISTERS = 8;

export const INSTRUCTION_BYTES = 4;
export const TEXT_BASE = 0x00400000;
export const DATA_BASE = 0x10010000;
/** The first address above the stack. */
export const STACK_TOP = 0x80000000;

export type RegisterFile = 'general' | 'float' | 'vector' | 'mask';

export interface Register {
  readonly file: RegisterFile;
  readonly number: number;
}

/** The most slots of one kind that a VLIW machine may have. */
export const MAX_SLOTS = 16;

/** An input latch of a VLIW slot. Operands number these as general registers from 32 on. */
export interface AluInput {
  readonly slot: SlotKind;
  /** From 0. */
  readonly index: number;
  readonly port: 'rs' | 'rt';
}

const SLOT_KINDS: readonly SlotKind[] = ['arithmetic', 'load', 'store'];
const SLOT_NAMES = ['int', 'load', 'store'];

export function aluInputNumber({ slot, index, port }: AluInput): number {
  return 32 + 2 * (SLOT_KINDS.indexOf(slot) * MAX_SLOTS + index) + (port === 'rt' ? 1 : 0);
}

/** The two input latches of a processor without bundles, numbered after those of the slots. */
export const LATCHES = { rs: 128, rt: 129 } as const;

export function latchPort(number: number): 'rs' | 'rt' | undefined {
  return number === LATCHES.rs ? 'rs' : number === LATCHES.rt ? 'rt' : undefined;
}

/** Undefined unless the number is that of a slot's input. */
export function aluInputOf(number: number): AluInput | undefined {
  if (number < 32 || number >= LATCHES.rs) return undefined;
  const place = (number - 32) >> 1;
  const slot = SLOT_KINDS[Math.floor(place / MAX_SLOTS)];
  return { slot, index: place % MAX_SLOTS, port: number & 1 ? 'rt' : 'rs' };
}

function aluInputName({ slot, index, port }: AluInput): string {
  return `${SLOT_NAMES[SLOT_KINDS.indexOf(slot)]}${index + 1}.${port}`;
}

export function registerName({ file, number }: Register): string {
  switch (file) {
    case 'general':
      if (latchPort(number)) return `alu.${latchPort(number)}`;
      return number < 32 ? `$${GENERAL_REGISTERS[number]}` : aluInputName(aluInputOf(number)!);
    case 'float':
      return `$f${number}`;
    case 'vector':
      return `v${number}`;
    case 'mask':
      return number === 0 ? 'vm' : `vm${number}`;
  }
}

/**
 * Reads a register's name in any letter case. `$v0` is a general register and `v0` a vector
 * register; every other name may drop the `$`. How many vector registers exist is up to the machine.
 */
export function parseRegister(text: string): Register | undefined {
  const name = text.toLowerCase();
  const below = (file: RegisterFile, digits: string, count: number): Register | undefined =>
    Number(digits) < count ? { file, number: Number(digits) } : undefined;
  let match: RegExpExecArray | null;
  if ((match = /^v(\d+)$/.exec(name))) return below('vector', match[1], Infinity);
  if ((match = /^(?:\$|\$?r)(\d+)$/.exec(name))) return below('general', match[1], 32);
  if ((match = /^\$?f(\d+)$/.exec(name))) return below('float', match[1], 32);
  if ((match = /^\$?vm(\d*)$/.exec(name))) return below('mask', match[1], MASK_REGISTERS);
  if ((match = /^(int|load|store)([1-9]\d?)\.(rs|rt)$/.exec(name))) {
    const [slot, index] = [SLOT_KINDS[SLOT_NAMES.indexOf(match[1])], Number(match[2]) - 1];
    const number = aluInputNumber({ slot, index, port: match[3] as AluInput['port'] });
    return index < MAX_SLOTS ? { file: 'general', number } : undefined;
  }
  if ((match = /^alu\.(rs|rt)$/.exec(name)))
    return { file: 'general', number: LATCHES[match[1] as 'rs' | 'rt'] };
  const bare = name.replace(/^\$/, '');
  const number = GENERAL_REGISTERS.indexOf(bare === 's8' ? 'fp' : bare);
  return number < 0 ? undefined : { file: 'general', number };
}
