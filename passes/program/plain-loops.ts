/** The loops whose regions are worth lengthening, and how long one iteration is. */

import { isPinned, isVolatile } from '../../src/ir/effects.ts';
import type { Instruction, IrFunction } from '../../src/ir/ir.ts';
import { OPERATIONS } from '../../src/ir/operations.ts';
import { intValue, isArithmetic, phisOf, successors } from '../../src/ir/values.ts';
import { outsideLoopRegions } from '../analysis/antidependences.ts';
import type { Dominators } from '../analysis/dominators.ts';
import type { Loop } from '../analysis/loops.ts';
import { bodyOf } from '../analysis/nest.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';

/** A longer body makes a long region by itself. */
const MOST_INSTRUCTIONS = 200;

function endsRegion(instruction: Instruction): boolean {
  const { op } = instruction;
  if (op === 'scope') return false;
  return op === 'call' || op === 'hostcall' || isVolatile(instruction) || isPinned(instruction);
}

/** An irreducible cycle inside is no loop of its own, and would run blocks twice in an iteration. */
function isAcyclic({ blocks, header }: Loop): boolean {
  const seen = new Set();
  return [...blocks].every((block) => {
    seen.add(block);
    return successors(block).every((target) => target === header || !seen.has(target));
  });
}

/** The innermost scalar loops with nothing in them that ends a region in every iteration anyway. */
export function plainLoops(fn: IrFunction): Loop[] {
  const loops = canonicalizeLoops(fn).filter(({ children }) => children.length === 0);
  if (loops.length === 0) return [];
  const outside = outsideLoopRegions(fn);
  return loops.filter((loop) => {
    const body = bodyOf(loop);
    const isPlain = body.every((each) => outside.has(each) && !endsRegion(each));
    return isPlain && body.length <= MOST_INSTRUCTIONS && isAcyclic(loop);
  });
}

/** A guess at the machine instructions that an iteration runs. */
export function iterationLength(loop: Loop, tree: Dominators): number {
  const steps = new Set(phisOf(loop.header).flatMap(({ args }) => args));
  // Offsets and comparisons mostly fold into the accesses and branches that use them.
  const isFree = (each: Instruction): boolean =>
    ['phi', 'scope', 'jump'].includes(each.op) ||
    (each.op === 'add' && intValue(each.args[1]) !== undefined && !steps.has(each)) ||
    (isArithmetic(each) && OPERATIONS[each.op].shape === 'compare');
  return bodyOf(loop)
    .filter((each) => !isFree(each))
    .reduce((sum, { block }) => sum + (tree.dominates(block, loop.latches[0]) ? 1 : 0.5), 0);
}
