/**
 * Swaps the loops of a two-deep rectangular nest when that gives the inner one shorter strides or
 * frees it from a recurrence. The swapped nest is a second version if it needs run-time checks.
 */

import { Builder } from '../../src/ir/builder.ts';
import type { IrFunction, MemoryInstruction } from '../../src/ir/ir.ts';
import { int } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
import { emitAssumption } from '../analysis/dependence.ts';
import { distanceVector, type DistanceVector } from '../analysis/distance-vector.ts';
import { loopOrigin } from '../analysis/loops.ts';
import type { Pattern } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import type { PassContext } from '../pass.ts';
import { accessCycles } from './cost.ts';
import { countUp } from './count-up.ts';
import { forEachPerfectNest, type PerfectNest } from './perfect-nest.ts';

/** What an iteration loses, in cycles, if a dependence keeps the inner loop scalar. */
const SCALAR_PENALTY = 8;
const FEWEST_TRIPS = 8;

export function interchangeLoops(fn: IrFunction, context: PassContext): void {
  forEachPerfectNest(fn, context, (found) => {
    if (!interchange(found, context.options.machine)) return;
    const message = `interchanged with the loop at line ${loopOrigin(found.inner).line}`;
    context.remark({ kind: 'note', origin: loopOrigin(found.outer), within: fn.name, message });
  });
}

function interchange(found: PerfectNest, machine: Machine): boolean {
  const { nest, outer, inner } = found;
  if ((constantTrips(nest.trips()) ?? Infinity) < FEWEST_TRIPS) return false;
  const overlaps = new OverlapChecks(nest);
  const vectors: DistanceVector[] = [];
  const stores = nest.patterns.filter(({ writes }) => writes);
  for (const [a, b] of [...nest.conflicts(), ...stores.map((each): Pattern[] => [each, each])]) {
    const vector = distanceVector(nest, a, b);
    if (vector) vectors.push(vector);
    else if (a === b || !overlaps.separate(a, b)) return false;
  }
  const meeting = vectors.filter(({ meets }) => meets);
  const keepsOrder = ({ outer: p, inner: q }: DistanceVector): boolean =>
    p === 0 || q === 0 || p! * q! > 0;
  const costAsInner = (own: 'inner' | 'outer', other: 'inner' | 'outer'): number =>
    nest.patterns.reduce((sum, pattern) => sum + accessCycles(pattern, found[own], machine), 0) +
    (machine.vector && meeting.some((each) => each[other] === 0 && each[own] !== 0)
      ? SCALAR_PENALTY
      : 0);
  if (
    !meeting.every(keepsOrder) ||
    costAsInner('outer', 'inner') + 1 > costAsInner('inner', 'outer')
  )
    return false;

  return found.rebuild(
    (c) => [
      ...vectors.flatMap(({ assumes }) => (assumes ? [emitAssumption(c, assumes)] : [])),
      ...overlaps.emit(c),
    ],
    (builder, outerCount, innerCount) => {
      const entry = builder.block;
      builder.origin = loopOrigin(inner);
      countUp(builder, { start: int(0), end: innerCount, step: int(1) }, 'loop', (innerIndex) => {
        builder.origin = loopOrigin(outer);
        countUp(builder, { start: int(0), end: outerCount, step: int(1) }, 'loop', (outerIndex) => {
          const images = found.body(builder, outerIndex, innerIndex);
          overlaps.record(
            Builder.beforeTerminator(builder.fn, entry),
            (access) => images.get(access) as MemoryInstruction,
          );
        });
      });
    },
  );
}
