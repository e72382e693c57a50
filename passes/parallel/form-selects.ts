/**
 * In innermost loops, turns a branch that only chooses among values into selects, however many. Scalar
 * code is better off with the branch, but a maximum that also records its place is recognised this way.
 */

import { Builder } from '../../src/ir/builder.ts';
import { removeUnreachableBlocks, replaceWithJump } from '../../src/ir/edit.ts';
import type { Block, IrFunction } from '../../src/ir/ir.ts';
import { incoming, phisOf, terminatorOf } from '../../src/ir/values.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';

export function formSelects(fn: IrFunction): void {
  for (const loop of canonicalizeLoops(fn).filter(({ children }) => children.length === 0)) {
    for (const block of loop.blocks) {
      const { op, args, targets } = terminatorOf(block);
      if (op !== 'branch' || !targets.every((target) => loop.blocks.has(target))) continue;
      const isDetour = (arm: Block, other: Block): boolean =>
        arm.instructions.length === 1 &&
        terminatorOf(arm).op === 'jump' &&
        terminatorOf(arm).targets[0] === other;
      const side = targets.findIndex((arm, k) => isDetour(arm, targets[1 - k]));
      const join = targets[1 - side];
      if (side < 0 || join === loop.header) continue;
      const builder = Builder.beforeTerminator(fn, block);
      for (const phi of phisOf(join)) {
        const arms = targets.map((target) => incoming(phi, target === join ? block : target));
        phi.args[phi.from.indexOf(block)] = builder.op('select', args[0], ...arms);
      }
      replaceWithJump(block, join);
    }
  }
  removeUnreachableBlocks(fn);
}
