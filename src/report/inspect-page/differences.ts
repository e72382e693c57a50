/**
 * The difference between two lists of distinct keys. Since no key repeats, the longest common
 * subsequence is a longest increasing one, which takes n log n time however much has changed.
 */

/** For each key of `after` that stays, its index in `before`. */
export function keptKeys(before: readonly string[], after: readonly string[]): Map<number, number> {
  const earlier = new Map(before.map((key, index) => [key, index]));
  const origins = after.map((key) => earlier.get(key) ?? -1);
  /** `tails[n]` ends the best run of n + 1 keys, and `links` lead back along each run. */
  const tails: number[] = [];
  const links = new Map<number, number | undefined>();
  origins.forEach((origin, index) => {
    if (origin < 0) return;
    let [low, high] = [0, tails.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (origins[tails[middle]] < origin) low = middle + 1;
      else high = middle;
    }
    links.set(index, tails[low - 1]);
    tails[low] = index;
  });
  const kept = new Map<number, number>();
  for (let at = tails.at(-1); at !== undefined; at = links.get(at)) kept.set(at, origins[at]);
  return kept;
}
