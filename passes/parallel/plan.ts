/** Decides whether a loop can run as vector code, and under which run-time conditions. */

import { isVolatile } from '../../src/ir/effects.ts';
import type { Instruction, Phi, Value } from '../../src/ir/ir.ts';
import {
  int,
  isArithmetic,
  isMemoryInstruction,
  phisOf,
  sameValue,
  successors,
  terminatorOf,
} from '../../src/ir/values.ts';
import type { Calculator } from '../analysis/calculator.ts';
import { BOTH_WAYS, dependence, emitAssumption, type Dependence } from '../analysis/dependence.ts';
import { calleeName } from '../analysis/graph.ts';
import { exitEdges, isInvariant } from '../analysis/loops.ts';
import { bodyOf, loopsOf, type Nest, type Pattern } from '../analysis/nest.ts';
import { OverlapChecks } from '../analysis/overlap.ts';
import type { TripCount } from '../analysis/trip-count.ts';
import { memoryEdges, orderBody, type MemoryEdge } from './body-order.ts';
import { classifyCarried, type Carried } from './carried.ts';
import { Refusal } from './refusal.ts';
import type { Versions } from './versions.ts';

export type RunTimeTest = (calculator: Calculator) => Value;

export interface VectorPlan {
  readonly nest: Nest;
  readonly trips: TripCount;
  readonly carried: ReadonlyMap<Phi, Carried>;
  /** Elements in a strip. */
  readonly step: number;
  /** The order of an inner loop's instructions. An outer loop keeps its blocks, and has none. */
  readonly order?: readonly Instruction[];
  /** The values that differ between the elements of an outer loop's strip. */
  readonly varying?: ReadonlySet<Value>;
  /** An inner loop's dependences through memory, given its run-time checks. */
  readonly edges?: readonly MemoryEdge[];
  readonly overlaps: OverlapChecks;
  readonly tests: readonly RunTimeTest[];
}

/** A longer body has enough to overlap within one iteration. */
const LONGEST_PIPELINED = 200;
/** Dependence testing is quadratic in this. */
const MAX_ACCESSES = 200;

export function planInnerLoop(
  nest: Nest,
  versions: Versions,
  length: number,
  fastMath: boolean,
): VectorPlan {
  const trips = checkShape(nest);
  const carried = new Map<Phi, Carried>();
  for (const [phi, form] of classifyCarried(nest, versions, fastMath)) {
    if (form instanceof Refusal) throw form;
    carried.set(phi, form);
  }
  return planBody(nest, trips, carried, length);
}

/**
 * A loop to software-pipeline is a parallel loop with strips of one element. No dependence can stand
 * in its way; the overlap checks only leave the scheduler fewer to respect.
 */
export function planPipelinedLoop(nest: Nest): VectorPlan {
  if (nest.root.children.length > 0) throw new Refusal('only innermost loops are pipelined');
  const trips = checkShape(nest);
  if (bodyOf(nest.root).length > LONGEST_PIPELINED) {
    throw new Refusal(`its body has more than ${LONGEST_PIPELINED} operations`);
  }
  const formOf = (phi: Phi): Carried => {
    const affine = nest.inductions.affine(phi);
    return affine ? { kind: 'induction', ...affine } : { kind: 'recurrence' };
  };
  return planBody(
    nest,
    trips,
    new Map(phisOf(nest.root.header).map((phi) => [phi, formOf(phi)])),
    1,
  );
}

function planBody(
  nest: Nest,
  trips: TripCount,
  carried: ReadonlyMap<Phi, Carried>,
  length: number,
): VectorPlan {
  const overlaps = new OverlapChecks(nest);
  const tests: RunTimeTest[] = [];
  const edges: MemoryEdge[] = [];
  for (const [a, b] of nest.conflicts()) {
    let found = dependence(nest, a, b);
    const { assumes } = found ?? {};
    if (assumes) tests.push((calculator) => emitAssumption(calculator, assumes));
    const test = found || length === 1 ? undefined : distanceTest(nest, a, b, length);
    if (test) tests.push(test);
    found ??= test ? { forward: 0 } : separated(overlaps, a, b);
    edges.push(...memoryEdges(a, b, found));
  }
  return {
    nest,
    trips,
    carried,
    edges,
    overlaps,
    tests,
    ...orderBody(nest, carried, edges, length),
  };
}

