/** The core numbers all its 32-bit registers together, so that one table serves every hazard. */
import { LATCHES } from '../../machine/registers.ts';
import { SPECIAL_REGISTERS, type State } from '../../sim/state.ts';

/** The general registers, `hi`, `lo` and the flags keep the numbers that they have in `State`. */
const FIRST_LATCH = SPECIAL_REGISTERS.fcc + 1;
export const FIRST_FLOAT = FIRST_LATCH + 2;
export const REGISTER_COUNT = FIRST_FLOAT + 32;

export function generalRegister(number: number): number {
  return number < LATCHES.rs ? number : FIRST_LATCH + number - LATCHES.rs;
}

export function loadRegisters(file: Int32Array, { general, words }: State): void {
  for (let register = 0; register < FIRST_LATCH; register++) file[register] = general[register];
  file[FIRST_LATCH] = general[LATCHES.rs];
  file[FIRST_LATCH + 1] = general[LATCHES.rt];
  file.set(words, FIRST_FLOAT);
}

export function storeRegisters(file: Int32Array, { general, words }: State): void {
  for (let register = 0; register < FIRST_LATCH; register++) general[register] = file[register];
  general[LATCHES.rs] = file[FIRST_LATCH];
  general[LATCHES.rt] = file[FIRST_LATCH + 1];
  for (let word = 0; word < words.length; word++) words[word] = file[FIRST_FLOAT + word];
}
