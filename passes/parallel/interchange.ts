/**
 * Swaps the loops of a two-deep rectangular nest when that gives the inner one shorter strides or
 * frees it from a recurrence. The swapped nest is a second version if it needs run-time checks.
 */

import { Builder } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { replaceWithJump } from '../../src/ir/edit.ts';
import type { Block, Instruction, IrFunction, MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { int, intValue, isArithmetic, phisOf, terminatorOf } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
import { Calculator } from '../analysis/calculator.ts';
import { emitAssumption, type Assumption } from '../analysis/dependence.ts';
import { distanceVector, type DistanceVector } from '../analysis/distance-vector.ts';
import { countConditions } from '../analysis/extent.ts';
import { isInvariant, loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { functionFacts, Nest, type Pattern } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import { isCounterOf, isFixedIn } from '../analysis/polynomial.ts';
import { constantTrips, emitCondition, emitTripCount } from '../analysis/trip-count.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { accessCycles } from './cost.ts';
import { countUp } from './count-up.ts';
import { checkShape } from './plan.ts';
import { attempt, Refusal } from './refusal.ts';
import { appendIteration } from './unroll.ts';
import { Versions } from './versions.ts';

/** What an iteration loses, in cycles, if a dependence keeps the inner loop scalar. */
const SCALAR_PENALTY = 8;
const FEWEST_TRIPS = 8;

interface Swap {
  readonly nest: Nest;
  /** What the outer loop computes before the inner one, and the tests that lead there. */
  readonly prefix: readonly Instruction[];
  readonly entryTests: readonly (readonly [Value, boolean])[];
  readonly assumptions: readonly Assumption[];
  readonly overlaps: OverlapChecks;
}

export function interchangeLoops(fn: IrFunction, context: PassContext): void {
  const isPair = ({ children }: Loop): boolean =>
    children.length === 1 && children[0].children.length === 0;
  const loops = canonicalizeLoops(fn).filter(isPair);
  if (loops.length === 0) return;
  const facts = functionFacts(fn, context);
  const versions = new Versions(fn);
  for (const loop of loops) {
    if (versions.liveOuts(loop).length > 0) continue;
    const swap = plan(new Nest(loop, facts), context.options.machine);
    if (!swap || !apply(swap, versions)) continue;
    const message = `interchanged with the loop at line ${loopOrigin(loop.children[0]).line}`;
    context.remark({ kind: 'note', origin: loopOrigin(loop), within: fn.name, message });
  }
  canonicalizeLoops(fn);
}

function plan(nest: Nest, machine: Machine): Swap | undefined {
  const { root: outer, inductions } = nest;
  const [inner] = outer.children;
  if (attempt(() => checkShape(nest)) instanceof Refusal) return undefined;
  if (!countConditions(nest, [inner, outer]) || !isFixedIn(outer, nest.trips(inner)!.distance))
    return undefined;
  if ((constantTrips(nest.trips()) ?? Infinity) < FEWEST_TRIPS) return undefined;
  const isInduction = (phi: Value): boolean =>
    inductions.of(phi).terms.every((term) => nest.isRegular(term));
  if (![outer, inner].every(({ header }) => phisOf(header).every(isInduction))) return undefined;
  if (nest.patterns.some(({ writes, loops }) => writes && loops.length === 1)) return undefined;

  const prefix: Instruction[] = [];
  const entryTests: [Value, boolean][] = [];
  const { tree } = nest.facts;
  const leadsIn = (block: Block): boolean => tree.dominates(block, inner.header);
  for (const block of [...outer.blocks].filter((each) => each !== inner.header && leadsIn(each))) {
    const { op, args, targets } = terminatorOf(block);
    const code = block.instructions.slice(block === outer.header ? phisOf(block).length : 0, -1);
    if (!code.every((each) => isArithmetic(each) || each.op === 'load')) return undefined;
    prefix.push(...code);
    if (op === 'jump') continue;
    const way = targets.findIndex(
      (target) => leadsIn(target) && tree.predecessors.get(target)!.length === 1,
    );
    if (op !== 'branch' || !isInvariant(outer, args[0]) || way < 0) return undefined;
    entryTests.push([args[0], way === 0]);
  }

  const overlaps = new OverlapChecks(nest);
  const vectors: DistanceVector[] = [];
  const stores = nest.patterns.filter(({ writes }) => writes);
  for (const [a, b] of [...nest.conflicts(), ...stores.map((each): Pattern[] => [each, each])]) {
    const found = distanceVector(nest, a, b);
    if (found) vectors.push(found);
    else if (a === b || !overlaps.separate(a, b)) return undefined;
  }
  const meeting = vectors.filter(({ meets }) => meets);
  const keepsOrder = ({ outer: p, inner: q }: DistanceVector): boolean =>
    p === 0 || q === 0 || p! * q! > 0;
  const cost = (loop: Loop, own: 'inner' | 'outer', other: 'inner' | 'outer'): number =>
    nest.patterns.reduce((sum, pattern) => sum + accessCycles(pattern, loop, machine), 0) +
    (machine.vector && meeting.some((each) => each[other] === 0 && each[own] !== 0)
      ? SCALAR_PENALTY
      : 0);
  if (
    !meeting.every(keepsOrder) ||
    cost(outer, 'outer', 'inner') + 1 > cost(inner, 'inner', 'outer')
  )
    return undefined;
  return {
    nest,
    prefix,
    entryTests,
    overlaps,
    assumptions: vectors.flatMap(({ assumes }) => assumes ?? []),
  };
}

function apply(
  { nest, prefix, entryTests, assumptions, overlaps }: Swap,
  versions: Versions,
): boolean {
  const { root: outer, inductions, facts } = nest;
  const [inner] = outer.children;
  const test = preheaderOf(outer);
  const c = new Calculator(Builder.beforeTerminator(facts.fn, test));
  const [outerCount, innerCount] = [outer, inner].map((loop) =>
    emitTripCount(c, nest.trips(loop)!),
  );
  const condition = c.all([
    ...countConditions(nest, [inner, outer])!.map((each) => emitCondition(c, each)),
    ...entryTests.map(([value, isTrue]) => c.op(isTrue ? 'ne' : 'eq', value, int(0))),
    ...assumptions.map((each) => emitAssumption(c, each)),
    ...overlaps.emit(c),
  ]);
  if (intValue(condition) === 0) return false;

  const builder = versions.fork(outer, condition, 'swapped');
  const entry = builder.block;
  if (intValue(condition)) replaceWithJump(test, entry);
  builder.origin = loopOrigin(inner);
  countUp(builder, { start: int(0), end: innerCount, step: int(1) }, 'loop', (innerIndex) => {
    builder.origin = loopOrigin(outer);
    countUp(builder, { start: int(0), end: outerCount, step: int(1) }, 'loop', (outerIndex) => {
      const valueOf = (phi: Value): Value =>
        inductions
          .of(phi)
          .emit(builder, (atom) =>
            atom.op !== 'counter' ? atom : isCounterOf(atom, outer) ? outerIndex : innerIndex,
          );
      const images = new Map<Value, Value>(phisOf(outer.header).map((phi) => [phi, valueOf(phi)]));
      for (const each of prefix)
        images.set(
          each,
          cloneInstruction(builder, each, (arg) => images.get(arg) ?? arg),
        );
      const { values } = appendIteration(inner, builder, valueOf, images);
      const imageOf = (access: Value): MemoryInstruction | undefined =>
        values.get(access) as MemoryInstruction;
      overlaps.record(Builder.beforeTerminator(facts.fn, entry), imageOf);
    });
  });
  versions.join(outer, builder, new Map());
  return true;
}
