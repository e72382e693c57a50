/**
 * Induction variables. Within one loop nest, describes each `i32` value as a polynomial over the
 * nest's iteration counters and over values that it cannot see into. Phis outside the nest are such
 * values, so an analysis rooted at an inner loop never mentions an outer loop's counter.
 * The loops must be canonical: a preheader and one latch.
 */

import type { Block, Instruction, Phi, Strip, Value } from '../../src/ir/ir.ts';
import { incoming, intValue, isInstruction, phisOf } from '../../src/ir/values.ts';
import type { Dominators } from './dominators.ts';
import type { Loop } from './loops.ts';
import { affineIn, isFixedIn, Polynomial, type Affine } from './polynomial.ts';
import { tripCount, type TripCount } from './trip-count.ts';

/** Past these a value is left opaque, which keeps the analysis linear and off the stack's limit. */
const MAX_TERMS = 12;
const MAX_DEGREE = 4;
const MAX_DEPTH = 100;

/** The `strip` instruction that marks a parallel loop. */
export function stripOf(loop: Loop): Strip | undefined {
  return loop.header.instructions.find((instruction) => instruction.op === 'strip');
}

export class Inductions {
  private readonly loops = new Map<Block, Loop>();
  private known = new Map<Value, Polynomial>();
  private depth = 0;

  /**
   * With `byElement`, a parallel loop's counter counts elements instead of strips, so that the loop
   * looks like the scalar one that it came from.
   */
  constructor(
    readonly root: Loop,
    readonly tree: Dominators,
    private readonly byElement = false,
  ) {
    const nest = [root];
    for (const loop of nest) {
      this.loops.set(loop.header, loop);
      nest.push(...loop.children);
    }
  }

  /** The value where it is defined. */
  of(value: Value): Polynomial {
    if (!isInstruction(value) || value.type !== 'i32') return Polynomial.of(value);
    let result = this.known.get(value);
    if (!result) {
      this.depth++;
      result = this.depth < MAX_DEPTH ? this.describe(value) : undefined;
      this.depth--;
      if (!result || isTooLarge(result)) result = Polynomial.of(value);
      this.known.set(value, result);
    }
    return result;
  }

  /** The value as `block` sees it: counters of loops that have ended stand at their last value. */
  at(value: Value, block: Block): Polynomial {
    let result = this.of(value);
    for (;;) {
      const ended = result.atoms.find(
        (atom) => atom.op === 'counter' && !atom.loop.blocks.has(block),
      );
      if (ended?.op !== 'counter') return result;
      const trips = this.byElement && stripOf(ended.loop) ? undefined : this.tripCount(ended.loop);
      if (!trips?.exact || trips.conditions.length > 0) return Polynomial.of(value);
      result = result.atIteration(ended.loop, trips.exact.minus(1));
    }
  }

  /** How a value that `loop` uses moves from one iteration to the next, if by a fixed amount. */
  affine(value: Value, loop: Loop = this.root): Affine | undefined {
    return value.type === 'i32' ? affineIn(loop, this.at(value, loop.header)) : undefined;
  }

  tripCount(loop: Loop = this.root): TripCount | undefined {
    const strip = this.byElement ? stripOf(loop) : undefined;
    if (!strip) return tripCount(loop, this);
    const start = incoming(strip.args[0] as Phi, loop.entries[0]);
    const exact = this.at(strip.args[1], loop.header).minus(this.at(start, loop.header));
    return { distance: exact, step: Polynomial.of(1), exact, conditions: [] };
  }

  private describe(instruction: Instruction): Polynomial | undefined {
    const operand = (k: number): Polynomial => this.at(instruction.args[k], instruction.block);
    switch (instruction.op) {
      case 'add':
        return operand(0).plus(operand(1));
      case 'sub':
        return operand(0).minus(operand(1));
      case 'mul':
        return operand(0).times(operand(1));
      case 'shl': {
        const count = intValue(instruction.args[1]);
        return count === undefined ? undefined : operand(0).times(1 << count);
      }
      case 'xor':
        return intValue(instruction.args[1]) === -1 ? operand(0).times(-1).minus(1) : undefined;
      case 'or': {
        // `2 * i | 1` sets bits that are known to be clear, so it adds them.
        const bits = intValue(instruction.args[1]);
        if (bits === undefined || bits < 0 || bits > 0xffff) return undefined;
        const even = operand(0).dividedBy(2 ** (32 - Math.clz32(bits)));
        return even && operand(0).plus(bits);
      }
      case 'select':
        return allEqual([operand(1), operand(2)]);
      case 'phi': {
        if (!this.root.blocks.has(instruction.block)) return undefined;
        const loop = this.loops.get(instruction.block);
        if (loop) return this.solve(loop).get(instruction);
        // An irreducible cycle could lead back here.
        this.known.set(instruction, Polynomial.of(instruction));
        return allEqual(instruction.args.map((_, k) => operand(k)));
      }
      default:
        return undefined;
    }
  }

  /** Describes all the header's phis at once, from what one iteration does to them. */
  private solve(loop: Loop): Map<Value, Polynomial> {
    const solved = new Map<Value, Polynomial>();
    if (loop.latches.length !== 1 || loop.entries.length !== 1) return solved;
    const phis = phisOf(loop.header).filter((phi) => phi.type === 'i32');
    const start = (phi: Phi): Polynomial => this.at(incoming(phi, loop.entries[0]), loop.header);
    const counter = Polynomial.counter(loop);

    // What is learnt while the phis are opaque does not hold afterwards.
    const settled = this.known;
    this.known = new Map(settled);
    for (const phi of phis) this.known.set(phi, Polynomial.of(phi));
    const nexts = phis.map((phi) => this.at(incoming(phi, loop.latches[0]), loop.latches[0]));
    this.known = settled;

    const index = this.byElement ? stripOf(loop)?.args[0] : undefined;
    phis.forEach((phi, k) => {
      const step = phi === index ? Polynomial.of(1) : nexts[k].minus(Polynomial.of(phi));
      if (isFixedIn(loop, step)) solved.set(phi, start(phi).plus(step.times(counter)));
    });
    // A variable that trails an induction variable is one too, if it starts in step with it.
    phis.forEach((phi, k) => {
      if (solved.has(phi) || index) return;
      const next = nexts[k].substitute((atom) => solved.get(atom as Value));
      if (!affineIn(loop, next) || !next.atIteration(loop, -1).equals(start(phi))) return;
      solved.set(phi, next.atIteration(loop, counter.minus(1)));
    });
    for (const phi of phis) settled.set(phi, solved.get(phi) ?? Polynomial.of(phi));
    return solved;
  }
}

function isTooLarge({ terms }: Polynomial): boolean {
  return terms.length > MAX_TERMS || terms.some((term) => term.atoms.length > MAX_DEGREE);
}

function allEqual([first, ...rest]: readonly Polynomial[]): Polynomial | undefined {
  return rest.every((other) => other.equals(first)) ? first : undefined;
}
