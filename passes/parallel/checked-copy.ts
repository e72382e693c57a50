/** A second version of an innermost loop, which runs if its arrays turn out not to overlap. */

import { Builder } from '../../src/ir/builder.ts';
import type { MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { intValue } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import { loopOrigin, preheaderOf } from '../analysis/loops.ts';
import type { Nest } from '../analysis/nest.ts';
import type { OverlapChecks } from '../analysis/overlap.ts';
import { emitCondition } from '../analysis/trip-count.ts';
import { Versions } from './versions.ts';

export interface CheckedLoop {
  readonly nest: Nest;
  readonly overlaps: OverlapChecks;
}

function emitChecks({ nest, overlaps }: CheckedLoop): Value {
  const before = Builder.beforeTerminator(nest.facts.fn, preheaderOf(nest.root));
  before.origin = loopOrigin(nest.root);
  const c = new Calculator(before);
  const conditions = nest.trips()!.conditions.map((each) => emitCondition(c, each));
  return c.all([...conditions, ...overlaps.emit(c)]);
}

/** The loops are those of one function. Gives the ones whose checks can pass, which now have copies. */
export function addCheckedCopies<T extends CheckedLoop>(loops: readonly T[]): T[] {
  const conditions = new Map(loops.map((each) => [each, emitChecks(each)]));
  const copied = loops.filter((each) => intValue(conditions.get(each)!) !== 0);
  if (copied.length === 0) return [];
  const { fn } = copied[0].nest.facts;
  // Only now are all the uses there that a second version has to mend.
  const versions = new Versions(fn);
  for (const each of copied) {
    const { root } = each.nest;
    const builder = versions.fork(root, conditions.get(each)!, 'apart');
    const entry = builder.block;
    const copy = versions.appendCopy(root, builder);
    each.overlaps.record(
      Builder.beforeTerminator(fn, entry),
      (access) => copy.values.get(access) as MemoryInstruction,
    );
    versions.joinCopy(root, builder, copy);
  }
  return copied;
}
