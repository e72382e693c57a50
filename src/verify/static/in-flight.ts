/** What can happen on a VLIW machine between an operation's issue and the landing of its results. */

import { bundleEnd, type Instruction, type Program } from '../../asm/program.ts';
import { isConditionalMove } from '../../machine/vliw.ts';
import type { Effects, Locations } from './locations.ts';

/** As much of a `Flow` as there is while it is being made, which already needs `overlapOf`. */
interface Operations {
  readonly program: Program;
  readonly nodes: readonly (Effects & { readonly instruction: Instruction })[];
  latency(index: number): number;
  following(index: number): readonly number[];
}

/** The operations from `start` to the end of its bundle. */
export function bundleAt({ program }: Operations, start: number): number[] {
  return Array.from(
    { length: bundleEnd(program.instructions, start) - start },
    (_, k) => start + k,
  );
}

/** The starts of the bundles that can issue right after the one that holds `index`. */
function nextBundles(flow: Operations, index: number): readonly number[] {
  return flow.following(bundleEnd(flow.program.instructions, index) - 1);
}

/** The starts of the bundles that can issue from 1 to `cycles` cycles after an operation. */
export function bundlesWithin(flow: Operations, index: number, cycles: number): Set<number> {
  const reached = new Set<number>();
  let front = [index];
  for (let distance = 1; distance <= cycles; distance++) {
    front = [...new Set(front.flatMap((at) => nextBundles(flow, at)))].filter(
      (at) => !reached.has(at),
    );
    for (const start of front) reached.add(start);
  }
  return reached;
}

interface Overlap {
  /** An operation that issues after the write and still reads what was there before it. */
  reader?: number;
  /** An operation that issues after the write, and whose own result lands there first. */
  overtaker?: number;
}

/** How later operations rely on the exact latency of a write to one location. */
export function overlapOf(flow: Operations, writer: number, location: Locations): Overlap {
  const latency = flow.latency(writer);
  const found: Overlap = {};
  // For each bundle, the latest that the old value can last on a path to it.
  let front = new Map([[writer, latency]]);
  for (let distance = 1; distance < latency; distance++) {
    const arrivals = new Map<number, number>();
    for (const [at, lasts] of front)
      for (const start of distance < lasts ? nextBundles(flow, at) : [])
        arrivals.set(start, Math.max(lasts, arrivals.get(start) ?? 0));
    front = arrivals;
    for (const start of front.keys()) {
      for (const index of bundleAt(flow, start)) {
        const { reads, writes, instruction } = flow.nodes[index];
        if (reads & location) found.reader ??= index;
        const lands = distance + flow.latency(index);
        if (!(writes & location) || lands >= latency) continue;
        found.overtaker ??= index;
        if (!isConditionalMove(instruction.definition))
          front.set(start, Math.min(front.get(start)!, lands));
      }
    }
  }
  return found;
}
