/** The dependence between two accesses in the inner loop of a two-deep nest, loop by loop. */

import { splitByStride, type Assumption } from './dependence.ts';
import type { Nest, Pattern } from './nest.ts';
import { isFixedIn, Polynomial } from './polynomial.ts';

/** `b`'s iteration minus `a`'s where they meet; a missing distance can be anything. */
export interface DistanceVector {
  readonly meets: boolean;
  readonly outer?: number;
  readonly inner?: number;
  readonly assumes?: Assumption;
}

/** Undefined unless both walk one array in the same way, as neighbours in a grid do. */
export function distanceVector(nest: Nest, a: Pattern, b: Pattern): DistanceVector | undefined {
  const { loops, size } = a;
  if (loops.length !== 2 || loops[0] !== b.loops[0] || a.indexed || b.indexed) return undefined;
  const gap = b.regular.minus(a.regular);
  if (size !== b.size || !isFixedIn(nest.root, gap)) return undefined;

  const strides = loops.map((loop) => a.regular.strideIn(loop)!);
  const [innerBytes, outerBytes] = strides.map(({ constant }) => Math.abs(constant ?? Infinity));
  const columns = innerBytes <= outerBytes ? 0 : 1;
  const [step, row] = [strides[columns].constant, strides[1 - columns]];
  const split = row.constant === 0 ? undefined : splitByStride(gap, row);
  const count = nest.trips(loops[columns])?.exact;
  if (step === undefined || !split || split.rest % size !== 0) return undefined;
  if (step !== 0 && (!count || !isFixedIn(nest.root, count))) return undefined;

  // The distances are unique if walking along a row never reaches the next one.
  const travel = step === 0 ? Polynomial.of(0) : count!.minus(1).times(Math.abs(step));
  const bytes = travel.plus(Math.abs(split.rest) + size);
  const spare = (row.constant === undefined ? row : Polynomial.of(Math.abs(row.constant))).minus(
    bytes,
  );
  if (spare.constant !== undefined && spare.constant < 0) return undefined;
  const assumes = spare.constant === undefined ? { stride: row, bytes } : undefined;

  if (step === 0 ? split.rest !== 0 : split.rest % step !== 0) return { meets: false, assumes };
  const along = step === 0 ? undefined : -split.rest / step;
  const [inner, outer] = columns === 0 ? [along, -split.steps] : [-split.steps, along];
  return { meets: true, inner, outer, assumes };
}
