/**
 * An upper bound on the data pages that some consecutive iterations of a loop touch, whatever the
 * alignment. Strides may be negative, zero or known only at run time, in which case the bound is
 * code. The livelock bound and the prefetcher both read it.
 */

import type { Value } from '../../src/ir/ir.ts';
import { int, intValue } from '../../src/ir/values.ts';
import type { Calculator } from './calculator.ts';
import { Extents, joinRows, streamsOf, type Stream } from './extent.ts';
import type { Loop } from './loops.ts';
import type { Nest } from './nest.ts';

/** One loop's part in an address. */
export interface Dimension {
  /** Bytes, signed. */
  readonly stride: Value;
  readonly count: Value;
}

/** One iteration touches `rows` runs of `pages` pages, and the next moves each `slope` bytes on. */
export interface Walk {
  readonly name: string;
  readonly rows: Value;
  readonly pages: Value;
  readonly slope: Value;
  /** Absent if an index can lead anywhere, so that each element counts as a page. */
  readonly stream?: Stream;
}

/** Keeps the run-time arithmetic inside 32 bits. A smaller budget is always safe. */
const MAX_BUDGET = 2 ** 15 - 1;
const MAX_ITERATIONS = 2 ** 30;

export class Footprint {
  readonly walks: Walk[];
  private readonly extents: Extents;
  readonly budget: number;

  /** `budget` is the number of pages that data may use. */
  constructor(
    private readonly nest: Nest,
    private readonly calculator: Calculator,
    readonly pageSize: number,
    budget: number,
  ) {
    this.budget = Math.min(budget, MAX_BUDGET);
    this.extents = new Extents(nest, calculator);
    this.walks = joinRows(streamsOf(nest.patterns, pageSize)).map((stream) => this.walk(stream));
  }

  /** Counts an array that the loop will also walk, element by element. */
  add(name: string, size: number): void {
    this.walks.push({ name, rows: int(1), pages: int(1), slope: int(size) });
  }

  /** Counts an array that is touched as a whole, however many iterations run. */
  addWhole(name: string, bytes: number): void {
    const pages = int(1 + Math.ceil((bytes - 1) / this.pageSize));
    this.walks.push({ name, rows: int(1), pages, slope: int(0) });
  }

  /** The address in the first iteration of every loop. */
  start({ address, loops, reach }: Stream): Value {
    const { calculator: c } = this;
    const first = loops.reduce((value, loop) => value.atIteration(loop, 0), address).emit(c);
    return reach ? c.op('add', first, reach.emit(c).low) : first;
  }

  /** Innermost first. */
  dimensions({ address, reach, rows }: Stream, loops: readonly Loop[]): Dimension[] {
    const { calculator: c, extents } = this;
    return [
      ...(reach ? [{ stride: int(1), count: c.op('add', reach.emit(c).bytes, int(1)) }] : []),
      ...(rows ? [{ stride: rows.stride.emit(c), count: int(rows.count) }] : []),
      ...loops.map((loop) => ({
        stride: address.strideIn(loop)!.emit(c),
        count: c.op('smax', extents.mostTrips(loop).emit(c), int(1)),
      })),
    ];
  }

  /** A table larger than this is not kept mapped; each access to it counts as a page instead. */
  get largestTable(): number {
    return Math.min(Math.floor((this.budget * this.pageSize) / 4), MAX_ITERATIONS / 4);
  }

  /** The bound for one walk, if it is known now. */
  pagesOf(walk: Walk, iterations: number): number | undefined {
    const [rows, pages, slope] = [walk.rows, walk.pages, walk.slope].map(intValue);
    if (rows === undefined || pages === undefined || slope === undefined) return undefined;
    return rows * (pages + Math.ceil((slope * (iterations - 1)) / this.pageSize));
  }

  pages(iterations: number): number | undefined {
    const each = this.walks.map((walk) => this.pagesOf(walk, iterations));
    return each.includes(undefined) ? undefined : (each as number[]).reduce((a, b) => a + b, 0);
  }

