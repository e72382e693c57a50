/** Copies of instructions and blocks, which share nothing mutable with their originals. */

import { newBlock, type Builder } from './builder.ts';
import type { Block, Instruction, IrFunction, Value } from './ir.ts';
import { instructionRecord } from './records.ts';
import { isMemoryInstruction, isTerminator } from './values.ts';

/** Gives a fresh copy its own lists and region, apart from its operands. */
export function unshare(copy: Instruction, mapBlock: (block: Block) => Block): void {
  if (copy.op === 'phi') copy.from = copy.from.map(mapBlock);
  if (copy.op === 'region.begin') copy.region = structuredClone(copy.region);
  if (isTerminator(copy)) copy.targets = copy.targets.map(mapBlock);
}

/** Emits a copy with mapped operands. It keeps the original's origin, name, targets and scopes. */
export function cloneInstruction<T extends Instruction>(
  builder: Builder,
  instruction: T,
  mapValue: (value: Value) => Value,
): T {
  const args = instruction.args.map((arg) => mapValue(arg));
  const copy = builder.emit<Instruction>(instruction);
  copy.args = args;
  copy.origin = instruction.origin;
  unshare(copy, (block) => block);
  return copy as T;
}

export interface Cloned {
  readonly blocks: Map<Block, Block>;
  /** The seed, and each cloned instruction's copy. */
  readonly values: Map<Value, Value>;
}

/**
 * Appends copies of `blocks` to `fn`. Values and blocks outside the set stay as they are, in phis
 * too, and no outside phi learns of the copies. Uses of a value in `seed` become its image. A
 * cloned `scope` is a different scope, so it gets a fresh number, and the cloned accesses follow it.
 */
export function cloneBlocks(
  fn: IrFunction,
  originals: Iterable<Block>,
  seed: ReadonlyMap<Value, Value> = new Map(),
): Cloned {
  const blocks = new Map([...originals].map((block) => [block, newBlock(fn, block.name)]));
  const values = new Map(seed);
  const scopes = new Map<number, number>();
  for (const [original, block] of blocks) {
    for (const instruction of original.instructions) {
      const id = fn.nextId++;
      let fields = instruction;
      if (instruction.op === 'scope') {
        fields = { ...instruction, scope: fn.nextId++ };
        scopes.set(instruction.scope, fields.scope);
      }
      const copy = instructionRecord(fields, id, block, instruction.origin);
      block.instructions.push(copy);
      if (!seed.has(instruction)) values.set(instruction, copy);
    }
  }
  const mapBlock = (block: Block): Block => blocks.get(block) ?? block;
  for (const copy of [...blocks.values()].flatMap((block) => block.instructions)) {
    copy.args = copy.args.map((arg) => values.get(arg) ?? arg);
    unshare(copy, mapBlock);
    if (isMemoryInstruction(copy) && scopes.size > 0) {
      const disjoint = copy.access.disjoint.map(({ scope, group }) => ({
        scope: scopes.get(scope) ?? scope,
        group,
      }));
      copy.access = { ...copy.access, disjoint };
    }
  }
  return { blocks, values };
}
