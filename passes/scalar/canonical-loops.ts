/** The shape that loop passes rely on: a preheader, one latch, and exits that only the loop reaches. */

import { mergeEdges, predecessors, removeUnreachableBlocks } from '../../src/ir/edit.ts';
import type { Block, Instruction, IrFunction } from '../../src/ir/ir.ts';
import { blockOfUse, rewriteUses, type Use } from '../../src/ir/ssa.ts';
import { isInstruction } from '../../src/ir/values.ts';
import { dominators } from '../analysis/dominators.ts';
import {
  exitEdges,
  findLoops,
  hasPreheader,
  innermostLoops,
  type Loop,
} from '../analysis/loops.ts';

/** Returns the loops as they then are. */
export function canonicalizeLoops(fn: IrFunction): Loop[] {
  let tree = dominators(fn);
  if (tree.order.length < fn.blocks.length && removeUnreachableBlocks(fn)) tree = dominators(fn);
  let loops = findLoops(fn, tree);
  if (loops.length === 0) return loops;
  // Each step adds blocks to loops, so the next needs them found again.
  for (const step of [addPreheadersAndLatches, dedicateExits]) {
    const known = fn.blocks.length;
    step(fn, loops);
    if (fn.blocks.length !== known) loops = findLoops(fn);
  }
  return loops;
}

function addPreheadersAndLatches(fn: IrFunction, loops: readonly Loop[]): void {
  for (const loop of loops) {
    if (!hasPreheader(loop)) mergeEdges(fn, loop.entries, loop.header, 'preheader');
    if (loop.latches.length > 1) mergeEdges(fn, loop.latches, loop.header, 'latch');
  }
}

function dedicateExits(fn: IrFunction, loops: readonly Loop[]): void {
  const before = predecessors(fn);
  const innermost = innermostLoops(loops);
  for (const loop of loops) {
    for (const exit of new Set(exitEdges(loop).map(({ to }) => to))) {
      const sources = before.get(exit)!;
      const inside = sources.filter((source) => loop.blocks.has(source));
      if (inside.length === sources.length) continue;
      const dedicated = mergeEdges(fn, inside, exit, 'exit');
      before.set(dedicated, inside);
      before.set(exit, [...sources.filter((source) => !loop.blocks.has(source)), dedicated]);
      for (let outer = innermost.get(exit); outer; outer = outer.parent) {
        if (outer.blocks.has(loop.header)) outer.blocks.add(dedicated);
      }
    }
  }
}

/**
 * Routes every use outside `loop` of a value defined inside it through a phi in an exit block, so
 * that a pass which copies or rewrites the loop has only those phis to mend. Needs dedicated exits.
 */
export function closeLoop(fn: IrFunction, loop: Loop): void {
  const escaping = new Map<Instruction, Use[]>();
  for (const block of fn.blocks) {
    if (loop.blocks.has(block)) continue;
    for (const user of block.instructions) {
      user.args.forEach((value, index) => {
        if (!isInstruction(value) || !loop.blocks.has(value.block)) return;
        if (loop.blocks.has(blockOfUse({ user, index }))) return;
        if (!escaping.has(value)) escaping.set(value, []);
        escaping.get(value)!.push({ user, index });
      });
    }
  }
  if (escaping.size === 0) return;
  const before = predecessors(fn);
  const edges = exitEdges(loop);
  const exits = new Set(edges.map(({ to }) => to));
  for (const [value, uses] of escaping) {
    const definitions = new Map<Block, Instruction>(edges.map(({ from }) => [from, value]));
    rewriteUses(fn, before, definitions, uses, exits);
  }
}
