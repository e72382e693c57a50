/**
 * Dependence tests between two accesses in the body of one loop: the exact test for equal strides,
 * the GCD test, and Banerjee's bounds for each direction, with symbolic strides and trip counts.
 */

import type { Builder } from '../../src/ir/builder.ts';
import type { Value } from '../../src/ir/ir.ts';
import type { Nest, Pattern } from './nest.ts';
import { affineIn, gcd, Polynomial, type Affine } from './polynomial.ts';
import { constantTrips } from './trip-count.ts';

/** For accesses `a` and `b` in that program order. With neither distance they are independent. */
export interface Dependence {
  /** `b` can touch what `a` touched this many iterations earlier, or more. 0 is the same one. */
  readonly forward?: number;
  /** `a` can touch what `b` touched this many iterations earlier, or more. At least 1. */
  readonly backward?: number;
  readonly assumes?: Assumption;
}

/** An answer holds only if this run-time stride is at least `bytes` in size. */
export interface Assumption {
  readonly stride: Polynomial;
  readonly bytes: Polynomial;
}

export function emitAssumption(builder: Pick<Builder, 'op'>, { stride, bytes }: Assumption): Value {
  return builder.op('ule', bytes.emit(builder), builder.op('abs', stride.emit(builder)));
}

export const BOTH_WAYS: Dependence = { forward: 0, backward: 1 };

/** Stands for an unknown trip count: more iterations than any array has elements. */
const MANY = 2 ** 30;

/** Undefined when the answer depends on values that are known only at run time. */
export function dependence(nest: Nest, a: Pattern, b: Pattern): Dependence | undefined {
  if ([a, b].some((pattern) => pattern.indexed || pattern.loops.length > 1)) return undefined;
  const first = affineIn(nest.root, a.regular)!;
  const second = affineIn(nest.root, b.regular)!;
  const count = nest.trips()?.exact;
  if (
    count &&
    (endsBefore(first, a.size, second, count) || endsBefore(second, b.size, first, count))
  ) {
    return {};
  }

  const trips = constantTrips(nest.trips()) ?? MANY;
  const gap = second.start.minus(first.start);
  const overlaps = (low: number, high: number): boolean => high > -b.size && low < a.size;
  const [strideA, strideB] = [first.stride.constant, second.stride.constant];
  if (strideA === undefined || strideB === undefined) {
    if (!first.stride.equals(second.stride)) return undefined;
    // Count in rows, of which a stride may cover several.
    const rows = first.stride.terms.map(({ coefficient }) => coefficient).reduce(gcd, 0);
    const row = first.stride.dividedBy(rows)!;
    const split = splitByStride(gap, first.stride) ?? splitByStride(gap, row);
    if (!split) return undefined;
    const isWhole = gap.minus(split.rest).equals(first.stride.times(split.steps));
    const bytes = Polynomial.of(Math.abs(split.rest) + Math.max(a.size, b.size));
    const meets = isWhole && overlaps(split.rest, split.rest);
    const assumes = { stride: isWhole ? first.stride : row, bytes };
    return { ...(meets ? between(-split.steps, -split.steps) : {}), assumes };
  }

  // The addresses differ by the constant part plus some multiple of every other coefficient.
  const symbolic = gap.minus(gap.offset).terms.map(({ coefficient }) => coefficient);
  const period = [strideA, strideB, ...symbolic].reduce(gcd);
  const residue = period === 0 ? gap.offset : ((gap.offset % period) + period) % period;
  if (!overlaps(residue, residue) && !overlaps(residue - period, residue - period)) return {};

  if (symbolic.length > 0) {
    // Rows of one array that the loop cannot leave are either the same row or apart.
    const reach = (Math.abs(strideA) + Math.abs(strideB - strideA)) * trips + Math.abs(gap.offset);
    if (reach + Math.max(a.size, b.size) - Math.abs(strideA) > symbolic.reduce(gcd, 0)) {
      return undefined;
    }
  }
  if (strideA === strideB) {
    if (strideA === 0) return overlaps(gap.offset, gap.offset) ? BOTH_WAYS : {};
    const ends = [1 - b.size - gap.offset, a.size - 1 - gap.offset].map((bytes) => bytes / strideA);
    return between(
      Math.max(Math.ceil(Math.min(...ends)), 1 - trips),
      Math.min(Math.floor(Math.max(...ends)), trips - 1),
    );
  }
  const meets = (...corners: [number, number][]): boolean => {
    const gaps = corners.map(([i, j]) => gap.offset + strideB * j - strideA * i);
    return overlaps(Math.min(...gaps), Math.max(...gaps));
  };
  const last = trips - 1;
  return {
    forward: meets([0, 0], [0, last], [last, last]) ? 0 : undefined,
    backward: last > 0 && meets([1, 0], [last, 0], [last, last - 1]) ? 1 : undefined,
  };
}

/** `gap` as `steps * stride + rest` with constant parts and the smallest `rest`. */
export function splitByStride(
  gap: Polynomial,
  stride: Polynomial,
): { steps: number; rest: number } | undefined {
  const lead = (polynomial: Polynomial): number =>
    stride.constant === undefined
      ? (polynomial.terms.find((term) => term.atoms.length > 0)?.coefficient ?? 0)
      : polynomial.offset;
  const steps = Math.round(lead(gap) / lead(stride));
  const rest = gap.minus(stride.times(steps)).constant;
  return rest === undefined ? undefined : { steps, rest };
}

/** From the range of `b`'s iteration minus `a`'s. */
function between(low: number, high: number): Dependence {
  if (low > high) return {};
  return {
    forward: high >= 0 ? Math.max(low, 0) : undefined,
    backward: low < 0 ? Math.max(-high, 1) : undefined,
  };
}

function endsBefore(a: Affine, size: number, b: Affine, count: Polynomial): boolean {
  const [strideA, strideB] = [a.stride.constant, b.stride.constant];
  if (strideA === undefined || strideB === undefined) return false;
  const last = count.minus(1);
  const end = a.start.plus(last.times(Math.max(strideA, 0))).plus(size);
  const room = b.start.plus(last.times(Math.min(strideB, 0))).minus(end);
  if (room.constant !== undefined) return room.constant >= 0;
  // The trip count is at least 1, so a positive multiple of it is room too.
  const split = count.constant === undefined ? splitByStride(room, last) : undefined;
  return split !== undefined && split.steps >= 0 && split.rest >= 0;
}
