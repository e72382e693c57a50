/** Sets of half-open ranges of code positions, kept sorted and disjoint. */

import type { Register } from '../registers.ts';

export interface Range {
  start: number;
  end: number;
  /** The register that is live here. */
  readonly owner: Register;
}

/** The index of the first range that ends after `position`. */
function search(ranges: readonly Range[], position: number): number {
  let [low, high] = [0, ranges.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (ranges[middle].end > position) high = middle;
    else low = middle + 1;
  }
  return low;
}

export function covers(ranges: readonly Range[], position: number): boolean {
  const index = search(ranges, position);
  return index < ranges.length && ranges[index].start <= position;
}

export function overlap(a: readonly Range[], b: readonly Range[]): boolean {
  return a.length <= b.length ? someOverlap(a, b, () => true) : someOverlap(b, a, () => true);
}

/** Offers `stop` each range of `others` that overlaps one of `ranges`, until it returns true. */
export function someOverlap(
  ranges: readonly Range[],
  others: readonly Range[],
  stop: (other: Range) => boolean,
): boolean {
  for (const { start, end } of ranges) {
    for (let k = search(others, start); k < others.length && others[k].start < end; k++) {
      if (stop(others[k])) return true;
    }
  }
  return false;
}

/** Adds ranges that overlap none of `into`. */
export function insertAll(into: Range[], ranges: readonly Range[]): void {
  for (const range of ranges) into.splice(search(into, range.start), 0, range);
}

export function removeAll(from: Range[], ranges: readonly Range[]): void {
  for (const range of ranges) from.splice(search(from, range.start), 1);
}

/** Sorts ranges, and joins those that touch or overlap. */
export function normalize(ranges: Range[]): Range[] {
  const joined: Range[] = [];
  for (const range of ranges.sort((a, b) => a.start - b.start)) {
    const previous = joined.at(-1);
    if (previous && range.start <= previous.end) previous.end = Math.max(previous.end, range.end);
    else joined.push(range);
  }
  return joined;
}
