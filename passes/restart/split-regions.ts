/**
 * Protects overwritten inputs by a barrier in each strip: one region reads and computes, and the
 * next stores. The results cross that barrier in vector registers, which it must declare.
 */

import { Builder } from '../../src/ir/builder.ts';
import { removeInstruction } from '../../src/ir/edit.ts';
import type { Block, Instruction, IrFunction } from '../../src/ir/ir.ts';
import { isStore, terminatorOf } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import { bodyOf } from '../analysis/nest.ts';
import type { MemoryEdge } from '../parallel/body-order.ts';
import type { PassContext } from '../pass.ts';
import { Overwrites } from './overwrites.ts';
import { beginRegion, endRegion, forEachRegion, type RegionLoop } from './region-loop.ts';

export function splitRegions(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, ({ protection }) => protection === 'split', split);
}

function split({ fn, loop, nest, begin, end, region }: RegionLoop): void {
  const { edges, antidependences } = new Overwrites(nest);
  const [latch] = loop.latches;
  const builder = Builder.before(fn, begin);
  delayStores(latch, edges);

  // The index changes between regions, so that none of them overwrites it.
  removeInstruction(begin);
  removeInstruction(end);
  const { instructions } = loop.header;
  beginRegion(builder.moveBefore(instructions[instructions.indexOf(stripOf(loop)!) + 1]), region);
  endRegion(builder.moveBefore(terminatorOf(latch)));

  const read = new Set<Instruction>();
  for (const instruction of bodyOf(loop)) {
    const clobbers = antidependences.some(
      ({ from, to }) => to.instruction === instruction && read.has(from.instruction),
    );
    if (clobbers) {
      beginRegion(builder.moveBefore(instruction), { ...structuredClone(region), role: 'store' });
      if (nest.facts.tree.dominates(instruction.block, latch)) read.clear();
    }
    read.add(instruction);
  }
}

/** Moves stores down as far as their dependences let them, so that they share a barrier. */
function delayStores(block: Block, edges: readonly MemoryEdge[]): void {
  const ordered: Instruction[] = [];
  let waiting: Instruction[] = [];
  for (const instruction of block.instructions) {
    const needsThem =
      instruction === terminatorOf(block) ||
      edges.some(
        ({ from, to }) =>
          to.instruction === instruction && !to.writes && waiting.includes(from.instruction),
      );
    if (needsThem) {
      ordered.push(...waiting);
      waiting = [];
    }
    (isStore(instruction) ? waiting : ordered).push(instruction);
  }
  block.instructions = ordered;
}
