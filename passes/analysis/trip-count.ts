/** How many times a loop's body runs, and what must hold on entry for that count to be right. */

import type { Builder } from '../../src/ir/builder.ts';
import type { Block, Value } from '../../src/ir/ir.ts';
import { int, terminatorOf } from '../../src/ir/values.ts';
import type { Dominators } from './dominators.ts';
import { exitEdges, type Loop } from './loops.ts';
import { affineIn, Polynomial } from './polynomial.ts';

/** The part of `induction.ts` that a count needs. That file needs counts in its turn. */
interface Inductions {
  readonly tree: Dominators;
  at(value: Value, block: Block): Polynomial;
}

type Relation = 'eq' | 'ne' | 'slt' | 'sle' | 'ult' | 'ule';

export interface Condition {
  readonly relation: Relation | 'multiple';
  readonly left: Polynomial;
  readonly right: Polynomial;
}

/** The body runs `ceil(distance / step)` times, at least once. Both are unsigned. */
export interface TripCount {
  readonly distance: Polynomial;
  readonly step: Polynomial;
  /** The count itself, when no division is needed. */
  readonly exact?: Polynomial;
  /** What the tests before the loop do not already prove. */
  readonly conditions: readonly Condition[];
}

const NEGATED = { eq: 'ne', ne: 'eq', slt: 'sle', sle: 'slt', ult: 'ule', ule: 'ult' } as const;
const MAX_FACTS = 24;
const ZERO = Polynomial.of(0);

/** Only a loop that leaves from its latch alone has one. */
export function tripCount(loop: Loop, inductions: Inductions): TripCount | undefined {
  const [latch] = loop.latches;
  const exits = exitEdges(loop);
  if (loop.latches.length !== 1 || exits.length !== 1 || exits[0].from !== latch) return undefined;
  const test = conditionOnEdge(latch, loop.header, inductions);
  const left = test && affineIn(loop, test.left);
  const right = test && affineIn(loop, test.right);
  if (!left || !right) return undefined;

  // The test as it would have stood before the first iteration.
  const entry = {
    relation: test.relation,
    left: left.start.minus(left.stride),
    right: right.start.minus(right.stride),
  };
  let step = left.stride.minus(right.stride);
  let distance = gap(entry);
  const conditions: Condition[] = [entry];
  const size = step.constant;
  // With no distance to go the loop is never entered, though no pass may have found that out.
  if (entry.relation === 'eq' || size === 0 || distance.constant === 0) return undefined;
  if (entry.relation === 'ne') {
    if (size === undefined) return undefined;
    if (size < 0) [step, distance] = [step.times(-1), distance.times(-1)];
    if (Math.abs(size) > 1) conditions.push({ relation: 'multiple', left: distance, right: step });
  } else {
    conditions.push({ relation: 'slt', left: ZERO, right: step });
    const landsOnBound = entry.relation === 'ult' && size && divides(size, distance);
    if (entry.relation.startsWith('u') && !landsOnBound) {
      // Unsigned variables may wrap, so the last step must have room past the bound.
      if (left.stride.constant !== 0) {
        conditions.push({ relation: 'ult', left: entry.right, right: step.times(-1) });
      }
      if (right.stride.constant !== 0) {
        const room = entry.relation === 'ult' ? step.minus(1) : step;
        conditions.push({ relation: 'ule', left: room, right: entry.left });
      }
    }
  }
  if (conditions.some((condition) => evaluate(condition) === false)) return undefined;
  const facts = factsOnEntry(loop, inductions);
  const open = conditions.filter(
    (condition) => !evaluate(condition) && !facts.some((fact) => implies(fact, condition)),
  );
  return { distance, step, exact: quotient(distance, step), conditions: open };
}

/** The count when it is a known number. */
export function constantTrips(trips: TripCount | undefined): number | undefined {
  const count = trips?.conditions.length === 0 ? trips.exact?.constant : undefined;
  return count === undefined ? undefined : count >>> 0;
}

/** Safe to run where the conditions fail, though the result then means nothing. */
export function emitTripCount(builder: Pick<Builder, 'op'>, trips: TripCount): Value {
  if (trips.exact) return trips.exact.emit(builder);
  const step = builder.op('umax', trips.step.emit(builder), int(1));
  return builder.op('add', builder.op('udiv', trips.distance.minus(1).emit(builder), step), int(1));
}

