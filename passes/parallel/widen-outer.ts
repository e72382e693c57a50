/** The vector body of an outer loop: the same blocks and branches, computing on whole strips. */

import { newBlock } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { addIncoming } from '../../src/ir/edit.ts';
import type { Block, Phi } from '../../src/ir/ir.ts';
import { vectorOf } from '../../src/ir/types.ts';
import { ALL_LANES, int, isTerminator, terminatorOf } from '../../src/ir/values.ts';
import { loopsOf } from '../analysis/nest.ts';
import { isWide } from './lanes.ts';
import type { VectorPlan } from './plan.ts';
import type { Widener } from './widen.ts';

/** Starts in the builder's block, and leaves the builder at the end of the latch. */
export function widenOuterLoop({ nest, carried, varying }: VectorPlan, widener: Widener): void {
  const { lanes, imageOf } = widener;
  const { builder } = lanes;
  const { root } = nest;
  const blocks = new Map<Block, Block>();
  for (const block of root.blocks) {
    blocks.set(block, block === root.header ? builder.block : newBlock(builder.fn, block.name));
  }
  const inner = loopsOf(root).filter((loop) => loop !== root);
  for (const loop of inner) {
    builder.moveToEnd(blocks.get(loop.header)!);
    widener.counters.set(loop, builder.phi('i32', [[blocks.get(loop.entries[0])!, int(0)]]));
  }

  const phis: Phi[] = [];
  for (const [block, copy] of blocks) {
    builder.moveToEnd(copy);
    for (const instruction of block.instructions) {
      builder.origin = instruction.origin;
      if (instruction.op === 'phi') {
        const form = carried.get(instruction);
        const type = varying!.has(instruction) ? vectorOf(instruction.type)! : instruction.type;
        widener.define(
          instruction,
          form?.kind === 'induction' ? widener.induction(form) : builder.phi(type),
        );
        if (!form) phis.push(instruction);
      } else if (!isTerminator(instruction)) {
        widener.widen(instruction, () => ALL_LANES);
      } else if (block !== root.latches[0]) {
        const branch = cloneInstruction(builder, instruction, imageOf);
        branch.targets = branch.targets.map((target) => blocks.get(target)!);
      }
    }
  }

  const endOf = (block: Block): Block => builder.moveBefore(terminatorOf(blocks.get(block)!)).block;
  for (const phi of phis) {
    const copy = imageOf(phi) as Phi;
    phi.args.forEach((arg, k) => {
      const from = endOf(phi.from[k]);
      addIncoming(copy, from, isWide(copy) ? lanes.vector(imageOf(arg)) : imageOf(arg));
    });
  }
  for (const loop of inner) {
    const counter = widener.counters.get(loop) as Phi;
    addIncoming(counter, endOf(loop.latches[0]), builder.op('add', counter, int(1)));
  }
  builder.moveToEnd(blocks.get(root.latches[0])!);
}
