/** An upper bound on the cycles that a parallel loop's iterations take, if every new line misses. */

import type { Instruction, Value } from '../../src/ir/ir.ts';
import { int, intValue, isVectorInstruction } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
import type { Calculator } from '../analysis/calculator.ts';
import { Extents } from '../analysis/extent.ts';
import { stripOf } from '../analysis/induction.ts';
import type { Loop } from '../analysis/loops.ts';
import type { Nest, Pattern } from '../analysis/nest.ts';
import { pipeOf } from '../parallel/pipes.ts';

/** A strip of n elements takes `perStrip + n * perElement`. */
interface Duration<T> {
  readonly perElement: T;
  readonly perStrip: T;
}

/** Run-time durations count in these parts of a cycle. */
export const TICKS = 16;
/** Durations and counts saturate here, so that their products stay inside 32 bits. */
const SATURATED = 2 ** 29;
/** A select or a wide constant takes several machine instructions. */
const EXPANSION = 2;

/** The cache lines that an access enters in one iteration of `loop`. */
function linesOf({ regular, indexed }: Pattern, loop: Loop, { cache }: Machine): number {
  const stride = indexed ? undefined : regular.strideIn(loop)!.constant;
  return Math.min(1, Math.abs(stride ?? Infinity) / cache.lineBytes);
}

/** The bundles of one iteration of a pipelined loop if nothing at all overlapped. */
export function serialBundles(loop: Loop, { vliw }: Machine): number {
  const { integer, multiply, divide, float, load } = vliw!.latency;
  const latencies = { integer, logic: integer, add: float, multiply, divide, load, store: 1 };
  return loop.header.instructions.reduce((sum, each) => {
    const own = isVectorInstruction(each) ? latencies[pipeOf(each)] : each.op === 'load' ? load : 0;
    return sum + own + (own > 0 ? integer : 0);
  }, 1);
}

/** A miss stops the whole machine. */
export function missCycles(nest: Nest, machine: Machine): number {
  const lines = nest.patterns.reduce((sum, each) => sum + linesOf(each, nest.root, machine), 0);
  return machine.cache.bytes > 0 ? lines * machine.cache.missCycles : 0;
}

function pipelinedCycles(nest: Nest, machine: Machine): number {
  return serialBundles(nest.root, machine) + missCycles(nest, machine);
}

/** The loop's own blocks, without the loops inside. */
export function ownDuration(nest: Nest, loop: Loop, machine: Machine): Duration<number> {
  if (machine.vliw) return { perElement: pipelinedCycles(nest, machine), perStrip: 0 };
  const { cache } = machine;
  const { lanes, startup, chaining, inOrder } = machine.vector!;
  const miss = cache.bytes > 0 ? cache.missCycles : 0;
  const patterns = new Map<Instruction, Pattern>(
    nest.patterns.map((each) => [each.instruction, each]),
  );
  let vectorLoop = loop;
  while (!stripOf(vectorLoop)) vectorLoop = vectorLoop.parent!;

  let [busy, channel, perStrip, waits] = [0, 0, 0, 1];
  for (const block of loop.blocks) {
    if (loop.children.some((child) => child.blocks.has(block))) continue;
    for (const instruction of block.instructions) {
      const pattern = patterns.get(instruction);
      if (!isVectorInstruction(instruction)) {
        perStrip += pattern ? cache.hitCycles + miss : EXPANSION;
        continue;
      }
      const latency = startup[pipeOf(instruction)];
      const lines = pattern ? linesOf(pattern, vectorLoop, machine) : 0;
      perStrip += 1 + latency;
      busy += Math.max(1 / lanes, lines);
      if (pattern && miss > 0) {
        channel += lines * cache.lineCycles;
        perStrip += cache.hitCycles + cache.lineCycles;
        // Misses overlap unless one access has to wait for another's data.
        if (pattern.indexed || pattern.conditional || pattern.writes || inOrder) waits++;
      }
      if (instruction.op === 'vreduce') {
        if (instruction.ordered) busy += latency;
        perStrip += latency * (Math.log2(lanes) + 1);
      }
    }
  }
  const overlapped = chaining && !inOrder && waits <= 2;
  return {
    perElement: overlapped ? Math.max(busy, channel) : busy + channel,
    perStrip: perStrip + (channel > 0 ? waits * miss : 0),
  };
}

/** The scalar instructions of one strip. */
export const STRIP_CYCLES = 10;

/** Leaves out each parallel loop's scalar version, which seldom runs. */
export function likelyChildren({ children }: Loop): Loop[] {
  return children.some(stripOf) ? children.filter(stripOf) : children;
}

/**
 * The whole nest, in ticks. Inner trip counts may be known only at run time. `likely` leaves out
 * the scalar versions of inner loops. `typical` is no bound at all: latencies overlap there, and so do
 * about half the pipelines.
 */
export function duration(
  nest: Nest,
  c: Calculator,
  machine: Machine,
  of: 'worst' | 'likely' | 'typical',
): Duration<Value> {
  const extents = new Extents(nest, c);
  const saturate = (value: Value): Value => c.op('umin', value, int(SATURATED));
  const plus = (a: Value, b: Value): Value => saturate(c.op('add', a, b));
  const times = (count: Value, each: Value): Value => {
    const most = c.op('udiv', int(SATURATED), c.op('umax', each, int(1)));
    return c.op('mul', c.op('umin', count, c.op('add', most, int(1))), each);
  };
  const measure = (loop: Loop): Duration<Value> => {
    const worst = ownDuration(nest, loop, machine);
    const own =
      of === 'typical'
        ? { perElement: worst.perElement / 2, perStrip: machine.vliw ? 0 : STRIP_CYCLES }
        : worst;
    let perElement: Value = int(Math.ceil(own.perElement * TICKS));
    let perStrip: Value = int(Math.ceil(own.perStrip * TICKS));
    for (const child of of === 'worst' ? loop.children : likelyChildren(loop)) {
      const count = c.op('smax', extents.mostTrips(child).emit(c), int(1));
      const inner = measure(child);
      const step = stripOf(child)?.args[2];
      if (step) {
        const strips = c.op('udiv', c.op('add', count, int(intValue(step)! - 1)), step);
        perStrip = plus(
          plus(perStrip, times(count, inner.perElement)),
          times(strips, inner.perStrip),
        );
      } else {
        perElement = plus(perElement, times(count, inner.perElement));
        perStrip = plus(perStrip, times(count, inner.perStrip));
      }
    }
    return { perElement, perStrip };
  };
  return measure(nest.root);
}
