/** Two loops of which the outer does nothing but run the inner, so that they can be rebuilt freely. */

import { Builder } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { replaceWithJump } from '../../src/ir/edit.ts';
import type { Block, Instruction, IrFunction, Value } from '../../src/ir/ir.ts';
import { int, intValue, isArithmetic, phisOf, terminatorOf } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import { countConditions } from '../analysis/extent.ts';
import { isInvariant, preheaderOf, type Loop } from '../analysis/loops.ts';
import { functionFacts, Nest } from '../analysis/nest.ts';
import { isCounterOf, isFixedIn } from '../analysis/polynomial.ts';
import { emitCondition, emitTripCount } from '../analysis/trip-count.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { checkShape } from './plan.ts';
import { attempt, Refusal } from './refusal.ts';
import { appendIteration } from './unroll.ts';
import { Versions } from './versions.ts';

export class PerfectNest {
  readonly outer: Loop;
  readonly inner: Loop;

  constructor(
    readonly nest: Nest,
    private readonly versions: Versions,
    /** What the outer loop computes before the inner one. */
    readonly prefix: readonly Instruction[],
    /** The fixed conditions that lead there, and whether each must be true. */
    private readonly entryTests: readonly (readonly [Value, boolean])[],
  ) {
    this.outer = nest.root;
    [this.inner] = nest.root.children;
  }

  /**
   * Adds the version that `build` emits, for when the nest runs at all and `conditions` hold.
   * Returns false if they never do.
   */
  rebuild(
    conditions: (c: Calculator, outerCount: Value, innerCount: Value) => Value[],
    build: (builder: Builder, outerCount: Value, innerCount: Value) => void,
  ): boolean {
    const { nest, outer, inner, versions } = this;
    const test = preheaderOf(outer);
    const c = new Calculator(Builder.beforeTerminator(nest.facts.fn, test));
    const [outerCount, innerCount] = [outer, inner].map((loop) =>
      emitTripCount(c, nest.trips(loop)!),
    );
    const condition = c.all([
      ...countConditions(nest, [inner, outer])!.map((each) => emitCondition(c, each)),
      ...this.entryTests.map(([value, isTrue]) => c.op(isTrue ? 'ne' : 'eq', value, int(0))),
      ...conditions(c, outerCount, innerCount),
    ]);
    if (intValue(condition) === 0) return false;
    const builder = versions.fork(outer, condition, 'nest');
    if (intValue(condition)) replaceWithJump(test, builder.block);
    build(builder, outerCount, innerCount);
    versions.join(outer, builder, new Map());
    return true;
  }

  /** Emits the body for one pair of iteration numbers. Returns the copy of each value. */
  body(builder: Builder, outerIndex: Value, innerIndex: Value): ReadonlyMap<Value, Value> {
    const { nest, outer, inner } = this;
    const valueOf = (phi: Value): Value =>
      nest.inductions.of(phi).emit(builder, (atom) => {
        if (atom.op !== 'counter') return atom;
        return isCounterOf(atom, outer) ? outerIndex : innerIndex;
      });
    const images = new Map<Value, Value>(phisOf(outer.header).map((phi) => [phi, valueOf(phi)]));
    for (const each of this.prefix) {
      images.set(
        each,
        cloneInstruction(builder, each, (arg) => images.get(arg) ?? arg),
      );
    }
    return appendIteration(inner, builder, valueOf, images).values;
  }
}

export function forEachPerfectNest(
  fn: IrFunction,
  context: PassContext,
  visit: (found: PerfectNest) => void,
): void {
  const isPair = ({ children }: Loop): boolean =>
    children.length === 1 && children[0].children.length === 0;
  const loops = canonicalizeLoops(fn).filter(isPair);
  if (loops.length === 0) return;
  const facts = functionFacts(fn, context);
  const versions = new Versions(fn);
  for (const loop of loops) {
    const found =
      versions.liveOuts(loop).length === 0 && recognise(new Nest(loop, facts), versions);
    if (found) visit(found);
  }
  canonicalizeLoops(fn);
}

function recognise(nest: Nest, versions: Versions): PerfectNest | undefined {
  const { root: outer, inductions } = nest;
  const [inner] = outer.children;
  if (attempt(() => checkShape(nest)) instanceof Refusal) return undefined;
  if (!countConditions(nest, [inner, outer]) || !isFixedIn(outer, nest.trips(inner)!.distance))
    return undefined;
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
  return new PerfectNest(nest, versions, prefix, entryTests);
}
