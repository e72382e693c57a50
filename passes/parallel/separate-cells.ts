/**
 * A sum such as `y[i] += a[i][j] * x[j]` stays in memory if the loop's other pointers may reach it.
 * This gives the loop a second version behind a run-time check, where the sum is a variable.
 */

import type { Instruction, IrFunction } from '../../src/ir/ir.ts';
import { isInvariant, loopOrigin, type Loop } from '../analysis/loops.ts';
import { bodyOf, functionFacts, Nest, type Pattern } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { promoteMemory } from '../scalar/promote-memory.ts';
import { addCheckedCopies, type CheckedLoop } from './checked-copy.ts';
import { DEEPEST_NEST, heightOf, planOuterLoop } from './plan-outer.ts';
import { checkShape } from './plan.ts';
import { attempt, Refusal } from './refusal.ts';
import { Versions } from './versions.ts';

export function separateCells(fn: IrFunction, context: PassContext): void {
  const loops = canonicalizeLoops(fn).filter(hasFixedStore);
  if (loops.length === 0) return;
  const facts = functionFacts(fn, context);
  const versions = new Versions(fn);
  const { vector } = context.options.machine;
  // A check in each iteration would keep the loops around it from being vectorised.
  const isInVectorLoop = ({ parent }: Loop): boolean =>
    vector !== undefined &&
    parent !== undefined &&
    heightOf(parent) <= DEEPEST_NEST &&
    (!(
      attempt(() => planOuterLoop(new Nest(parent, facts), versions, vector.length)) instanceof
      Refusal
    ) ||
      isInVectorLoop(parent));
  const plans = loops.flatMap((loop) => {
    const found = plan(new Nest(loop, facts));
    return found && !isInVectorLoop(loop) ? [found] : [];
  });
  const separated = addCheckedCopies(plans);
  for (const { nest, cell, overlaps } of separated) {
    context.remark({
      kind: 'note',
      origin: loopOrigin(nest.root),
      within: fn.name,
      message: `'${cell.name}' stays in a register if, at run time, these do not overlap: ${overlaps.names.join(', ')}`,
      variable: cell.name,
    });
  }
  if (separated.length > 0) promoteMemory(fn, context);
}

function hasFixedStore(loop: Loop): boolean {
  const isFixedStore = ({ op, args }: Instruction): boolean =>
    op === 'store' && isInvariant(loop, args[0]);
  return loop.children.length === 0 && bodyOf(loop).some(isFixedStore);
}

interface Plan extends CheckedLoop {
  /** One of the stores. */
  readonly cell: Pattern;
}

function plan(nest: Nest): Plan | undefined {
  if (attempt(() => checkShape(nest)) instanceof Refusal) return undefined;
  const isFixed = ({ instruction }: Pattern): boolean =>
    isInvariant(nest.root, instruction.args[0]);
  const cells = nest.patterns.filter((each) => each.writes && !each.conditional && isFixed(each));
  const isCell = (pattern: Pattern): boolean =>
    isFixed(pattern) && cells.some(({ regular }) => regular.equals(pattern.regular));
  const overlaps = new OverlapChecks(nest);
  for (const [a, b] of nest.conflicts()) {
    if (!isCell(a) && !isCell(b)) continue;
    // Alias analysis tells fields of one struct apart by itself.
    const isNear = isFixed(a) && isFixed(b) && a.regular.minus(b.regular).constant !== undefined;
    if (!isNear && !overlaps.separate(a, b)) return undefined;
  }
  return overlaps.names.length > 0 ? { nest, cell: cells[0], overlaps } : undefined;
}
