/** Drops what selection made and nothing reads, which is mostly the unused half of an `i64`. */

import { INSTRUCTIONS } from '../machine/instructions/table.ts';
import type { MachineFunction, MachineInstruction } from './machine-ir.ts';
import { registerCount } from './machine-ir.ts';
import { isVirtual } from './registers.ts';

/** `fn.blocks` must be in reverse postorder. */
export function removeDeadCode(fn: MachineFunction): void {
  const reads = new Int32Array(registerCount(fn));
  for (const { instructions } of fn.blocks) {
    for (const { uses } of instructions) for (const register of uses) reads[register]++;
  }
  for (const block of fn.blocks.toReversed()) {
    const needed = block.instructions.toReversed().filter((instruction) => {
      const { defs, uses } = instruction;
      if (!isVirtual(defs[0]) || reads[defs[0]] > 0 || !isPure(instruction)) return true;
      for (const register of uses) reads[register]--;
      return false;
    });
    block.instructions = needed.reverse();
  }
}

function isPure({ opcode, constant }: MachineInstruction): boolean {
  if (opcode === 'copy' || constant) return true;
  const row = INSTRUCTIONS.get(opcode);
  return row?.pipe === 'scalar' && !row.access && row.writes.length === 0;
}
