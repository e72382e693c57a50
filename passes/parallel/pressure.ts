import type { Instruction, Value } from '../../src/ir/ir.ts';
import { isVectorType } from '../../src/ir/types.ts';

export function needsVectorRegister({ type }: Value): boolean {
  return isVectorType(type) && type !== 'mask';
}

/** The most vector registers that straight-line code needs at once. */
export function vectorPressure(instructions: readonly Instruction[]): number {
  const live = new Set<Value>();
  let most = 0;
  for (const instruction of instructions.toReversed()) {
    live.delete(instruction);
    for (const arg of instruction.args) if (needsVectorRegister(arg)) live.add(arg);
    most = Math.max(most, live.size + Number(needsVectorRegister(instruction)));
  }
  return most;
}
