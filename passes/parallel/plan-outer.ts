/**
 * Plans the vectorisation of an outer loop. Its inner loops stay as they are and run once for a
 * whole strip, so all elements must take the same path, and no element may depend on another.
 */

import type { Instruction, Phi, Value } from '../../src/ir/ir.ts';
import { phisOf, terminatorOf } from '../../src/ir/values.ts';
import { dependence, emitAssumption, type Assumption } from '../analysis/dependence.ts';
import { distanceVector } from '../analysis/distance-vector.ts';
import { countConditions } from '../analysis/extent.ts';
import type { Loop } from '../analysis/loops.ts';
import { loopsOf, type Nest, type Pattern } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import { emitCondition } from '../analysis/trip-count.ts';
import { nameOf, type Carried } from './carried.ts';
import { checkShape, type RunTimeTest, type VectorPlan } from './plan.ts';
import { Refusal } from './refusal.ts';
import type { Versions } from './versions.ts';

/** Deeper nests are not tried as a whole. */
export const DEEPEST_NEST = 3;

export function heightOf(loop: Loop): number {
  return 1 + Math.max(0, ...loop.children.map(heightOf));
}

/** Whether each iteration of the outer loop has one element to itself, wherever the inner ones are. */
function isOwnElement({ root }: Nest, { regular, loops, size, indexed }: Pattern): boolean {
  const stride = (loop: Loop): number | undefined => regular.strideIn(loop)!.constant;
  return (
    !indexed &&
    Math.abs(stride(root) ?? 0) >= size &&
    loops.every((loop) => loop === root || stride(loop) === 0)
  );
}

export function planOuterLoop(nest: Nest, versions: Versions, step: number): VectorPlan {
  const { root } = nest;
  const trips = checkShape(nest);
  const carried = new Map<Phi, Carried>();
  for (const phi of phisOf(root.header)) {
    const affine = nest.inductions.affine(phi);
    if (!affine) {
      throw new Refusal(`each iteration needs ${nameOf(phi)} from the one before`, phi.name);
    }
    carried.set(phi, { kind: 'induction', ...affine });
  }

  const varying = new Set<Instruction>(carried.keys());
  for (const value of varying) {
    for (const user of versions.usersOf(value)) if (root.blocks.has(user.block)) varying.add(user);
  }
  for (const block of root.blocks) {
    const branch = terminatorOf(block);
    if (block !== root.latches[0] && varying.has(branch)) {
      throw new Refusal(
        `the inner loop or condition at line ${branch.origin.line} differs from one iteration to the next, so they cannot run side by side`,
      );
    }
  }
  const conditions = countConditions(nest, loopsOf(root));
  if (!conditions) throw new Refusal('the trip count of an inner loop is not known when it starts');
  const tests: RunTimeTest[] = conditions.map(
    (condition) => (calculator) => emitCondition(calculator, condition),
  );
  const assume = (assumption: Assumption | undefined): void => {
    if (assumption) tests.push((calculator) => emitAssumption(calculator, assumption));
  };

  const overlaps = new OverlapChecks(nest);
  const mayDepend = (name: string): Refusal =>
    new Refusal(`its iterations may depend on each other through '${name}'`, name);
  for (const [a, b] of nest.conflicts()) {
    if (isOwnElement(nest, a) && a.size === b.size && !b.indexed && a.regular.equals(b.regular))
      continue;
    const found = dependence(nest, a, b);
    assume(found?.assumes);
    const isSafe = found ? (found.backward ?? step) >= step : overlaps.separate(a, b);
    if (!isSafe) throw mayDepend((a.writes ? a : b).name);
  }
  for (const store of nest.patterns.filter(({ writes, loops }) => writes && loops.length > 1)) {
    if (isOwnElement(nest, store)) continue;
    const found = distanceVector(nest, store, store);
    if (found?.outer !== 0) throw mayDepend(store.name);
    assume(found.assumes);
  }
  return { nest, trips, carried, step, overlaps, tests, varying: varying as Set<Value> };
}