export function emitCondition(builder: Pick<Builder, 'op'>, condition: Condition): Value {
  const left = condition.left.emit(builder);
  const right = condition.right.emit(builder);
  return condition.relation === 'multiple'
    ? builder.op('eq', builder.op('urem', left, right), int(0))
    : builder.op(condition.relation, left, right);
}

function divides(size: number, distance: Polynomial): boolean {
  // Modulo 2^32 only a power of two still divides a multiple of itself.
  const known = distance.constant;
  if (known !== undefined) return (known >>> 0) % size === 0;
  return (size & (size - 1)) === 0 && distance.dividedBy(size) !== undefined;
}

function quotient(distance: Polynomial, step: Polynomial): Polynomial | undefined {
  const size = step.constant;
  if (size === undefined) return undefined;
  const known = distance.constant;
  if (known !== undefined) return Polynomial.of(Math.ceil((known >>> 0) / size));
  // `4 * n / 4` is `n` unless the product wrapped, which takes an object larger than memory.
  return distance.dividedBy(size);
}

/** Positive exactly when an ordering holds, and nonzero when `ne` does. */
function gap({ relation, left, right }: Condition): Polynomial {
  return right.minus(left).plus(relation === 'sle' || relation === 'ule' ? 1 : 0);
}

function evaluate({ relation, left, right }: Condition): boolean | undefined {
  const [a, b] = [left.constant, right.constant];
  if (relation === 'multiple' && b !== undefined && divides(b, left)) return true;
  if (relation === 'ule' && a === 0) return true;
  const difference = right.minus(left).constant;
  if (relation === 'ne' && difference !== undefined) return difference !== 0;
  if (a === undefined || b === undefined) {
    if (difference === undefined || relation === 'multiple') return undefined;
    // Signed arithmetic does not overflow, and neither does an address within an object.
    const safe = relation.startsWith('s') || left.atoms.some(isObjectAddress);
    return safe && difference > 0 ? true : undefined;
  }
  return {
    eq: a === b,
    ne: a !== b,
    slt: a < b,
    sle: a <= b,
    ult: a >>> 0 < b >>> 0,
    ule: a >>> 0 <= b >>> 0,
    multiple: false,
  }[relation];
}

function isObjectAddress({ op }: { op: string }): boolean {
  return op === 'symbol' || op === 'slot';
}

function implies(fact: Condition, wanted: Condition): boolean {
  const isStrict = ['ne', 'slt', 'ult'].includes(fact.relation);
  const sameGap = gap(fact).equals(gap(wanted));
  const opposite = gap(fact).equals(gap(wanted).times(-1));
  if (wanted.relation === 'ne') return isStrict && (sameGap || opposite);
  if (wanted.relation === 'ult' && wanted.left.constant === 0 && isStrict) {
    if (sameGap || (opposite && fact.relation === 'ne')) return true;
  }
  if (fact.relation.startsWith('s') && wanted.relation.startsWith('s')) {
    const slack = gap(wanted).minus(gap(fact)).constant;
    return slack !== undefined && slack >= 0 && wanted.left.minus(fact.left).constant !== undefined;
  }
  return fact.relation === wanted.relation && fact.left.equals(wanted.left) && sameGap;
}

/** What the branches that dominate the loop have established. */
function factsOnEntry(loop: Loop, inductions: Inductions): Condition[] {
  const { idom, predecessors } = inductions.tree;
  const facts: Condition[] = [];
  let block: Block | undefined = loop.entries[0];
  for (let steps = 0; block && steps < MAX_FACTS; steps++, block = idom.get(block)) {
    const sources = predecessors.get(block);
    const fact = sources?.length === 1 && conditionOnEdge(sources[0], block, inductions);
    if (fact) facts.push(fact);
  }
  return facts;
}

function conditionOnEdge(from: Block, to: Block, inductions: Inductions): Condition | undefined {
  const branch = terminatorOf(from);
  if (branch.op !== 'branch' || !branch.targets.includes(to)) return undefined;
  const [test] = branch.args;
  const isComparison = 'args' in test && test.op in NEGATED;
  const relation = isComparison ? (test.op as Relation) : 'ne';
  const operands = isComparison ? test.args : [test, int(0)];
  if (operands[0].type !== 'i32') return undefined;
  const [left, right] = operands.map((operand) => inductions.at(operand, from));
  return branch.targets[0] === to
    ? { relation, left, right }
    : { relation: NEGATED[relation], left: right, right: left };
}
