/** Gives the two sides of a copy one virtual register when their intervals do not meet. */

import type { InputGuard } from '../barriers/input-guard.ts';
import type { MachineFunction } from '../machine-ir.ts';
import { frequencyOf, registerCount, renameRegisters, virtualOf } from '../machine-ir.ts';
import { isVirtual, type Register } from '../registers.ts';
import { liveIntervals } from './intervals.ts';
import { insertAll, overlap } from './ranges.ts';

export function coalesce(fn: MachineFunction, inputs?: InputGuard): void {
  const { ranges } = liveIntervals(fn);
  const leaders = Int32Array.from({ length: registerCount(fn) }, (_, register) => register);
  const leaderOf = (start: Register): Register => {
    let register = start;
    while (leaders[register] !== register) {
      register = leaders[register] = leaders[leaders[register]];
    }
    return register;
  };

  // The copies that run most often get the first chance.
  for (const block of fn.blocks.toSorted((a, b) => frequencyOf(b) - frequencyOf(a))) {
    for (const { opcode, defs, uses } of block.instructions) {
      if (opcode !== 'copy' || !isVirtual(defs[0]) || !isVirtual(uses[0])) continue;
      const [to, from] = [leaderOf(defs[0]), leaderOf(uses[0])];
      if (to === from || overlap(ranges[to], ranges[from])) continue;
      if (inputs?.wouldClobber(to, from, leaderOf)) continue;
      const [large, small] = ranges[to].length >= ranges[from].length ? [to, from] : [from, to];
      insertAll(ranges[large], ranges[small]);
      leaders[small] = large;
      inputs?.merge(large, small);
      virtualOf(fn, large).name = virtualOf(fn, to).name ?? virtualOf(fn, from).name;
    }
  }
  renameRegisters(fn.blocks, leaderOf);
}
