/**
 * What the allocator needs in order to keep a region's inputs in their places. A hold is a wish: a
 * barrier costs no time and a spill does, so where registers run out the region ends instead.
 */

import { startPositions } from '../allocate/intervals.ts';
import { normalize, type Range } from '../allocate/ranges.ts';
import type { MachineFunction } from '../machine-ir.ts';
import { isIdleCopy, registerCount, virtualOf } from '../machine-ir.ts';
import { isVirtual, SP, ZERO, type Register } from '../registers.ts';
import { Exposure } from './exposure.ts';
import { endsRegion, walkRegions, type Visitor } from './walk.ts';

const exposures = { begin: () => new Exposure(), join: Exposure.join } satisfies Partial<
  Visitor<Exposure>
>;

function isPlace(register: Register): boolean {
  return register !== ZERO && register !== SP;
}

/** Ends a region wherever a variable is overwritten while it is an input, as no allocation could help. */
export function cutAtUpdates(fn: MachineFunction): void {
  walkRegions(fn, {
    ...exposures,
    visit(exposure, block, index) {
      const instruction = block.instructions[index];
      if (isIdleCopy(instruction)) return;
      for (const register of instruction.uses.filter(isPlace)) exposure.read(register);
      const input = instruction.defs.find((register) => exposure.write(register));
      if (input === undefined || !isVirtual(input) || endsRegion(instruction)) return;
      const name = virtualOf(fn, input).name ?? 'a temporary';
      const message = `it updates ${name}, which the region has read`;
      instruction.barrier = { cause: 'register', message };
    },
  });
}

/** By register, the positions (see `intervals.ts`) at which it is an input of the open region. */
export function findHolds(fn: MachineFunction): Range[][] {
  const holds = Array.from({ length: registerCount(fn) }, (): Range[] => []);
  const starts = startPositions(fn);
  /** Where each input's range in the current block began. */
  const since = new Map<Register, number>();
  const close = (end: number): void => {
    for (const [owner, start] of since) holds[owner].push({ start, end, owner });
    since.clear();
  };
  walkRegions(fn, {
    ...exposures,
    visit(exposure, block, index) {
      const instruction = block.instructions[index];
      const at = starts.get(block)! + 2 * index;
      if (index === 0) for (const input of exposure.inputs) since.set(input, at);
      if (!isIdleCopy(instruction)) {
        for (const register of instruction.uses)
          if (isPlace(register) && exposure.read(register)) since.set(register, at);
        for (const register of instruction.defs) exposure.write(register);
      }
      if (endsRegion(instruction)) close(at + 1);
      else if (index === block.instructions.length - 1) close(at + 2);
    },
  });
  return holds.map(normalize);
}
