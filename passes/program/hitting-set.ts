/**
 * A light set that meets each of some sets. The lightest is NP-hard to find, so this takes whatever
 * meets the most for its weight, and then drops the members that later ones made needless.
 */

/** Among equals, the member listed first is preferred. Gives each member with the sets that it meets. */
export function hittingSet<T>(
  sets: readonly (readonly T[])[],
  weightOf: (member: T) => number,
): Map<T, number[]> {
  const meets = new Map<T, number[]>();
  sets.forEach((set, index) => {
    for (const member of set) {
      if (!meets.has(member)) meets.set(member, []);
      meets.get(member)!.push(index);
    }
  });
  const timesMet = new Int32Array(sets.length);
  const gainOf = (member: T): number =>
    meets.get(member)!.reduce((count, index) => count + Number(timesMet[index] === 0), 0);

  const chosen = new Map<T, number[]>();
  for (let candidates = [...meets.keys()]; candidates.length > 0;) {
    const ranked = candidates
      .map((member) => ({ member, gain: gainOf(member), weight: weightOf(member) }))
      .filter(({ gain }) => gain > 0)
      .sort((a, b) => b.gain / b.weight - a.gain / a.weight);
    // A member whose gain has just changed waits for the next ranking.
    for (const { member, gain } of ranked) {
      if (gainOf(member) !== gain) continue;
      chosen.set(member, meets.get(member)!);
      for (const index of meets.get(member)!) timesMet[index]++;
    }
    candidates = ranked.map(({ member }) => member);
  }

  for (const [member, met] of [...chosen].sort(([a], [b]) => weightOf(b) - weightOf(a))) {
    if (met.some((index) => timesMet[index] === 1)) continue;
    chosen.delete(member);
    for (const index of met) timesMet[index]--;
  }
  return chosen;
}
