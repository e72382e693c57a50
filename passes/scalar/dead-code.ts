/**
 * Removes what cannot affect the program: unused values (cycles of phis too), stores to slots that
 * nothing reads, stores that the same block overwrites, and unused slots and scopes.
 */

import { removeInstructions, removeUnreachableBlocks } from '../../src/ir/edit.ts';
import { isMarker, isRemovable, isVolatile, mayRead } from '../../src/ir/effects.ts';
import type { Block, Instruction, IrFunction, Store, Value } from '../../src/ir/ir.ts';
import { sizeOf } from '../../src/ir/types.ts';
import {
  addressOf,
  instructionsOf,
  isInstruction,
  isMemoryInstruction,
  isStore,
  sameValue,
} from '../../src/ir/values.ts';
import { AliasAnalysis, type EscapeFacts } from '../analysis/alias.ts';

/** How many later stores each store is compared with. */
const WINDOW = 16;
/** This pass runs often, and gains too little from the module's facts to work them out each time. */
const NO_FACTS: EscapeFacts = { unescaped: new Set(), constant: new Set(), sizes: new Map() };

export function eliminateDeadCode(fn: IrFunction): void {
  removeUnreachableBlocks(fn);
  removeUnusedValues(fn);
  let analysis: AliasAnalysis | undefined;
  const alias = (): AliasAnalysis => (analysis ??= new AliasAnalysis(NO_FACTS, fn));
  const dead = new Set(fn.slots.length > 0 ? unreadStores(fn, alias()) : []);
  for (const block of fn.blocks)
    for (const store of overwrittenStores(block, alias)) dead.add(store);
  if (dead.size === 0) return;
  removeInstructions(fn, (instruction) => dead.has(instruction));
  removeUnusedValues(fn);
}

export function removeUnusedValues(fn: IrFunction): void {
  const live = new Set<Value>(
    instructionsOf(fn).filter((instruction) => !isRemovable(instruction)),
  );
  const scopes = new Set<number>();
  for (const value of live) {
    if (!isInstruction(value)) continue;
    for (const arg of value.args) if (arg.op === 'slot' || isInstruction(arg)) live.add(arg);
    if (isMemoryInstruction(value))
      for (const { scope } of value.access.disjoint) scopes.add(scope);
  }
  removeInstructions(
    fn,
    (each) => !live.has(each) || (each.op === 'scope' && !scopes.has(each.scope)),
  );
  fn.slots = fn.slots.filter((slot) => live.has(slot));
}

function unreadStores(fn: IrFunction, alias: AliasAnalysis): Instruction[] {
  const accesses = instructionsOf(fn).filter(isMemoryInstruction);
  const read = new Set(
    accesses.filter((access) => !isStore(access)).map((load) => alias.baseOf(addressOf(load))),
  );
  return accesses.filter((access) => {
    const base = alias.baseOf(addressOf(access));
    return (
      access.op === 'store' &&
      !isVolatile(access) &&
      base?.op === 'slot' &&
      alias.isPrivate(base) &&
      !read.has(base)
    );
  });
}

function overwrittenStores(block: Block, alias: () => AliasAnalysis): Instruction[] {
  const dead: Instruction[] = [];
  let later: Store[] = [];
  for (const instruction of block.instructions.toReversed()) {
    if (isMarker(instruction) || isVolatile(instruction) || instruction.op === 'scope') {
      later = [];
    } else if (instruction.op === 'store') {
      if (later.some((store) => covers(store, instruction))) dead.push(instruction);
      else later = [instruction, ...later.slice(0, WINDOW)];
    } else if (mayRead(instruction)) {
      later = later.filter(
        (store) =>
          isMemoryInstruction(instruction) && !alias().mayAliasInIteration(store, instruction),
      );
    }
  }
  return dead;
}

function covers(later: Store, earlier: Store): boolean {
  return (
    sameValue(later.args[0], earlier.args[0]) &&
    sizeOf(later.access.type) >= sizeOf(earlier.access.type)
  );
}
