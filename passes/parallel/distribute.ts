/**
 * Splits a loop that a recurrence keeps scalar into several, so that the statements outside the
 * recurrence can be vectorised. Statements that depend on each other both ways stay together, and
 * the loops run in an order that keeps every other dependence.
 */

import { Builder } from '../../src/ir/builder.ts';
import { removeIncoming, replaceWithJump } from '../../src/ir/edit.ts';
import type { Instruction, IrFunction, MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { intValue, isInstruction, isTerminator, successors } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import { BOTH_WAYS, dependence, emitAssumption, type Assumption } from '../analysis/dependence.ts';
import { buildGraph, components } from '../analysis/graph.ts';
import { loopOrigin, preheaderOf } from '../analysis/loops.ts';
import { bodyOf, functionFacts, Nest } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import { emitCondition } from '../analysis/trip-count.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { branchesBefore, cyclicInstructions, memoryEdges, type MemoryEdge } from './body-order.ts';
import { classifyCarried } from './carried.ts';
import { checkShape, planInnerLoop, separated } from './plan.ts';
import { attempt, Refusal } from './refusal.ts';
import { Versions } from './versions.ts';

/** Stores and live-outs that will share a loop, with all that they need. */
interface Part {
  readonly roots: Instruction[];
  readonly slice: Set<Instruction>;
  readonly isScalar: boolean;
}

export function distributeLoops(fn: IrFunction, context: PassContext): void {
  const loops = canonicalizeLoops(fn).filter(({ children }) => children.length === 0);
  if (loops.length === 0) return;
  const { machine, fastMath } = context.options;
  const { length } = machine.vector!;
  const facts = functionFacts(fn, context);
  const versions = new Versions(fn);
  for (const loop of loops) {
    const whole = new Nest(loop, facts);
    if (attempt(() => checkShape(whole)) instanceof Refusal) continue;
    if (!(attempt(() => planInnerLoop(whole, versions, length, fastMath)) instanceof Refusal))
      continue;
    reloadStoredValues(whole, versions);
    const count = distribute(new Nest(loop, facts), versions, context);
    if (count === 0) continue;
    const message = `distributed into ${count} loops, so that only its recurrence stays scalar`;
    context.remark({ kind: 'note', origin: loopOrigin(loop), within: fn.name, message });
  }
  canonicalizeLoops(fn);
}

/**
 * Undoes store forwarding, so that a later statement reads an earlier one's result instead of
 * having to compute it again. If the loop stays whole, the next clean-up forwards it again.
 */
function reloadStoredValues(nest: Nest, versions: Versions): void {
  const { root, facts } = nest;
  const body = bodyOf(root);
  const overwritten = new Set(
    nest
      .conflicts()
      .filter(
        ([a, b]) =>
          a.writes && b.writes && memoryEdges(a, b, dependence(nest, a, b) ?? BOTH_WAYS).length > 0,
      )
      .flat(),
  );
  for (const pattern of nest.patterns) {
    const { instruction: store, indexed, conditional, regular } = pattern;
    if (store.op !== 'store' || indexed || conditional || overwritten.has(pattern)) continue;
    const [address, value] = store.args;
    if (store.access.type !== value.type || !regular.strideIn(root)!.constant) continue;
    if (!isInstruction(value) || !root.blocks.has(value.block) || value.op === 'phi') continue;
    const place = body.indexOf(store);
    const later = versions
      .usersOf(value)
      .filter(
        (user) =>
          body.indexOf(user) > place &&
          user.op !== 'phi' &&
          facts.tree.dominates(store.block, user.block),
      );
    if (later.length === 0 || nest.inductions.affine(value)) continue;
    const next = store.block.instructions[store.block.instructions.indexOf(store) + 1];
    const load = Builder.before(facts.fn, next).load(store.access, address);
    for (const user of later) user.args = user.args.map((arg) => (arg === value ? load : arg));
  }
}

/** Returns how many loops there now are, or 0 if the loop was left alone. */
function distribute(nest: Nest, versions: Versions, context: PassContext): number {
  const { root: loop, facts } = nest;
  const overlaps = new OverlapChecks(nest);
  const assumptions: Assumption[] = [];
  const edges = nest.conflicts().flatMap(([a, b]) => {
    const found = dependence(nest, a, b) ?? separated(overlaps, a, b);
    if (found.assumes) assumptions.push(found.assumes);
    return memoryEdges(a, b, found);
  });
  const liveOuts = versions.liveOuts(loop);
  const parts = partition(nest, edges, liveOuts, versions, context);
  const hasStore = ({ roots }: Part): boolean => roots.some(({ op }) => op === 'store');
  if (parts.length < 2 || !parts.some((part) => !part.isScalar && hasStore(part))) return 0;

  const test = preheaderOf(loop);
  const c = new Calculator(Builder.beforeTerminator(facts.fn, test));
  const checks = [...assumptions.map((each) => emitAssumption(c, each)), ...overlaps.emit(c)];
  if (checks.length > 0)
    checks.push(...nest.trips()!.conditions.map((each) => emitCondition(c, each)));
  const condition = c.all(checks);
  if (intValue(condition) === 0) return 0;

  const builder = versions.fork(loop, condition, 'distributed');
  if (intValue(condition)) replaceWithJump(test, builder.block);
  const results = new Map<Instruction, Value>();
  for (const { roots, slice } of parts) {
    const entry = builder.block;
    const { blocks, values } = versions.appendCopy(loop, builder);
    overlaps.record(
      Builder.beforeTerminator(facts.fn, entry),
      (each) => values.get(each) as MemoryInstruction,
    );
    for (const value of liveOuts) if (roots.includes(value)) results.set(value, values.get(value)!);
    for (const [original, block] of blocks) {
      const unwanted = original.instructions.filter((each) => !slice.has(each));
      const stores = new Set(
        unwanted.filter(({ op }) => op === 'store').map((each) => values.get(each)),
      );
      block.instructions = block.instructions.filter((each) => !stores.has(each));
      if (original === loop.latches[0] || !unwanted.some(isTerminator)) continue;
      // Nothing that is left depends on which way this branch goes.
      const [kept, ...others] = successors(block);
      for (const other of others) removeIncoming(other, block);
      replaceWithJump(block, kept);
    }
  }
  versions.join(loop, builder, results);
  return parts.length;
}

function partition(
  nest: Nest,
  edges: readonly MemoryEdge[],
  liveOuts: readonly Instruction[],
  versions: Versions,
  { options }: PassContext,
): Part[] {
  const carried = classifyCarried(nest, versions, options.fastMath);
  const blocked = cyclicInstructions(nest, carried, edges, options.machine.vector!.length);
  const roots = [...bodyOf(nest.root).filter(({ op }) => op === 'store'), ...liveOuts];
  const slices = new Map(roots.map((root) => [root, sliceOf(root, nest)]));
  const later = (root: Instruction): Instruction[] =>
    roots.filter((other) =>
      edges.some(
        ({ from, to }) =>
          slices.get(root)!.has(from.instruction) && slices.get(other)!.has(to.instruction),
      ),
    );

  const parts: Part[] = [];
  for (const { nodes } of components(buildGraph(roots, later))) {
    const slice = nodes.flatMap((root) => [...slices.get(root)!]);
    // A load from a recurrence is harmless once the stores of that recurrence are done.
    const isScalar = slice.some(
      (each) => blocked.has(each) && (each.op === 'store' || each.op === 'phi'),
    );
    if (parts.at(-1)?.isScalar !== isScalar) parts.push({ roots: [], slice: new Set(), isScalar });
    parts.at(-1)!.roots.push(...nodes);
    for (const each of slice) parts.at(-1)!.slice.add(each);
  }
  return parts;
}

/** The root, and every instruction and branch of the loop that it needs. */
function sliceOf(root: Instruction, nest: Nest): Set<Instruction> {
  const slice = new Set([root]);
  for (const each of slice) {
    const operands = each.args
      .filter(isInstruction)
      .filter((arg) => nest.root.blocks.has(arg.block));
    for (const needed of [...operands, ...branchesBefore(nest, each.block, each.op === 'phi')])
      slice.add(needed);
  }
  return slice;
}
