/** Operations on `i64`, as branch-free sequences over pairs of registers. Division is a routine. */

import type { Value } from '../../ir/ir.ts';
import type { Operation } from '../../ir/operations.ts';
import { intValue } from '../../ir/values.ts';
import { HI_LO, ZERO, type Register } from '../registers.ts';
import { moveIf } from './conditions.ts';
import type { Selector } from './selector.ts';

/** The low word, then the high one. */
type Pair = readonly Register[];

export function selectWide(s: Selector, op: Operation, a: Value, b: Value): Pair {
  const x = s.parts(a);
  switch (op) {
    case 'add':
      return add(s, x, s.parts(b));
    case 'sub':
      return subtract(s, x, s.parts(b));
    case 'mul':
      return multiply(s, x, s.parts(b), a.op === 'sext32' && b.op === 'sext32');
    case 'and':
    case 'or':
    case 'xor':
      return s.parts(b).map((y, k) => s.word(op, x[k], y));
    case 'abs': {
      const sign = s.wordWith('sra', x[1], 31);
      const flipped = x.map((word) => s.word('xor', word, sign));
      return subtract(s, flipped, [sign, sign]);
    }
    case 'shl':
    case 'ashr':
    case 'lshr': {
      const count = intValue(b);
      const shift = SHIFTS[op];
      // The word that bits leave comes first.
      const order = (pair: Pair): Pair => (op === 'shl' ? pair : pair.toReversed());
      if (count === undefined) return order(shiftByRegister(s, shift, order(x), s.use(b)));
      return order(shiftByConstant(s, shift, order(x), count & 63));
    }
    default:
      throw new Error(`${op} has no i64 form`);
  }
}

function add(s: Selector, x: Pair, y: Pair): Pair {
  // The carry is found from the second operand, which lets a running sum stay in its register.
  const low = s.word('addu', x[0], y[0]);
  const carry = s.word('sltu', low, y[0]);
  return [low, s.word('addu', y[1] === ZERO ? x[1] : s.word('addu', x[1], y[1]), carry)];
}

function subtract(s: Selector, x: Pair, y: Pair): Pair {
  const borrow = s.word('sltu', x[0], y[0]);
  const low = s.word('subu', x[0], y[0]);
  return [low, s.word('subu', y[1] === ZERO ? x[1] : s.word('subu', x[1], y[1]), borrow)];
}

function multiply(s: Selector, x: Pair, y: Pair, signExtended: boolean): Pair {
  s.emit(signExtended ? 'mult' : 'multu', [HI_LO], [x[0], y[0]]);
  const low = s.word('mflo', HI_LO);
  let high = s.word('mfhi', HI_LO);
  if (signExtended) return [low, high];
  for (const factors of [
    [x[0], y[1]],
    [x[1], y[0]],
  ]) {
    if (!factors.includes(ZERO)) high = s.word('addu', high, s.word('mul', ...factors));
  }
  return [low, high];
}

/** How the word that bits leave shifts, how the word that they enter does, and how they cross. */
interface Shift {
  readonly leaving: string;
  readonly entering: string;
  readonly crossing: string;
}

const SHIFTS = {
  shl: { leaving: 'sll', entering: 'sll', crossing: 'srl' },
  lshr: { leaving: 'srl', entering: 'srl', crossing: 'sll' },
  ashr: { leaving: 'sra', entering: 'srl', crossing: 'sll' },
} satisfies Record<string, Shift>;

/** What is left in a word once all its bits have gone. */
function filler(s: Selector, shift: Shift, word: Register): Register {
  return shift.leaving === 'sra' ? s.wordWith('sra', word, 31) : ZERO;
}

function shiftByConstant(s: Selector, shift: Shift, [from, to]: Pair, count: number): Pair {
  const shifted = (opcode: string, word: Register, by: number): Register =>
    by === 0 ? s.copy('word', word) : s.wordWith(opcode, word, by);
  if (count >= 32) return [filler(s, shift, from), shifted(shift.leaving, from, count - 32)];
  let entered = shifted(shift.entering, to, count);
  if (count > 0) entered = s.word('or', entered, shifted(shift.crossing, from, 32 - count));
  return [shifted(shift.leaving, from, count), entered];
}

function shiftByRegister(s: Selector, shift: Shift, [from, to]: Pair, count: Register): Pair {
  // Shifting by 1 and then by 31 - count also works for a count of 0.
  const nudged = s.wordWith(shift.crossing, from, 1);
  const crossed = s.word(`${shift.crossing}v`, nudged, s.word('nor', count, ZERO));
  const entered = s.word('or', s.word(`${shift.entering}v`, to, count), crossed);
  const left = s.word(`${shift.leaving}v`, from, count);
  const wholeWord = { register: s.wordWith('andi', count, 32), negated: false };
  const second = moveIf(s, 'word', wholeWord, left, entered);
  return [moveIf(s, 'word', wholeWord, filler(s, shift, from), left), second];
}
