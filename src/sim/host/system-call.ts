/** What the system calls share: the host's state, and the registers of the calling convention. */
import type { Guest } from './guest.ts';
import type { Input, Output } from './streams.ts';

export interface HostState {
  readonly input: Input;
  readonly output: Output;
  /** The state of each of MARS's random-number generators, by its number. */
  generators: Map<number, bigint>;
}

/** A number that it returns goes in $v0. */
export type SystemCall = (guest: Guest, host: HostState) => number | void;

export const V0 = 2;
export const A0 = 4;
export const A1 = 5;
export const A2 = 6;
export const A3 = 7;
export const F0 = 0;
export const F12 = 12;
export const F14 = 14;

/** Clocks run at 1 GHz from 0, so a cycle is a nanosecond. */
export const CYCLES_PER_SECOND = 1e9;

export function isWritable(descriptor: number): boolean {
  return descriptor === 1 || descriptor === 2;
}
