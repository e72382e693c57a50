/** Run-time checks that two streams do not overlap, and the facts that a passed check establishes. */

import type { Builder } from '../../src/ir/builder.ts';
import type { Calculator } from './calculator.ts';
import type { MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { int } from '../../src/ir/values.ts';
import { Extents, streamsOf, type Stream } from './extent.ts';
import { FAR } from './index-range.ts';
import type { Nest, Pattern } from './nest.ts';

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
    return [...new Set(this.pairs.map(([a, b]) => `${a.name} and ${b.name}`))];
  }

  /** Plans a check that keeps `a` and `b` apart. False if no check can. */
  separate(a: Pattern, b: Pattern): boolean {
    const [first, second] = [this.streamOf.get(a)!, this.streamOf.get(b)!];
    if (first.width === Infinity || second.width === Infinity) return false;
    // Streams that start together would fail the check every time.
    const start = (stream: Stream): string =>
      stream.loops.reduce((address, loop) => address.atIteration(loop, 0), stream.address).key;
    if (start(first) === start(second)) return false;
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
    const ranges = new Map<Stream, [Value, Value]>();
    for (const stream of new Set(this.pairs.flat())) {
      const { low, high } = extents.range(stream);
      ranges.set(stream, [low.emit(calculator), high.emit(calculator)]);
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
    for (const [first, second] of this.pairs) {
      const [a, b] = [ranges.get(first)!, ranges.get(second)!];
      conditions.push(
        calculator.op('or', calculator.op('ult', a[1], b[0]), calculator.op('ult', b[1], a[0])),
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
