/**
 * Where a result lands, as one small integer, so that the stepper can keep results in flight in typed
 * arrays and the translator can specialise on a list of them.
 */
import { aluInputOf, registerName } from '../../machine/registers.ts';

/** `word`, `single` and `double` are three ways of writing the floating-point registers. */
export const KIND = { general: 0, input: 1, flag: 2, word: 3, single: 4, double: 5 } as const;
type Kind = (typeof KIND)[keyof typeof KIND];

/** Places in `State.general`. The ALU inputs follow them. */
export const PLACE = { hi: 32, lo: 33, fcc: 34, counter: 35, esc: 36 };
const INPUT_SHIFT = 5;
export const GENERAL_PLACES = 128 + INPUT_SHIFT;

/** What an ALU input holds in any cycle but the one in which a result lands there. */
export const JUNK = 0x0badf00d;

export type Target = number;

const CONDITIONAL = 1 << 11;

/** The place in `State.general` of an operand's register or ALU input. */
export const generalPlace = (number: number): number =>
  aluInputOf(number) ? number + INPUT_SHIFT : number;

/** A conditional result may turn out to write nothing. */
export const targetAt = (kind: Kind, place: number, conditional: boolean): Target =>
  place | (kind << 8) | (conditional ? CONDITIONAL : 0);

export const placeOf = (target: Target): number => target & 0xff;
export const kindOf = (target: Target): Kind => ((target >> 8) & 7) as Kind;
export const isConditional = (target: Target): boolean => (target & CONDITIONAL) !== 0;
export const isDiscarded = (target: Target): boolean => (target & ~CONDITIONAL) === 0;

export function overlap(a: Target, b: Target): boolean {
  const [kindA, kindB] = [kindOf(a), kindOf(b)];
  if (kindA < KIND.word || kindB < KIND.word) return kindA === kindB && placeOf(a) === placeOf(b);
  const shift = kindA === KIND.double || kindB === KIND.double ? 1 : 0;
  return placeOf(a) >> shift === placeOf(b) >> shift;
}

export function targetName(target: Target): string {
  const [kind, place] = [kindOf(target), placeOf(target)];
  if (kind === KIND.flag) return `condition flag ${place}`;
  if (kind >= KIND.word) return registerName({ file: 'float', number: place });
  if (kind === KIND.input) return registerName({ file: 'general', number: place - INPUT_SHIFT });
  if (place === PLACE.counter) return 'lc';
  const special = Object.entries(PLACE).find(([, at]) => at === place);
  return special?.[0] ?? registerName({ file: 'general', number: place });
}
