/**
 * A loop that stores through a pointer which might overlap its inputs needs a boundary in every
 * iteration. This gives such a loop a second version, behind a run-time check that they do not.
 */

import type { IrFunction } from '../../src/ir/ir.ts';
import { dependence } from '../analysis/dependence.ts';
import { countConditions } from '../analysis/extent.ts';
import { loopOrigin } from '../analysis/loops.ts';
import { functionFacts, Nest } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import { addCheckedCopies } from '../parallel/checked-copy.ts';
import type { PassContext } from '../pass.ts';
import { iterationLength, plainLoops } from './plain-loops.ts';

/** An iteration this long is a fair region by itself. */
const LONG_ITERATION = 24;
/** A check takes about ten instructions, which a loop that runs fewer than this would notice. */
const FEWEST_INSTRUCTIONS = 400;

/** Undefined unless checks can settle every pair that the compiler cannot. */
function planChecks(nest: Nest): OverlapChecks | undefined {
  const length = iterationLength(nest.root, nest.facts.tree);
  const trips = constantTrips(nest.trips()) ?? Infinity;
  if (length * trips < FEWEST_INSTRUCTIONS) return undefined;
  if (!countConditions(nest, [nest.root])) return undefined;
  const checks = new OverlapChecks(nest);
  const unknown = nest.conflicts().filter(([a, b]) => !dependence(nest, a, b));
  // If no store precedes such a load, one boundary at the end of an iteration is enough.
  const needsMore = unknown.some(([a, b]) => a.writes && !b.writes);
  if (length >= LONG_ITERATION && !needsMore) return undefined;
  return unknown.length > 0 && unknown.every(([a, b]) => checks.separate(a, b))
    ? checks
    : undefined;
}

export function separateArrays(fn: IrFunction, context: PassContext): void {
  const loops = plainLoops(fn);
  if (loops.length === 0) return;
  const facts = functionFacts(fn, context);
  const plans = loops.flatMap((loop) => {
    const nest = new Nest(loop, facts);
    const overlaps = planChecks(nest);
    return overlaps ? [{ nest, overlaps }] : [];
  });
  for (const { nest, overlaps } of addCheckedCopies(plans)) {
    const message = `for longer regions, checks at run time that these do not overlap: ${overlaps.names.join(', ')}`;
    context.remark({ kind: 'note', origin: loopOrigin(nest.root), within: fn.name, message });
  }
}