export function separated(overlaps: OverlapChecks, a: Pattern, b: Pattern): Dependence {
  return overlaps.separate(a, b) ? {} : BOTH_WAYS;
}

/** Refuses what no transformation of the loop can keep, and returns its trip count. */
export function checkShape(nest: Nest): TripCount {
  const { root, patterns, facts } = nest;
  const seen = new Set();
  const headers = new Set(loopsOf(root).map(({ header }) => header));
  for (const block of root.blocks) {
    for (const instruction of block.instructions) checkInstruction(instruction);
    seen.add(block);
    const isBackEdge = (target: typeof block): boolean =>
      headers.has(target) && facts.tree.dominates(target, block);
    if (successors(block).some((target) => seen.has(target) && !isBackEdge(target))) {
      throw new Refusal('a goto enters a cycle in its body from the side');
    }
  }
  if (patterns.length > MAX_ACCESSES) {
    throw new Refusal(`it has more than ${MAX_ACCESSES} loads and stores`);
  }
  const exits = exitEdges(root);
  if (exits.length === 0) throw new Refusal('it never ends');
  if (exits.length > 1) throw new Refusal('it can leave early, by a break, return or goto');
  const trips = nest.trips();
  if (!trips) throw whyUncounted(nest);
  return trips;
}

function checkInstruction(instruction: Instruction): void {
  const { line } = instruction.origin;
  if (instruction.op === 'call' || instruction.op === 'hostcall') {
    const name = instruction.op === 'hostcall' ? instruction.service : calleeName(instruction);
    throw new Refusal(
      `it calls ${name ? `'${name}'` : 'a function pointer'} at line ${line}`,
      name,
    );
  }
  if (isMemoryInstruction(instruction) && isVolatile(instruction)) {
    const { name } = instruction.access;
    throw new Refusal(
      `'${name}' is volatile, so its accesses cannot be reordered or repeated`,
      name,
    );
  }
  if ([instruction, ...instruction.args].some(({ type }) => type === 'i64')) {
    throw new Refusal(`line ${line} uses 64-bit integers, which parallel loops do not support`);
  }
}

/**
 * For `a[i]` against `a[i + k]`: true at run time if the dependence points forward or spans a strip.
 * An overlap check would send every small `k` to the scalar version.
 */
function distanceTest(nest: Nest, a: Pattern, b: Pattern, length: number): RunTimeTest | undefined {
  const [first, second] = [nest.objectOf(a), nest.objectOf(b)];
  if (!first || !second || !sameValue(first, second) || a.indexed || b.indexed) return undefined;
  const stride = a.regular.strideIn(nest.root)!.constant;
  if (!stride || Math.abs(stride) < Math.max(a.size, b.size)) return undefined;
  const ahead = b.regular.minus(a.regular).times(Math.sign(stride));
  const countAtoms = nest.trips()!.distance.atoms;
  const isShift = ahead
    .minus(ahead.offset)
    .terms.every(
      ({ coefficient, atoms: [atom, ...others] }) =>
        Math.abs(coefficient) === Math.abs(stride) && others.length === 0 && atom.op !== 'counter',
    );
  // A distance that is also the trip count is a row's length, and rows do not overlap.
  const isRow = ahead.atoms.some((atom) => countAtoms.includes(atom));
  if (!isShift || (isRow && ahead.minus(ahead.offset).terms.length > 1)) return undefined;
  if (isRow && nest.root.parent) return undefined;
  return (calculator) =>
    calculator.op('ule', int(length * Math.abs(stride) - 1), ahead.minus(1).emit(calculator));
}

/** The usual cause is a bound in memory, which would have left the loop if nothing could change it. */
function whyUncounted({ root, patterns }: Nest): Refusal {
  const unknown = 'its number of iterations is not known when it starts';
  const [test] = terminatorOf(root.latches[0]).args;
  const operands: readonly Value[] = test && 'args' in test ? test.args : [];
  const seemsFixed = (value: Value): boolean =>
    isInvariant(root, value) ||
    ((value.op === 'load' || isArithmetic(value)) && value.args.every(seemsFixed));
  const bound = patterns.find(
    ({ instruction }) => operands.includes(instruction) && seemsFixed(instruction),
  );
  const store = patterns.find(({ writes }) => writes);
  if (!bound || !store) return new Refusal(unknown);
  return new Refusal(
    `${unknown}, since the store to '${store.name}' may change the bound '${bound.name}'; copy the bound to a local variable, or use restrict`,
    bound.name,
  );
}
