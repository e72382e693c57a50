/**
 * A turn is one stretch of translated code. It has some `fuel`, in cycles, and ends before that runs
 * out, so nothing that is due at a certain cycle or instruction can fall inside it.
 */
import { places } from '../wasm/layout.ts';

/** The words that translated code calls `turn.fuel` and so on. */
export const TURN = places(
  'fuel',
  'executed',
  /** The unit that ran last. */
  'unit',
  'microMisses',
  /** The address after the program's last instruction. */
  'codeEnd',
);

export const MOST_FUEL = 1 << 20;

/** Inside a turn, the clock reads `MOST_FUEL` when the fuel runs out. So times fit a word. */
export const clockAt = (fuel: string, unspent: string): string =>
  `${MOST_FUEL} - ${fuel} - ${unspent}`;

/** The program clock at which the turn's own would read 0. */
export const originOf = (clock: number, fuel: number): number => clock + fuel - MOST_FUEL;

/** No time or count that enters a turn may be further away than this. */
export const FARTHEST = 1 << 29;
