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
  /** Instead of a stream, an array that is touched as a whole. */
  readonly whole?: { readonly address: Value; readonly bytes: number };
}

/** Keeps the run-time arithmetic inside 32 bits. A smaller budget is always safe. */
const MAX_BUDGET = 2 ** 15 - 1;
const MAX_ITERATIONS = 2 ** 30;

export class Footprint {
  /** With every table whose size is known only at run time taken as the largest that stays mapped. */
  readonly walks: Walk[];
  readonly budget: number;
  /** A larger table is not kept mapped; each access to it counts as a page instead. */
  readonly largestTable: number;
  private readonly extents: Extents;

  /** `budget` is the number of pages that data may use. */
  constructor(
    private readonly nest: Nest,
    private readonly calculator: Calculator,
    readonly pageSize: number,
    budget: number,
  ) {
    this.budget = Math.min(budget, MAX_BUDGET);
    this.extents = new Extents(nest, calculator);
    let streams = streamsOf(nest.patterns, pageSize);
    // Joined rows need run-time arithmetic, which is a waste if the bound would be a constant.
    const isLoose = ({ address }: Stream): boolean =>
      address.strideIn(nest.root)!.constant === undefined;
    if (nest.root.children.length > 0 || streams.some(isLoose)) streams = joinRows(streams);
    const tables = Math.max(1, streams.filter(isTable).length);
    this.largestTable = Math.min(
      Math.floor(this.budget / 2 / tables - 1) * pageSize,
      MAX_ITERATIONS / 4,
    );
    this.walks = streams.map((stream) => this.walk(stream));
  }

  /** Counts an array that the loop will also walk, element by element. */
  add(name: string, size: number): void {
    this.walks.push({ name, rows: int(1), pages: int(1), slope: int(size) });
  }

  /** Counts an array that is touched as a whole, however many iterations run. */
  addWhole(name: string, address: Value, bytes: number): void {
    const pages = int(1 + Math.ceil((bytes - 1) / this.pageSize));
    this.walks.push({ name, rows: int(1), pages, slope: int(0), whole: { address, bytes } });
  }

  /** Innermost first. */
  dimensions({ address, rows }: Stream, loops: readonly Loop[]): Dimension[] {
    const { calculator: c, extents, nest } = this;
    return [
      ...(rows ? [{ stride: rows.stride.emit(c), count: int(rows.count) }] : []),
      ...loops.map((loop) => {
        // An inner loop's count means nothing where the loop is skipped.
        const count = extents.mostTrips(loop).emit(c);
        return {
          stride: address.strideIn(loop)!.emit(c),
          count: loop === nest.root ? count : c.op('smax', count, int(1)),
        };
      }),
    ];
  }

  /** The bound for one walk, if it is known now. */
  pagesOf(walk: Walk, iterations: number): number | undefined {
    const [rows, pages, slope] = [walk.rows, walk.pages, walk.slope].map(intValue);
    if (rows === undefined || pages === undefined || slope === undefined) return undefined;
    return rows * (pages + Math.ceil((slope * (iterations - 1)) / this.pageSize));
  }

  pages(iterations: number, walks: readonly Walk[] = this.walks): number | undefined {
    const each = walks.map((walk) => this.pagesOf(walk, iterations));
    return each.includes(undefined) ? undefined : (each as number[]).reduce((a, b) => a + b, 0);
  }

  /** The most iterations that stay within the budget; 0 if not even one does. */
  mostIterations(): Value {
    const { calculator: c, walks } = this;
    const sizes = walks.flatMap(({ stream }) => stream?.reach?.emit(c).bytes ?? []);
    const areSmall = c.all(sizes.map((bytes) => c.op('ule', bytes, int(this.largestTable))));
    const most = this.solve(walks);
    if (intValue(areSmall)) return most;
    const unmapped = walks.map((walk) => (walk.stream?.reach ? this.eachAPage(walk.stream) : walk));
    return c.op('select', areSmall, most, this.solve(unmapped));
  }

  /** The most iterations for which these walks alone stay within the budget. */
  solve(walks: readonly Walk[]): Value {
    if (this.pages(1, walks) === undefined) return this.solveAtRunTime(walks);
    let [fits, fails] = [0, MAX_ITERATIONS + 1];
    while (fails - fits > 1) {
      const middle = Math.floor((fits + fails) / 2);
      if (this.pages(middle, walks)! <= this.budget) fits = middle;
      else fails = middle;
    }
    return int(fits);
  }

  /** Solves the bound for the iterations, allowing each row one page for rounding up. */
  private solveAtRunTime(walks: readonly Walk[]): Value {
    const { calculator: c, budget, pageSize } = this;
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

  private rowsOf(dimensions: readonly Dimension[], first = 1): Value {
    return dimensions.reduce<Value>(
      (rows, { count }) => this.capped(this.calculator.op('mul', rows, this.capped(count))),
      int(first),
    );
  }

  private eachAPage(stream: Stream): Walk {
    const rows = this.rowsOf(
      this.dimensions(stream, stream.loops.slice(0, -1)),
      stream.patterns.length,
    );
    return { name: stream.name, rows, pages: int(1), slope: int(this.pageSize) };
  }

  private walk(stream: Stream): Walk {
    const { calculator: c, pageSize, largestTable } = this;
    const { name, patterns } = stream;
    if (isTable(stream) && stream.width > largestTable) return this.eachAPage(stream);
    const width = stream.width + (stream.reach ? largestTable : 0);
    const inner = this.dimensions(stream, stream.loops.slice(0, -1));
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
      return { name, stream, rows: this.rowsOf(sparse), pages, slope };
    };
    // An inner loop with a long stride skips pages, which the span of its addresses would count.
    const dense = withRows([]);
    const sparse = inner.filter(({ stride }) => Math.abs(intValue(stride) ?? Infinity) > pageSize);
    if (sparse.length === 0) return dense;
    const apart = withRows(sparse);
    const isBetter = c.op('ult', c.op('add', this.firstPages(apart), apart.rows), dense.pages);
    const pick = (key: 'rows' | 'pages' | 'slope'): Value =>
      c.op('select', isBetter, apart[key], dense[key]);
    return { name, stream, rows: pick('rows'), pages: pick('pages'), slope: pick('slope') };
  }
}

export function isTable({ patterns }: Stream): boolean {
  return patterns.some(({ indexed }) => indexed);
}
