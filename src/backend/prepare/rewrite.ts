/** Replaces instructions by sequences, in one sweep. */

import { Builder } from '../../ir/builder.ts';
import { replaceUses } from '../../ir/edit.ts';
import type { Instruction, IrFunction, Value } from '../../ir/ir.ts';

/** `replacement` emits the new code and returns its result, or nothing to keep the instruction. */
export function rewriteInstructions(
  fn: IrFunction,
  replacement: (builder: Builder, instruction: Instruction) => Value | undefined,
): void {
  const replacements = new Map<Value, Value>();
  for (const block of fn.blocks) {
    const builder = new Builder(fn, block, fn.origin);
    for (const instruction of block.instructions.splice(0)) {
      builder.origin = instruction.origin;
      const result = replacement(builder, instruction);
      if (result) replacements.set(instruction, Object.assign(result, { name: instruction.name }));
      else block.instructions.push(instruction);
    }
  }
  replaceUses(fn, replacements);
}
