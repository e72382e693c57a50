/**
 * Removes loops that have no effect and whose values nothing uses. Only counted loops go: one that
 * might never end is kept, so that a user sees it run into the cycle limit.
 */

import { addIncoming, redirect, removeUnreachableBlocks, usersOf } from '../../src/ir/edit.ts';
import { isRemovable } from '../../src/ir/effects.ts';
import type { IrFunction, Value } from '../../src/ir/ir.ts';
import { incoming, instructionsOf, isTerminator, phisOf } from '../../src/ir/values.ts';
import { dominators } from '../analysis/dominators.ts';
import { Inductions } from '../analysis/induction.ts';
import { exitEdges, preheaderOf, type Loop } from '../analysis/loops.ts';
import { canonicalizeLoops } from './canonical-loops.ts';

export function removeDeadLoops(fn: IrFunction): void {
  const loops = canonicalizeLoops(fn);
  if (loops.length === 0) return;
  const tree = dominators(fn);
  const users = usersOf(fn);
  const places = new Map(tree.order.map((block, place) => [block, place]));
  const idle = new Set<Loop>();
  for (const loop of loops) {
    const isQuiet = instructionsOf(loop).every((each) =>
      isTerminator(each)
        ? each.targets.every(
            (to) => places.get(to)! > places.get(each.block)! || tree.dominates(to, each.block),
          )
        : isRemovable(each),
    );
    if (
      isQuiet &&
      loop.children.every((child) => idle.has(child)) &&
      new Inductions(loop, tree).tripCount()?.conditions.length === 0
    )
      idle.add(loop);
  }
  for (const loop of idle) {
    const isUsedAfter = (value: Value): boolean =>
      users.get(value)?.some(({ block }) => !loop.blocks.has(block)) ?? false;
    if (instructionsOf(loop).some(isUsedAfter)) continue;
    const [{ from, to }] = exitEdges(loop);
    const preheader = preheaderOf(loop);
    for (const phi of phisOf(to)) addIncoming(phi, preheader, incoming(phi, from));
    redirect(preheader, loop.header, to);
  }
  removeUnreachableBlocks(fn);
}
