/** Run-time checks that two streams do not overlap, and the facts that a passed check establishes. */

import type { Builder } from '../../src/ir/builder.ts';
import type { MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { int, intValue } from '../../src/ir/values.ts';
import { Calculator } from './calculator.ts';
import { Extents, streamsOf, type Stream } from './extent.ts';
import { FAR } from './index-range.ts';
import type { Nest, Pattern } from './nest.ts';
import type { Polynomial } from './polynomial.ts';

/** More checks than this would cost more than most loops gain. */
const MAX_CHECKS = 32;
/** No object is larger, so an access that really travels further leaves its object. */
const MAX_TRAVEL = 2 ** 28;

export class OverlapChecks {
  private readonly streamOf = new Map<Pattern, Stream>();
  private readonly pairs: [Stream, Stream][] = [];

  constructor(private readonly nest: Nest) {
    for (const stream of streamsOf(nest.patterns)) {
      for (const pattern of stream.patterns) this.streamOf.set(pattern, stream);
    }
  }

  /** The pairs of names that are checked. */
  get names(): string[] {
    const names = new Set<string>();
    for (const [a, b] of this.pairs)
      if (a.name === b.name) names.add(`the parts of ${a.name}`);
      else if (!names.has(`${b.name} and ${a.name}`)) names.add(`${a.name} and ${b.name}`);
    return [...names];
  }

  /** Plans a check that keeps `a` and `b` apart. False if no check can. */
  separate(a: Pattern, b: Pattern): boolean {
    const [first, second] = [this.streamOf.get(a)!, this.streamOf.get(b)!];
    if (first.width === Infinity || second.width === Infinity) return false;
    // Streams that start together, or are known to overlap, would fail the check every time.
    const start = (stream: Stream): string =>
      stream.loops.reduce((address, loop) => address.atIteration(loop, 0), stream.address).key;
    if (start(first) === start(second)) return false;
    const extents = new Extents(this.nest, Calculator.scratch(this.nest.facts.fn));
    const [p, q] = [extents.range(first), extents.range(second)];
    if (p.high.minus(q.low).constant! >= 0 && q.high.minus(p.low).constant! >= 0) return false;
    // So would those that interleave, as columns of one array do.
    const isLoose = ({ address, loops }: Stream): boolean =>
      loops.some((loop) => address.strideIn(loop)!.constant === undefined);
    if ((isLoose(first) || isLoose(second)) && this.nest.mayShareObject(a, b)) return false;
    if (this.pairs.some((pair) => pair.includes(first) && pair.includes(second))) return true;
    return this.pairs.length < MAX_CHECKS && this.pairs.push([first, second]) > 0;
  }

  /** The conditions that all must hold. The nest's trip counts must be known. */
  emit(calculator: Calculator): Value[] {
    const extents = new Extents(this.nest, calculator);
    const conditions: Value[] = [];
    const ranges = new Map<Stream, { low: Polynomial; high: Polynomial }>();
    for (const stream of new Set(this.pairs.flat())) {
      ranges.set(stream, extents.range(stream));
      if (stream.reach)
        conditions.push(calculator.op('ult', stream.reach.emit(calculator).bytes, int(FAR)));
      if (!stream.patterns.every((pattern) => pattern.conditional)) continue;
      // Nothing else keeps the range of an access that is mostly skipped from wrapping round.
      for (const loop of stream.loops) {
        const stride = calculator.op('abs', stream.address.strideIn(loop)!.emit(calculator));
        const most = calculator.op('udiv', int(MAX_TRAVEL), calculator.op('umax', stride, int(1)));
        conditions.push(calculator.op('ule', extents.mostTrips(loop).emit(calculator), most));
      }
    }
    const isBelow = (a: Stream, b: Stream): Value => {
      const [{ high }, { low }] = [ranges.get(a)!, ranges.get(b)!];
      const room = low.minus(high).constant;
      return room === undefined
        ? calculator.op('ult', high.emit(calculator), low.emit(calculator))
        : int(Number(room > 0));
    };
    for (const [a, b] of this.pairs) {
      const sides = [isBelow(a, b), isBelow(b, a)].filter((side) => intValue(side) !== 0);
      if (!sides.some(intValue))
        conditions.push(
          sides.length > 0 ? sides.reduce((x, y) => calculator.op('or', x, y)) : int(0),
        );
    }
    return conditions;
  }

  /** Opens a scope for each check where the checks have passed, and tags the accesses' images. */
  record(
    builder: Builder,
    imageOf: (access: MemoryInstruction) => MemoryInstruction | undefined,
  ): void {
    for (const pair of this.pairs) {
      const scope = builder.fn.nextId++;
      builder.emit({ op: 'scope', type: 'void', args: [], scope });
      pair.forEach((stream, group) => {
        for (const image of stream.patterns.map(({ instruction }) => imageOf(instruction))) {
          if (image)
            image.access = {
              ...image.access,
              disjoint: [...image.access.disjoint, { scope, group }],
            };
        }
      });
    }
  }
}
