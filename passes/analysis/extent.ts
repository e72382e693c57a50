/** The bytes that a group of accesses can touch during a whole nest, as run-time expressions. */

import { int } from '../../src/ir/values.ts';
import type { Calculator } from './calculator.ts';
import type { Reach } from './index-range.ts';
import type { Loop } from './loops.ts';
import type { Nest, Pattern } from './nest.ts';
import { gcd, isFixedIn, Polynomial, variesIn } from './polynomial.ts';
import { emitTripCount, type Condition } from './trip-count.ts';

/** Accesses that move together, a constant distance apart. */
export interface Stream {
  readonly patterns: Pattern[];
  readonly name: string;
  readonly loops: readonly Loop[];
  /** The lowest address among the accesses, linear in the counters. */
  readonly address: Polynomial;
  /** Bytes from there to the end of the highest; `Infinity` for an index of unknown range. */
  width: number;
  /** An offset that is added to the address, whose limits are known at run time. */
  readonly reach?: Reach;
  /** The same again this many times, as for the neighbouring rows of an image. */
  readonly rows?: { readonly stride: Polynomial; readonly count: number };
}

/** Accesses more than `maxGap` bytes apart get streams of their own. */
export function streamsOf(patterns: readonly Pattern[], maxGap = Infinity): Stream[] {
  const lowest = ({ regular, spread }: Pattern): Polynomial => regular.plus(spread?.low ?? 0);
  const streams: Stream[] = [];
  const open = new Map<string, Stream>();
  for (const pattern of patterns.toSorted((a, b) => lowest(a).offset - lowest(b).offset)) {
    const { spread, reach, size, loops, name } = pattern;
    const address = lowest(pattern);
    const width = spread ? spread.high - spread.low + size : reach ? size : Infinity;
    const key = `${loops[0].header.id} ${address.minus(address.offset).key} ${reach?.key}`;
    const stream = width === Infinity ? undefined : open.get(key);
    const distance = stream ? address.offset - stream.address.offset : 0;
    if (stream && distance - stream.width <= maxGap) {
      stream.patterns.push(pattern);
      stream.width = Math.max(stream.width, distance + width);
    } else {
      streams.push({ patterns: [pattern], name, loops, address, width, reach });
      if (width !== Infinity) open.set(key, streams.at(-1)!);
    }
  }
  return streams;
}

/** Joins streams that lie a few multiples of one run-time distance apart. */
export function joinRows(streams: readonly Stream[]): Stream[] {
  const groups: { first: Stream; unit?: Polynomial; members: [Stream, number][] }[] = [];
  for (const stream of streams) {
    const joined = groups.some((group) => {
      const { first } = group;
      const gap = stream.address.minus(first.address);
      const [term, ...others] = gap.terms.filter(({ atoms }) => atoms.length > 0);
      const isPlain = [first, stream].every(
        ({ patterns }) => !patterns.some(({ indexed }) => indexed),
      );
      if (!isPlain || first.loops[0] !== stream.loops[0] || !term || others.length > 0)
        return false;
      const unit = Polynomial.sum([{ ...term, coefficient: 1 }]);
      if (term.atoms.some(({ op }) => op === 'counter') || (group.unit && !group.unit.equals(unit)))
        return false;
      group.unit = unit;
      return group.members.push([stream, term.coefficient]) > 0;
    });
    if (!joined) groups.push({ first: stream, members: [[stream, 0]] });
  }
  return groups.flatMap(({ first, unit, members }) => {
    const places = members.map(([, place]) => place);
    const pitch = places.reduce(gcd);
    const count = (Math.max(...places) - Math.min(...places)) / pitch + 1;
    if (!unit || count > 2 * members.length) return members.map(([stream]) => stream);
    const low = Math.min(...members.map(([{ address }]) => address.offset));
    const high = Math.max(...members.map(([{ address, width }]) => address.offset + width));
    return {
      ...first,
      patterns: members.flatMap(([{ patterns }]) => patterns),
      address: first.address.plus(unit.times(Math.min(...places))).plus(low - first.address.offset),
      width: high - low,
      rows: { stride: unit.times(pitch), count },
    };
  });
}

/**
 * What must hold on entry for all the nest's trip counts to be right, if each is known and depends
 * on nothing in the nest but outer counters.
 */
export function countConditions(nest: Nest, loops: Iterable<Loop>): Condition[] | undefined {
  const { root } = nest;
  const conditions: Condition[] = [];
  for (const loop of loops) {
    const trips = nest.trips(loop);
    if (!trips || !isFixedIn(root, trips.step)) return undefined;
    const isLinear = trips.distance.terms.every(
      ({ atoms }) =>
        (atoms.length === 1 && atoms[0].op === 'counter') ||
        !atoms.some((atom) => variesIn(root, atom)),
    );
    const isFixed = ({ left, right }: Condition): boolean =>
      isFixedIn(root, left) && isFixedIn(root, right);
    if (!isLinear || !trips.conditions.every(isFixed)) return undefined;
    conditions.push(...trips.conditions);
  }
  return conditions;
}

/** Emits what it needs through `calculator`, which must stand outside the nest. */
export class Extents {
  constructor(
    private readonly nest: Nest,
    private readonly calculator: Calculator,
  ) {}

  /** The most iterations that one execution of the loop has. The counts must be known. */
  mostTrips(loop: Loop): Polynomial {
    const trips = this.nest.trips(loop)!;
    const greatest = (count: Polynomial): Polynomial => this.extreme(count, this.around(loop), 1);
    if (trips.exact) return greatest(trips.exact);
    const distance = greatest(trips.distance);
    return Polynomial.of(emitTripCount(this.calculator, { ...trips, distance }));
  }

  /** The first and last byte. */
  range(stream: Stream): { low: Polynomial; high: Polynomial } {
    const { low, bytes } = stream.reach?.emit(this.calculator) ?? { low: int(0), bytes: int(0) };
    const address = stream.address.plus(Polynomial.of(low));
    return {
      low: this.extreme(address, stream.loops, -1),
      high: this.extreme(address, stream.loops, 1)
        .plus(Polynomial.of(bytes))
        .plus(stream.width - 1),
    };
  }

  /** The greatest (`sign` 1) or least (-1) value of something linear in the loops' counters. */
  private extreme(value: Polynomial, loops: readonly Loop[], sign: 1 | -1): Polynomial {
    const { calculator } = this;
    for (const loop of loops) {
      const stride = value.strideIn(loop)!;
      value = value.atIteration(loop, 0);
      if (stride.constant === undefined) {
        const travel = stride.times(this.mostTrips(loop).minus(1)).emit(calculator);
        value = value.plus(
          Polynomial.of(calculator.op(sign > 0 ? 'smax' : 'smin', travel, int(0))),
        );
      } else if (stride.constant * sign > 0) {
        // An exact count may mention outer counters, which keeps a triangular nest's range tight.
        const count = this.nest.trips(loop)!.exact ?? this.mostTrips(loop);
        value = value.plus(stride.times(count.minus(1)));
      }
    }
    return value;
  }

  private around(loop: Loop): Loop[] {
    return loop === this.nest.root ? [] : [loop.parent!, ...this.around(loop.parent!)];
  }
}
