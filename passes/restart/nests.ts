/**
 * Lets one region span a whole nest, which saves a barrier for each row. The outer loop gets a second
 * version in the shape of a parallel loop with strips of one iteration, so the other restart passes
 * treat it like any other. That version runs if the nest overwrites nothing that it reads,
 * or only what it can save and restore.
 */

import { Builder } from '../../src/ir/builder.ts';
import {
  removeInstruction,
  removeUnreachableBlocks,
  replaceUses,
  replaceWithJump,
} from '../../src/ir/edit.ts';
import type { Instruction, IrFunction, MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { int, intValue, phisOf, terminatorOf } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import { countConditions } from '../analysis/extent.ts';
import { stripOf } from '../analysis/induction.ts';
import { loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { bodyOf, functionFacts, loopsOf, Nest, type Pattern } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import { emitCondition, emitTripCount, type Condition } from '../analysis/trip-count.ts';
import { checkShape } from '../parallel/plan.ts';
import { attempt, Refusal } from '../parallel/refusal.ts';
import { closeStripLoop } from '../parallel/strip-loop.ts';
import { Versions } from '../parallel/versions.ts';
import type { PassContext, PassOptions } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { firstAfterPhis } from './region-loop.ts';
import { savedArrays, type SavedArray } from './saved-arrays.ts';

/** A nest with more instructions than this has rows long enough to hide a barrier. */
const LARGEST_NEST = 600;

/** Saving and restoring this much takes about as long as a barrier. */
const BYTES_A_BARRIER = 400;

interface NestPlan {
  readonly nest: Nest;
  readonly conditions: readonly Condition[];
  readonly overlaps: OverlapChecks;
  readonly saved: readonly SavedArray[];
}

export function spanNests(fn: IrFunction, context: PassContext): void {
  // A pipelined loop drains at its end anyway, so a barrier there costs next to nothing.
  if (!context.options.machine.vector) return;
  const loops = canonicalizeLoops(fn);
  if (!loops.some((loop) => loop.parent && stripOf(loop))) return;
  const facts = functionFacts(fn, context);
  const versions = new Versions(fn);
  const visit = (loop: Loop): void => {
    if (stripOf(loop) || !loopsOf(loop).some(stripOf)) return;
    let outcome = attempt(() => plan(loop, () => new Nest(loop, facts), context.options));
    if (!(outcome instanceof Refusal) && !span(outcome, versions)) {
      outcome = new Refusal('it overwrites what it reads, or has too few rows');
    }
    if (outcome instanceof Refusal) {
      const message = `no region spans the nest: ${outcome.message}`;
      const { variable } = outcome;
      context.remark({
        kind: 'note',
        origin: loopOrigin(loop),
        within: fn.name,
        message,
        variable,
      });
    }
    loop.children.forEach(visit);
  };
  loops.filter((loop) => !loop.parent).forEach(visit);
  removeUnreachableBlocks(fn);
}

function plan(
  loop: Loop,
  analyse: () => Nest,
  { markers, inputs, machine }: PassOptions,
): NestPlan {
  if (machine.tlb.refill === 'software' && (markers === 'basic' || markers === 'counted')) {
    throw new Refusal('without prefetching, a TLB miss would lose more than a barrier costs');
  }
  if (bodyOf(loop).length > LARGEST_NEST) {
    throw new Refusal('its body is too large to have two versions');
  }
  const nest = analyse();
  checkShape(nest);
  const conditions = countConditions(nest, loopsOf(loop));
  if (!conditions) throw new Refusal('the trip count of an inner loop is not known when it starts');
  const overlaps = new OverlapChecks(nest);
  const clashes: [load: Pattern, store: Pattern][] = [];
  for (const [a, b] of nest.conflicts()) {
    // Stores that overlap are repeated in their order, so only a load can see the difference.
    if (!(a.writes && b.writes) && !overlaps.separate(a, b))
      clashes.push(a.writes ? [b, a] : [a, b]);
  }
  const overwritten = clashes.map(([load]) => load);
  const saved =
    inputs === 'split' && overwritten.length > 0 ? undefined : savedArrays(nest, overwritten);
  if (!saved) {
    const [[{ name }, store]] = clashes;
    const culprit = store.name === name ? 'it' : `its store to '${store.name}'`;
    throw new Refusal(`${culprit} may overwrite '${name}', which it reads`, name);
  }
  return { nest, conditions, overlaps, saved };
}

/** The iterations whose barriers cost what saving does. */
function fewestRows(c: Calculator, saved: readonly SavedArray[]): Value {
  const bytes = c.sum([...saved.map(({ bytes }) => bytes.emit(c)), int(BYTES_A_BARRIER - 1)]);
  return c.op('add', c.op('udiv', bytes, int(BYTES_A_BARRIER)), int(3));
}

/** False if the checks turn out to fail whatever the input. */
function span({ nest, conditions, overlaps, saved }: NestPlan, versions: Versions): boolean {
  const {
    root: loop,
    facts: { fn },
  } = nest;
  const before = Builder.beforeTerminator(fn, preheaderOf(loop));
  before.origin = loopOrigin(loop);
  const calculator = new Calculator(before);
  const count = emitTripCount(calculator, nest.trips()!);
  const condition = calculator.all([
    ...conditions.map((each) => emitCondition(calculator, each)),
    ...overlaps.emit(calculator),
    ...(saved.length > 0 ? [calculator.op('ule', fewestRows(calculator, saved), count)] : []),
  ]);
  if (intValue(condition) === 0) return false;

  const id = fn.nextId++;
  const guard = before.emit({ op: 'guard', type: 'i32', loop: id, args: [condition] });
  const builder = versions.fork(loop, guard, 'nest');
  const entry = builder.block;
  const copy = versions.appendCopy(loop, builder);
  const header = copy.blocks.get(loop.header)!;
  const imageOf = (access: Instruction): MemoryInstruction =>
    copy.values.get(access) as MemoryInstruction;
  overlaps.record(Builder.beforeTerminator(fn, entry), imageOf);

  // Every induction variable follows from the index, so that a region can start at any iteration.
  const top = Builder.before(fn, firstAfterPhis(header));
  top.origin = loopOrigin(loop);
  const index = top.phi('i32', [[entry, int(0)]]);
  const strip = top.emit({ op: 'strip', type: 'i32', loop: id, args: [index, count, int(1)] });
  const replacements = new Map<Value, Value>();
  for (const phi of phisOf(loop.header)) {
    const affine = nest.inductions.affine(phi);
    if (!affine) continue;
    const travelled = top.op('mul', index, affine.stride.emit(calculator));
    replacements.set(imageOf(phi), top.op('add', affine.start.emit(calculator), travelled));
    removeInstruction(imageOf(phi));
    copy.values.set(phi, replacements.get(imageOf(phi))!);
  }
  replaceUses(copy.blocks.values(), replacements);
  const latch = new Builder(fn, copy.blocks.get(loop.latches[0])!, loopOrigin(loop));
  latch.block.instructions.pop();
  closeStripLoop(latch, strip, builder.block);

  // The inner loops need no region here, so a scalar version that no check selects can go.
  for (const block of copy.blocks.values()) {
    const {
      args: [test],
      targets,
    } = terminatorOf(block);
    if (test?.op === 'guard' && intValue(test.args[0])) replaceWithJump(block, targets[0]);
  }
  versions.joinCopy(loop, builder, copy);
  return true;
}
