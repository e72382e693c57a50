/**
 * Keeps a memory cell in a register across a loop, as for `c[i][j] += ...` in a loop over `k`: one
 * load before it and one store after it. The loop must be sure to store to the cell, so no store
 * is invented, and nothing else in it may touch the cell. Functions with regions are left alone.
 */

import { Builder, newSlot } from '../../src/ir/builder.ts';
import { isRegionMarker, isVolatile } from '../../src/ir/effects.ts';
import type {
  Access,
  Disjoint,
  IrFunction,
  Load,
  MemoryInstruction,
  Slot,
  Store,
  Value,
} from '../../src/ir/ir.ts';
import { sizeOf } from '../../src/ir/types.ts';
import { instructionsOf, phisOf, valueKey } from '../../src/ir/values.ts';
import { aliasAnalysis, splitAddress } from '../analysis/alias.ts';
import { dominators } from '../analysis/dominators.ts';
import { loopEffects } from '../analysis/loop-effects.ts';
import { exitEdges, isInvariant, preheaderOf, type Loop } from '../analysis/loops.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from './canonical-loops.ts';
import { promoteSlots } from './promote-slots.ts';

/** More cells than this would only be spilled. */
const MAX_CELLS = 12;
const MAX_ACCESSES = 400;

/** The accesses of a loop to one invariant address. */
type Cell = (Load | Store)[];

export function promoteMemory(fn: IrFunction, context: PassContext): void {
  if (instructionsOf(fn).some(isRegionMarker)) return;
  const loops = canonicalizeLoops(fn);
  if (loops.length === 0) return;
  const tree = dominators(fn);
  const alias = aliasAnalysis(fn, context);
  const madeHere = new Set<Value>();
  for (const loop of loops) {
    const { accesses, hasCalls, certain } = loopEffects(loop, tree);
    if (accesses.length > MAX_ACCESSES) continue;
    const limit = fn.slots.length + MAX_CELLS;
    for (const cell of cellsOf(loop, accesses)) {
      // What is proved of this store holds for the cell's bytes throughout the loop.
      const store = cell.find((access) => access.op === 'store' && certain.has(access));
      if (!store || fn.slots.length === limit || madeHere.has(store.args[0])) continue;
      const members = new Set<MemoryInstruction>(cell);
      const isShared =
        cell.some(isVolatile) ||
        (hasCalls && alias.visibleToCalls(store)) ||
        accesses.some((other) => !members.has(other) && alias.mayAlias(store, other, loop));
      if (!isShared)
        madeHere.add(moveToSlot(fn, loop, cell, store, alias.factsWithin(store, loop)));
    }
  }
  if (madeHere.size > 0) promoteSlots(fn);
}

function cellsOf(loop: Loop, accesses: readonly MemoryInstruction[]): Cell[] {
  const cells = new Map<string, Cell>();
  for (const access of accesses) {
    if ((access.op !== 'load' && access.op !== 'store') || !isInvariant(loop, access.args[0]))
      continue;
    const { root, offset } = splitAddress(access.args[0]);
    const key = `${valueKey(root)} ${offset} ${sizeOf(access.access.type)}`;
    if (!cells.has(key)) cells.set(key, []);
    cells.get(key)!.push(access);
  }
  return [...cells.values()];
}

/** Makes the loop work on a new slot, which slot promotion then turns into phis. */
function moveToSlot(
  fn: IrFunction,
  loop: Loop,
  cell: Cell,
  store: Load | Store,
  disjoint: readonly Disjoint[],
): Slot {
  const [address] = store.args;
  const { type, name } = cell[0].access;
  const inMemory: Access = { type, name, volatile: false, disjoint };
  const inSlot: Access = { ...inMemory, disjoint: [] };
  const slot = newSlot(fn, name, sizeOf(type), sizeOf(type));

  const builder = Builder.beforeTerminator(fn, preheaderOf(loop));
  builder.origin = store.origin;
  builder.store(inSlot, slot, builder.load(inMemory, address));
  for (const exit of new Set(exitEdges(loop).map(({ to }) => to))) {
    builder.moveBefore(exit.instructions[phisOf(exit).length]);
    builder.store(inMemory, address, builder.load(inSlot, slot));
  }
  for (const access of cell) {
    access.args[0] = slot;
    access.access = { ...access.access, disjoint: [] };
  }
  return slot;
}
