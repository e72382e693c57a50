/**
 * A loop that stores through a pointer which might overlap its inputs needs a boundary in every
 * iteration. This gives such a loop a second version, behind a run-time check that they do not.
 */

import { Builder } from '../../src/ir/builder.ts';
import type { IrFunction, MemoryInstruction } from '../../src/ir/ir.ts';
import { intValue } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import { dependence } from '../analysis/dependence.ts';
import { countConditions } from '../analysis/extent.ts';
import { loopOrigin, preheaderOf } from '../analysis/loops.ts';
import { functionFacts, Nest } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import { constantTrips, emitCondition } from '../analysis/trip-count.ts';
import { Versions } from '../parallel/versions.ts';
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
    const checks = planChecks(nest);
    if (!checks) return [];
    const before = Builder.beforeTerminator(fn, preheaderOf(loop));
    before.origin = loopOrigin(loop);
    const calculator = new Calculator(before);
    const condition = calculator.all([
      ...nest.trips()!.conditions.map((each) => emitCondition(calculator, each)),
      ...checks.emit(calculator),
    ]);
    return intValue(condition) === 0 ? [] : [{ loop, checks, condition }];
  });

  // Only now are all the uses there that a second version has to mend.
  const versions = new Versions(fn);
  for (const { loop, checks, condition } of plans) {
    const builder = versions.fork(loop, condition, 'apart');
    const entry = builder.block;
    const copy = versions.appendCopy(loop, builder);
    checks.record(
      Builder.beforeTerminator(fn, entry),
      (access) => copy.values.get(access) as MemoryInstruction,
    );
    versions.joinCopy(loop, builder, copy);
    const message = `for longer regions, checks at run time that these do not overlap: ${checks.names.join(', ')}`;
    context.remark({ kind: 'note', origin: loopOrigin(loop), within: fn.name, message });
  }
}
