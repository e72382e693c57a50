/** Which instructions can run inside each region, and which outside them all. */

import type { Instruction } from '../../asm/program.ts';
import { resumesFromCounter } from '../../sim/vliw/bundles.ts';
import { reach, type Flow } from './flow.ts';
import { indexOf, labelOf } from './values.ts';

export interface Extent {
  /** The `restart_on`. */
  readonly marker: Instruction;
  /** Where execution goes on after the marker, and after a fault. */
  readonly entry: number;
  readonly restart: number;
  /** From either of those to the markers that end the region, which are included. */
  readonly own: ReadonlySet<number>;
  /** The code of the functions that it calls. */
  readonly called: ReadonlySet<number>;
  readonly all: ReadonlySet<number>;
  readonly counted: boolean;
}

export function isBoundary(flow: Flow, index: number): boolean {
  return ['restart_on', 'restart_off'].includes(flow.mnemonic(index));
}

function endsExtent(flow: Flow, index: number): boolean {
  return (
    isBoundary(flow, index) ||
    (flow.isBarrier(index) && !flow.program.instructions[index + 1]?.joined)
  );
}

/** What can run from `starts` up to the region's end, callees included. */
export function reachWithin(flow: Flow, starts: readonly number[], ends = endsExtent): Set<number> {
  return reach(
    starts.filter((start) => flow.exists(start)),
    (index) => {
      const { next, callee } = flow.nodes[index];
      if (ends(flow, index)) return [];
      return callee === undefined ? next : [callee, ...next];
    },
  );
}

export function regionExtents(flow: Flow): Extent[] {
  return flow.nodes.flatMap(({ instruction: marker }, index) => {
    if (flow.mnemonic(index) !== 'restart_on') return [];
    const [entry, restart] = [index + 1, labelOf(marker)!];
    const own = reach(
      [restart, entry].filter((start) => flow.exists(start)),
      (at) => (endsExtent(flow, at) ? [] : flow.nodes[at].next),
    );
    const callees = [...own].flatMap((at) => flow.nodes[at].callee ?? []);
    const called = reachWithin(flow, callees);
    const all = new Set([...own, ...called]);
    const counted = flow.vliw
      ? resumesFromCounter(flow.program, restart)
      : [...all].some((at) => flow.mnemonic(at) === 'commitbar_loop');
    return { marker, entry, restart, own, called, all, counted };
  });
}

/** A label that nothing leads to is taken for a function that is called through a pointer. */
export function outsideRegions(flow: Flow, extents: readonly Extent[]): Set<number> {
  const { entry, symbols } = flow.program;
  const afterEnds = flow.nodes.flatMap(({ next }, index) =>
    flow.mnemonic(index) !== 'restart_on' && endsExtent(flow, index) ? next : [],
  );
  const starts = [indexOf(entry), ...afterEnds];
  const inside = new Set(extents.flatMap(({ all }) => [...all]));
  const unexplained = [...symbols.values()].map(indexOf).filter((index) => !inside.has(index));
  return reachWithin(flow, [...starts, ...unexplained], isBoundary);
}
