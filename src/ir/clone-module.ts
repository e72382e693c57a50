/** A copy of a module that keeps every number and name, so that it compiles to the same code. */

import { unshare } from './clone.ts';
import type { Block, Instruction, IrFunction, Module, Value } from './ir.ts';
import { instructionRecord } from './records.ts';
import { instructionsOf, isInstruction } from './values.ts';

function cloneFunction(fn: IrFunction): IrFunction {
  const blocks = new Map<Block, Block>();
  const values = new Map<Value, Instruction>();
  for (const original of fn.blocks) {
    const block: Block = { id: original.id, name: original.name, instructions: [] };
    blocks.set(original, block);
    for (const instruction of original.instructions) {
      const copy = instructionRecord(instruction, instruction.id, block, instruction.origin);
      block.instructions.push(copy);
      values.set(instruction, copy);
    }
  }
  const mapBlock = (block: Block): Block => blocks.get(block)!;
  const mapValue = (value: Value): Value => (isInstruction(value) ? values.get(value)! : value);
  for (const copy of instructionsOf({ blocks: blocks.values() })) {
    copy.args = copy.args.map(mapValue);
    unshare(copy, mapBlock);
  }
  return {
    ...fn,
    parameters: [...fn.parameters],
    slots: [...fn.slots],
    blocks: [...blocks.values()],
  };
}

/** The two share only what is never changed: slots, parameters, accesses and initial bytes. */
export function cloneModule({ functions, globals }: Module): Module {
  return {
    functions: functions.map(cloneFunction),
    globals: globals.map((global) => ({ ...global, relocations: [...global.relocations] })),
  };
}
