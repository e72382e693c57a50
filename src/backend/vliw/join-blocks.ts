/** Joins each block to the one before it if that is its only way in, so that they share bundles. */

import type { MachineFunction } from '../machine-ir.ts';
import { lastOf, predecessorsOf, targetsOf } from '../machine-ir.ts';

export function joinBlocks(fn: MachineFunction): void {
  const predecessors = predecessorsOf(fn);
  const joined = fn.blocks.slice(0, 1);
  for (const block of fn.blocks.slice(1)) {
    const before = joined.at(-1)!;
    const follows = lastOf(before).opcode === 'j' && targetsOf(before)[0] === block;
    if (follows && predecessors.get(block)!.length === 1) {
      before.instructions.pop();
      for (const instruction of block.instructions) before.instructions.push(instruction);
    } else {
      joined.push(block);
    }
  }
  fn.blocks = joined;
}
