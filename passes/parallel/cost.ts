/** Rough cycles for one iteration of the innermost body, to choose among ways of running a nest. */

import type { Instruction } from '../../src/ir/ir.ts';
import { isArithmetic } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
import type { Loop } from '../analysis/loops.ts';
import { bodyOf, loopsOf, type Nest, type Pattern } from '../analysis/nest.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import type { VectorPlan } from './plan.ts';

/** Scalar instructions that start a vector loop, and that each strip needs besides its work. */
const ENTRY_INSTRUCTIONS = 15;
const STRIP_INSTRUCTIONS = 6;
/** An element on a cache line of its own costs a visit, and far more often a miss. */
const SPARSE_CYCLES = 2;

/** Cycles an element for an access, if `loop` supplies the elements. */
export function accessCycles(pattern: Pattern, loop: Loop, machine: Machine): number {
  const stride = pattern.indexed ? undefined : pattern.regular.strideIn(loop)!.constant;
  const lines = Math.abs(stride ?? Infinity) / machine.cache.lineBytes;
  if (lines >= 1) return SPARSE_CYCLES;
  return stride === 0 ? 0 : Math.max(lines, 1 / (machine.vector?.lanes ?? 1));
}

/** The arithmetic that is left once addresses have become strides. */
function work(nest: Nest, loop: Loop): Instruction[] {
  return bodyOf(loop)
    .filter((instruction) => isArithmetic(instruction))
    .filter(
      (instruction) =>
        nest.inductions.of(instruction).atoms.includes(instruction) ||
        !nest.inductions.of(instruction).terms.every((term) => nest.isRegular(term)),
    );
}

export function scalarCycles(nest: Nest, machine: Machine): number {
  const { patterns, root } = nest;
  return work(nest, root).length + patterns.length * (machine.cache.hitCycles + 1);
}

export function vectorCycles(plan: VectorPlan, machine: Machine): number {
  const { nest, step, carried } = plan;
  const { lanes, startup } = machine.vector!;
  const innermost = loopsOf(nest.root).filter(({ children }) => children.length === 0);
  const accesses = nest.patterns.filter(({ loops }) => innermost.includes(loops[0]));
  const operations = innermost.flatMap((loop) => work(nest, loop)).length;
  const trips = constantTrips(plan.trips) ?? step;

  let cycles = operations / lanes / 2;
  for (const access of accesses) cycles += accessCycles(access, nest.root, machine);
  cycles = Math.max(
    cycles,
    (operations + accesses.length + STRIP_INSTRUCTIONS) / Math.min(trips, step),
  );
  if (!plan.order) return cycles;

  cycles += ENTRY_INSTRUCTIONS / trips;
  for (const form of carried.values()) {
    if (form.kind !== 'reduction') continue;
    // The control processor waits for the result.
    cycles += machine.cache.missCycles / trips;
    if (form.ordered && form.operation === 'fadd') cycles += startup.add;
    if (form.ordered && form.operation === 'fmul') cycles += startup.multiply;
  }
  return cycles;
}
