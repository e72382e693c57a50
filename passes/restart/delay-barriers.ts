/**
 * Moves a region's end down past the scalar arithmetic that follows it, which is typically the set-up
 * of the next row or stage. That arithmetic then runs while the vector unit drains, as it does without
 * markers, instead of after. It has no effects, so running it again after a fault is harmless.
 *
 * If the region then reaches round a loop, it would redefine its own inputs; it gets copies of those.
 */

import { Builder } from '../../src/ir/builder.ts';
import {
  predecessors,
  removeInstruction,
  splitBlockBefore,
  splitEdge,
  usersOf,
} from '../../src/ir/edit.ts';
import { isSpeculatable } from '../../src/ir/effects.ts';
import type { Block, Instruction, IrFunction } from '../../src/ir/ir.ts';
import { rewriteUses, usesOf } from '../../src/ir/ssa.ts';
import { instructionsOf, isTerminator, successors } from '../../src/ir/values.ts';
import { dominators } from '../analysis/dominators.ts';
import { findLoops, type Edge, type Loop } from '../analysis/loops.ts';
import type { PassContext } from '../pass.ts';
import { endRegion, extentOf, type Begin } from './region-loop.ts';

/** Less than this is not worth the copies, and the vector unit has drained before more is done. */
const TAIL = { fewest: 20, most: 200, shortestInterval: 10_000 };
/** Each costs an analysis of the whole function. */
const MOST_REGIONS = 16;

interface Tail {
  readonly size: number;
  readonly entered: ReadonlySet<Block>;
  /** Where the region must end instead. */
  readonly stops: readonly (Instruction | Edge)[];
}

export function delayBarriers(fn: IrFunction, { options }: PassContext): void {
  // A limit on cycles was worked out for the loop alone; only a long fault interval has room to spare.
  const isTight =
    options.maxRegionCycles !== undefined ||
    (options.faultInterval ?? Infinity) < TAIL.shortestInterval;
  if (!options.machine.vector || isTight) return;
  const begins = instructionsOf(fn).filter(
    (each): each is Begin => each.op === 'region.begin' && !each.region.protection,
  );
  // Two versions of a region over the same code would each keep their inputs in registers there.
  const isLongVersion = ({ region, origin }: Begin): boolean =>
    region.chunks === 'many' &&
    begins.some((other) => other.origin === origin && other.region.chunks === 'one');
  for (const begin of begins.slice(0, MOST_REGIONS).filter((each) => !isLongVersion(each))) {
    const { inside, markers } = extentOf(begin);
    const [end, ...others] = markers;
    // After a scalar result, the vector unit has already drained.
    const hasDrained = [...inside].some(({ op }) => op === 'vreduce' || op === 'vextract');
    if (end.op !== 'region.end' || others.length > 0 || hasDrained) continue;
    const loops = findLoops(fn);
    const tail = tailAfter(
      end,
      loops.filter(({ blocks }) => !blocks.has(begin.block)),
    );
    if (tail.size < TAIL.fewest || tail.size > TAIL.most) continue;

    removeInstruction(end);
    for (const stop of tail.stops) {
      if ('to' in stop)
        endRegion(Builder.beforeTerminator(fn, splitEdge(fn, stop.from, stop.to, 'sync')));
      else if (stop.op !== 'region.end') endRegion(Builder.before(fn, stop));
    }
    const outermost = loops.findLast(
      ({ header, blocks }) => tail.entered.has(header) && blocks.has(begin.block),
    );
    if (outermost) copyInputs(fn, begin, outermost);
  }
}

/** The acyclic, effect-free code after `end`. It does not enter the `foreign` loops. */
function tailAfter(end: Instruction, foreign: readonly Loop[]): Tail {
  const headers = new Set(foreign.map(({ header }) => header));
  const entered = new Set<Block>();
  const open = new Set<Block>();
  const stops: (Instruction | Edge)[] = [];
  let size = 0;
  const walk = (block: Block, first: number): void => {
    for (const each of block.instructions.slice(first)) {
      const isHarmless = isSpeculatable(each) || ['phi', 'scope', 'copy'].includes(each.op);
      if (!isHarmless && !(isTerminator(each) && (each.op === 'jump' || each.op === 'branch')))
        return void stops.push(each);
      size++;
    }
    open.add(block);
    for (const to of successors(block)) {
      if (open.has(to) || headers.has(to)) stops.push({ from: block, to });
      else if (!entered.has(to) && size <= TAIL.most) walk(entered.add(to) && to, 0);
    }
    open.delete(block);
  };
  walk(end.block, end.block.instructions.indexOf(end) + 1);
  return { size, entered, stops };
}

/** From `begin` on, copies stand for all that `loop` computes on the way there. */
function copyInputs(fn: IrFunction, begin: Begin, loop: Loop): void {
  const tree = dominators(fn);
  const inputs = [...loop.blocks]
    .filter((block) => tree.dominates(block, begin.block))
    .flatMap(({ instructions }) =>
      instructions.slice(0, instructions.includes(begin) ? instructions.indexOf(begin) : undefined),
    )
    .filter(({ type }) => type !== 'void');
  const copies = splitBlockBefore(fn, begin, 'inputs');
  splitBlockBefore(fn, begin, 'region');
  const builder = Builder.beforeTerminator(fn, copies);
  const made = inputs.map((input) =>
    Object.assign(builder.emit({ op: 'copy', type: input.type, args: [input] }), {
      name: input.name,
    }),
  );
  const users = usersOf(fn);
  const before = predecessors(fn);
  inputs.forEach((input, k) => {
    const uses = usesOf(input, users.get(input)!).filter(
      ({ user }) => user.op === 'phi' || user.block !== input.block,
    );
    const definitions = new Map<Block, Instruction>([
      [input.block, input],
      [copies, made[k]],
    ]);
    rewriteUses(fn, before, definitions, uses);
  });
}
