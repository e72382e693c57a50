/**
 * Maps a region's pages just before it, where a TLB miss is precise and loses no work. The region is
 * cut to what the TLB can hold. A prefetch that hits does not renew its entry, and a context switch
 * flushes them all, so this makes restarts rare but cannot rule them out.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { splitEdge } from '../../src/ir/edit.ts';
import { isEffectfulCall } from '../../src/ir/effects.ts';
import type { IrFunction } from '../../src/ir/ir.ts';
import type { Region } from '../../src/ir/region.ts';
import { int } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import { isInvariant, type Loop } from '../analysis/loops.ts';
import { bodyOf } from '../analysis/nest.ts';
import { Polynomial } from '../analysis/polynomial.ts';
import { iterationsOf } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { Limits, mostTrips, stripsInFlight } from './limits.ts';
import { emitPrefetches, fewPages, isPredictable } from './prefetch-code.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';
import { stripMine, wholeStrips } from './strip-mine.ts';

const prefetches = ({ scheme }: Region): boolean => scheme.includes('prefetch');

export function prefetchPages(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, prefetches, cutToCapacity);
  forEachRegion(fn, context, prefetches, prefetch);
}

/** The livelock pass has done this for the regions that restart from their beginning. */
function cutToCapacity(found: RegionLoop): void {
  if (!stripsInFlight(found, found.region.scheme.includes('counted'))) return;
  const c = found.calculator();
  const { footprint } = new Limits(found, c);
  const most = footprint.solve(footprint.walks.filter(isPredictable));
  stripMine(found, wholeStrips(c, c.op('umax', most, int(1)), iterationsOf(found.loop).step));
}

function prefetch(found: RegionLoop): void {
  const { fn, loop, nest, begin, region } = found;
  const { prefetchFrom, chunks } = region;
  if (prefetchFrom && (chunks ? chunks === 'one' : mostTrips(found) < prefetchFrom)) return;
  // A region of a few strips has little to lose.
  if (region.protection !== 'split' && region.protection !== 'hold') {
    region.codePageSize = found.context.options.machine.memory.pageSize;
  }
  const count = nest.trips()!.exact!;
  const builder = new Builder(fn, begin.block, begin.origin);
  const entry = found.splitBeforeBegin('vector');
  builder.block.instructions.pop();
  if (prefetchFrom) {
    // A chunk of a long loop may be short, so what counts is how far into the loop it ends.
    const body = newBlock(fn, 'prefetch');
    builder.branch(builder.op('ule', int(prefetchFrom), iterationsOf(loop).end), body, entry);
    builder.moveToEnd(body);
  }
  const c = new Calculator(builder);
  emitPrefetches(c, new Limits(found, c).footprint, count);
  builder.jump(entry);
}

/**
 * A short loop that walks the same arrays in every iteration of the loop around it is prefetched
 * once, before that loop. Expected context switches would undo that, so they rule it out.
 */
export function prefetchAhead(fn: IrFunction, context: PassContext): void {
  const { faultInterval, keepsTlb } = context.options;
  if (faultInterval !== undefined && !keepsTlb) return;
  forEachRegion(fn, context, prefetches, (found) => {
    const { loop, nest, begin, region } = found;
    const count = nest.trips()!.exact!;
    const atoms = [count, ...nest.patterns.map(({ regular }) => regular)].flatMap(
      (each) => each.atoms,
    );
    const keepsArrays = (outer: Loop): boolean =>
      atoms.every((atom) => atom.op === 'counter' || isInvariant(outer, atom)) &&
      !bodyOf(outer).some(isEffectfulCall);
    const outer = loop.parent;
    if (
      !outer ||
      !keepsArrays(outer) ||
      loop.children.length > 0 ||
      nest.patterns.some(({ reach }) => reach)
    )
      return;
    const { footprint } = new Limits(found, found.scratch());
    const few = fewPages(footprint);
    if (few < 2) return;

    const start = splitEdge(fn, outer.entries[0], outer.header, 'prefetch');
    const builder = new Builder(fn, start, begin.origin);
    outer.entries[0] = splitEdge(fn, start, outer.header, 'mapped');
    start.instructions.pop();
    const c = new Calculator(builder);
    const covered = c.op('smax', c.op('smin', count.emit(c), int(few)), int(1));
    emitPrefetches(c, new Limits(found, c).footprint, Polynomial.of(covered));
    builder.jump(outer.entries[0]);
    region.prefetchFrom = few + 1;
  });
}
