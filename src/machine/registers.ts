/** The registers and the address-space layout that the compiler and the simulator agree on. */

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

export function registerName({ file, number }: Register): string {
  switch (file) {
    case 'general':
      return `$${GENERAL_REGISTERS[number]}`;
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
  const bare = name.replace(/^\$/, '');
  const number = GENERAL_REGISTERS.indexOf(bare === 's8' ? 'fp' : bare);
  return number < 0 ? undefined : { file: 'general', number };
}
