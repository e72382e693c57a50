/** The code that maps every page of a footprint. */

import { newBlock, type Builder } from '../../src/ir/builder.ts';
import type { Value } from '../../src/ir/ir.ts';
import { int, intValue } from '../../src/ir/values.ts';
import type { Calculator } from '../analysis/calculator.ts';
import type { Stream } from '../analysis/extent.ts';
import { isTable, type Dimension, type Footprint, type Walk } from '../analysis/footprint.ts';
import { Polynomial } from '../analysis/polynomial.ts';
import { countUp } from '../parallel/count-up.ts';

/** Up to this many pages are prefetched without a loop. */
const UNROLLED_PAGES = 4;
/** A wider range is more likely that of the index's type than that of the table. */
const WIDEST_TABLE = 64 * 1024;

/** A loop over more pages than this can afford a prefetch of its own each time. */
const FEW_PAGES = 4;

/** `rows` runs from `low` to `last`, `stride` apart. */
interface Area {
  readonly low: Polynomial;
  readonly last: Polynomial;
  readonly rows: Value;
  readonly stride: Value;
}

export function isPredictable({ stream, whole }: Walk): boolean {
  return stream === undefined
    ? whole !== undefined
    : !(isTable(stream) && stream.width >= WIDEST_TABLE);
}

/** The iterations that walk over only a few pages. */
export function fewPages({ walks, pageSize }: Footprint): number {
  const bytes = walks
    .filter(isPredictable)
    .reduce((sum, { slope }) => sum + (intValue(slope) ?? Infinity), 0);
  return Math.floor((FEW_PAGES * pageSize) / Math.max(1, bytes));
}

/** Maps the pages of `count` iterations, which must be at least 1. The builder ends up after that. */
export function emitPrefetches(c: Calculator, footprint: Footprint, count: Polynomial): void {
  const { builder } = c;
  const areas = footprint.walks.filter(isPredictable).map(({ stream, whole }): Area => {
    if (stream) return areaOf(stream, footprint, count, c);
    const low = Polynomial.of(whole!.address);
    return { low, last: low.plus(whole!.bytes - 1), rows: int(1), stride: int(0) };
  });
  for (const { low, last, rows, stride } of areas) {
    const run = (shift: Polynomial): void =>
      prefetchRun(builder, low.plus(shift), last.plus(shift), footprint.pageSize);
    if (intValue(rows) === 1) run(Polynomial.of(0));
    else {
      const range = { start: int(0), end: rows, step: int(1) };
      countUp(builder, range, 'prefetch', (row) =>
        run(Polynomial.of(row).times(Polynomial.of(stride))),
      );
    }
  }
}

/** Only the loop with the longest stride may skip pages; the others count as one run. */
function areaOf(stream: Stream, footprint: Footprint, count: Polynomial, c: Calculator): Area {
  const { pageSize, budget, largestTable } = footprint;
  const of = (value: Value): Polynomial => Polynomial.of(value);
  const size = ({ stride }: Dimension): number => Math.abs(intValue(stride) ?? 2 ** 31);
  let low = stream.loops.reduce((address, loop) => address.atIteration(loop, 0), stream.address);
  let width = Polynomial.of(
    stream.width - Math.min(...stream.patterns.map((pattern) => pattern.size)),
  );
  if (stream.reach) {
    const reach = stream.reach.emit(c);
    low = low.plus(of(reach.low));
    width = width.plus(
      of(c.op('select', c.op('ule', reach.bytes, int(largestTable)), reach.bytes, int(0))),
    );
  }

  const all = footprint.dimensions(stream, stream.loops);
  const root = all.at(-1);
  const dimensions = all.toSorted((a, b) => size(a) - size(b));
  let rows: Value = int(1);
  for (const dimension of dimensions) {
    const { stride } = dimension;
    let times = dimension === root ? count : of(dimension.count);
    if (dimension === dimensions.at(-1) && size(dimension) > pageSize) {
      const skipsPages = c.op('ult', width.plus(pageSize).emit(c), c.op('abs', stride));
      rows = c.op('select', skipsPages, times.emit(c), int(1));
      times = of(c.op('select', skipsPages, int(1), times.emit(c)));
    }
    low = low.plus(of(c.op('smin', stride, int(0))).times(times.minus(1)));
    width = width.plus(of(c.op('abs', stride)).times(times.minus(1)));
  }
  if (dimensions.filter((dimension) => size(dimension) > pageSize).length > 1) {
    width = of(c.op('umin', width.emit(c), int(Math.min(budget * pageSize, 2 ** 30))));
  }
  return { low, last: low.plus(width), rows, stride: dimensions.at(-1)!.stride };
}

function prefetchRun(builder: Builder, low: Polynomial, last: Polynomial, pageSize: number): void {
  const touch = (address: Value): unknown =>
    builder.emit({ op: 'prefetch', type: 'void', args: [address] });
  const first = low.emit(builder);
  const width = last.minus(low);
  const known = width.constant ?? Infinity;
  if (known <= UNROLLED_PAGES * pageSize) {
    for (let offset = 0; offset < known; offset += pageSize)
      touch(builder.op('add', first, int(offset)));
    touch(builder.op('add', first, int(known)));
    return;
  }
  // Both ends are enough for the many runs that are shorter than a page.
  const bytes = width.emit(builder);
  const end = builder.op('add', first, bytes);
  const [between, done] = [newBlock(builder.fn, 'prefetch'), newBlock(builder.fn, 'mapped')];
  touch(first);
  builder.branch(builder.op('ult', int(pageSize), bytes), between, done);
  builder.moveToEnd(between);
  countUp(
    builder,
    { start: builder.op('add', first, int(pageSize)), end, step: int(pageSize) },
    'prefetch',
    touch,
  );
  builder.jump(done);
  builder.moveToEnd(done);
  touch(end);
}
