/**
 * Maps a region's pages just before it, where a TLB miss is precise and loses no work. The region is
 * cut to what the TLB can hold. A prefetch that hits does not renew its entry, and a context switch
 * flushes them all, so this makes restarts rare but cannot rule them out.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import type { IrFunction, Value } from '../../src/ir/ir.ts';
import { int, intValue } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import type { Stream } from '../analysis/extent.ts';
import type { Dimension, Footprint } from '../analysis/footprint.ts';
import { countUp } from '../parallel/count-up.ts';
import { iterationsOf } from '../parallel/strip-loop.ts';
import type { Region } from '../../src/ir/region.ts';
import type { PassContext } from '../pass.ts';
import { Limits, stripsInFlight } from './limits.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';
import { stripMine, wholeStrips } from './strip-mine.ts';

/** Up to this many pages are prefetched without a loop. */
const UNROLLED_PAGES = 4;

/** `rows` runs of `width` bytes, `stride` apart. */
interface Area {
  readonly low: Value;
  readonly width: Value;
  readonly rows: Value;
  readonly stride: Value;
  readonly elementSize: number;
}

export function prefetchPages(fn: IrFunction, context: PassContext): void {
  const wanted = ({ scheme }: Region): boolean => scheme.includes('prefetch');
  forEachRegion(fn, context, wanted, cutToCapacity);
  forEachRegion(fn, context, wanted, prefetch);
}

/** The livelock pass has done this for the other regions. */
function cutToCapacity(found: RegionLoop): void {
  if (!stripsInFlight(found, found.region.scheme.includes('counted'))) return;
  const c = found.calculator();
  const pages = new Limits(found, c).byPages();
  if (pages)
    stripMine(found, wholeStrips(c, c.op('umax', pages, int(1)), iterationsOf(found.loop).step));
}

function prefetch(found: RegionLoop): void {
  const { fn, loop, begin, region } = found;
  const builder = new Builder(fn, begin.block, begin.origin);
  const entry = found.splitBeforeBegin('vector');
  builder.block.instructions.pop();
  if (region.prefetchFrom) {
    const { start, end } = iterationsOf(loop);
    const body = newBlock(fn, 'prefetch');
    builder.branch(
      builder.op('ule', int(region.prefetchFrom), builder.op('sub', end, start)),
      body,
      entry,
    );
    builder.moveToEnd(body);
  }
  const c = new Calculator(builder);
  const { footprint } = new Limits(found, c);
  const areas = footprint.walks.flatMap(({ stream }) =>
    stream ? [areaOf(stream, footprint, c)] : [],
  );
  for (const area of areas) {
    if (intValue(area.rows) === 1) {
      prefetchRun(builder, area.low, area, footprint.pageSize);
    } else {
      countUp(builder, { start: int(0), end: area.rows, step: int(1) }, 'prefetch', (row) => {
        const low = builder.op('add', area.low, builder.op('mul', row, area.stride));
        prefetchRun(builder, low, area, footprint.pageSize);
      });
    }
  }
  builder.jump(entry);
}

/** Only the loop with the longest stride may skip pages; the others count as one run. */
function areaOf(stream: Stream, footprint: Footprint, c: Calculator): Area {
  const { pageSize, budget } = footprint;

  const size = ({ stride }: Dimension): number => Math.abs(intValue(stride) ?? 2 ** 31);
  const dimensions = footprint.dimensions(stream, stream.loops).sort((a, b) => size(a) - size(b));
  let low = footprint.start(stream);
  let width: Value = int(stream.width);
  let rows: Value = int(1);
  const { stride: rowStride } = dimensions.at(-1)!;
  for (const dimension of dimensions) {
    const { stride } = dimension;
    let { count } = dimension;
    if (dimension === dimensions.at(-1) && size(dimension) > pageSize) {
      const skipsPages = c.op('ult', c.op('add', width, int(pageSize)), c.op('abs', stride));
      rows = c.op('select', skipsPages, count, int(1));
      count = c.op('select', skipsPages, int(1), count);
    }
    const steps = c.op('add', count, int(-1));
    low = c.op('add', low, c.op('mul', c.op('smin', stride, int(0)), steps));
    width = c.op('add', width, c.op('mul', c.op('abs', stride), steps));
  }
  if (dimensions.filter((dimension) => size(dimension) > pageSize).length > 1) {
    width = c.op('umin', width, int(Math.min(budget * pageSize, 2 ** 30)));
  }
  if (stream.reach)
    width = c.op('select', c.op('ule', width, int(footprint.largestTable)), width, int(1));
  const elementSize = Math.min(...stream.patterns.map((pattern) => pattern.size));
  return { low, width, rows, stride: rowStride, elementSize };
}

function prefetchRun(
  builder: Builder,
  low: Value,
  { width, elementSize }: Area,
  pageSize: number,
): void {
  const touch = (address: Value): unknown =>
    builder.emit({ op: 'prefetch', type: 'void', args: [address] });
  const known = intValue(width) ?? Infinity;
  if (known <= UNROLLED_PAGES * pageSize) {
    const last = known - elementSize;
    for (let offset = 0; offset < last; offset += pageSize)
      touch(builder.op('add', low, int(offset)));
    touch(builder.op('add', low, int(last)));
    return;
  }
  const end = builder.op('add', low, width);
  const first = builder.op('and', low, int(-pageSize));
  countUp(builder, { start: first, end, step: int(pageSize) }, 'prefetch', touch);
}