  /** The most iterations that stay within the budget; 0 if not even one does. */
  mostIterations(): Value {
    if (this.pages(1) === undefined) return this.mostIterationsAtRunTime();
    let [fits, fails] = [0, MAX_ITERATIONS + 1];
    while (fails - fits > 1) {
      const middle = Math.floor((fits + fails) / 2);
      if (this.pages(middle)! <= this.budget) fits = middle;
      else fails = middle;
    }
    return int(fits);
  }

  /** Solves the bound for the iterations, allowing each row one page for rounding up. */
  private mostIterationsAtRunTime(): Value {
    const { calculator: c, walks, budget, pageSize } = this;
    const shift = Math.max(0, Math.ceil(Math.log2(Math.max(budget, 1) * pageSize)) - 29);
    const scaled = (bytes: Value): Value =>
      c.op('lshr', c.op('add', bytes, int(2 ** shift - 1)), int(shift));
    const moving = walks.filter(({ slope }) => intValue(slope) !== 0);
    const first = c.sum(walks.map((walk) => this.firstPages(walk)));
    const left = c.op('sub', int(budget), first);
    const spare = c.op('smax', c.op('sub', left, c.sum(moving.map(({ rows }) => rows))), int(0));
    const slope = c.sum(moving.map((walk) => c.op('mul', walk.rows, scaled(walk.slope))));
    const room = c.op('mul', spare, int(pageSize >> shift));
    const more = c.op('udiv', room, c.op('umax', slope, int(1)));
    return c.op('add', more, c.op('sle', int(0), left));
  }

  private firstPages({ rows, pages }: Walk): Value {
    return this.capped(this.calculator.op('mul', rows, this.capped(pages)));
  }

  /** Anything past the budget is as bad as just past it. */
  private capped(value: Value): Value {
    return this.calculator.op('umin', value, int(this.budget + 1));
  }

  private walk(stream: Stream): Walk {
    const { calculator: c, pageSize } = this;
    const { name, patterns, width } = stream;
    const inner = this.dimensions(stream, stream.loops.slice(0, -1));
    const rowsOf = (dimensions: readonly Dimension[], first = 1): Value =>
      dimensions.reduce<Value>(
        (rows, { count }) => this.capped(c.op('mul', rows, this.capped(count))),
        int(first),
      );
    const eachAPage = (): Walk => {
      const rows = rowsOf(inner.slice(stream.reach ? 1 : 0), patterns.length);
      return { name, rows, pages: int(1), slope: int(pageSize) };
    };
    if (patterns.some(({ indexed }) => indexed) && width > this.largestTable) return eachAPage();

    const step = c.op('abs', stream.address.strideIn(this.nest.root)!.emit(c));
    const smallest = Math.min(...patterns.map(({ size }) => size));
    const pageBits = int(Math.log2(pageSize));
    const withRows = (sparse: readonly Dimension[]): Walk => {
      const travel = inner
        .filter((dimension) => !sparse.includes(dimension))
        .map(({ stride, count }) => c.op('mul', c.op('abs', stride), c.op('add', count, int(-1))));
      // Elements are aligned, so none straddles two pages.
      const reach = c.sum([...travel, int(width - smallest + 2 * pageSize - 1)]);
      const pages = c.op('lshr', reach, pageBits);
      const slope =
        (intValue(step) ?? Infinity) <= pageSize
          ? step
          : c.op('umin', step, c.op('shl', pages, pageBits));
      return { name, stream, rows: rowsOf(sparse), pages, slope };
    };
    const choose = (condition: Value, yes: Walk, no: Walk): Walk => {
      const pick = (key: 'rows' | 'pages' | 'slope'): Value =>
        c.op('select', condition, yes[key], no[key]);
      return { name, stream, rows: pick('rows'), pages: pick('pages'), slope: pick('slope') };
    };
    let walk = withRows([]);
    // An inner loop with a long stride skips pages, which the span of its addresses would count.
    const sparse = inner.filter(({ stride }) => Math.abs(intValue(stride) ?? Infinity) > pageSize);
    if (sparse.length > 0) {
      const apart = withRows(sparse);
      walk = choose(
        c.op('ult', c.op('add', this.firstPages(apart), apart.rows), walk.pages),
        apart,
        walk,
      );
    }
    if (!stream.reach) return walk;
    return choose(
      c.op('ule', stream.reach.emit(c).bytes, int(this.largestTable)),
      walk,
      eachAPage(),
    );
  }
}
