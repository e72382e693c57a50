/**
 * The stack slots that a region overwrites although a restart needs them. A slot is what a scalar or
 * whole-register access reaches at a fixed distance from `$sp`; arrays are left to the shadow memory.
 */

import { operandNamed } from '../../machine/instructions/table.ts';
import { REGISTER } from '../../machine/registers.ts';
import { isBoundary, reachWithin, type Extent } from './extent.ts';
import type { Flow } from './flow.ts';
import { bundleAt } from './in-flight.ts';
import { STACK_POINTER } from './locations.ts';

interface Slot {
  readonly start: number;
  readonly end: number;
  readonly stores: boolean;
}

interface SlotReport {
  readonly clobbers: readonly { offset: number; store: number; load: number }[];
  /** The loads of slots that every restart writes again first. */
  readonly rebuilt: ReadonlySet<number>;
}

function slotAt(flow: Flow, index: number, vectorLength: number): Slot | undefined {
  const { instruction } = flow.nodes[index];
  const { access } = instruction.definition;
  if (access?.addressing !== 'scalar' && access?.addressing !== 'whole') return undefined;
  const base = operandNamed(instruction, 'base');
  if (base !== REGISTER.sp && base !== REGISTER.at) return undefined;
  const { constant: start, onStack, varies } = flow.values.addressAt(index);
  if (!onStack || varies) return undefined;
  const bytes = access.bytes * (access.addressing === 'whole' ? vectorLength : 1);
  return { start, end: start + bytes, stores: access.direction === 'store' };
}

/** Cuts the frame at the ends of some slots, so that a set of bytes is a few bits. */
function pieces(slots: readonly Slot[]): (slot: Slot) => bigint {
  const cuts = [...new Set(slots.flatMap(({ start, end }) => [start, end]))].sort((a, b) => a - b);
  return ({ start, end, stores }) => {
    let set = 0n;
    for (let k = 0; k + 1 < cuts.length && cuts[k] < end; k++) {
      const counts = stores ? start <= cuts[k] && cuts[k + 1] <= end : start < cuts[k + 1];
      if (counts) set |= 1n << BigInt(k);
    }
    return set;
  };
}

export function checkStackSlots(flow: Flow, extent: Extent, vectorLength: number): SlotReport {
  const slotOf = (index: number): Slot | undefined => slotAt(flow, index, vectorLength);
  const accesses = [...extent.all].filter(slotOf);
  const stores = accesses.filter((index) => slotOf(index)!.stores);
  if (stores.length === 0 || !flow.exists(extent.restart))
    return { clobbers: [], rebuilt: new Set() };
  const piecesOf = pieces(accesses.map((index) => slotOf(index)!));
  const written = new Map(stores.map((index) => [index, piecesOf(slotOf(index)!)]));

  // A store that the region also makes without a fault leaves later code the same value however
  // often it runs. One that only a restart makes does not.
  const normal = reachWithin(flow, [extent.entry]);
  const fixupStores = stores.filter((index) => !normal.has(index));
  const union = (list: number[]): bigint => list.reduce((set, at) => set | written.get(at)!, 0n);
  const neededLater = union(fixupStores);

  // A predicated store may not happen, and the loads of a store's own bundle do not see it.
  const replaced = (store: number): bigint => {
    if (flow.nodes[store].instruction.predicate !== undefined) return 0n;
    const loads = bundleAt(flow, store)
      .map(slotOf)
      .filter((slot) => slot && !slot.stores);
    return loads.reduce((set, slot) => set & ~piecesOf(slot!), -1n);
  };

  const clobbers = new Map<number, SlotReport['clobbers'][number]>();
  const stored = union(stores);
  const rebuilt = new Set(accesses.filter((at) => (piecesOf(slotOf(at)!) & ~stored) === 0n));
  const seen = { inside: new Map<number, bigint>(), after: new Map<number, bigint>() };
  const work: [number, bigint, boolean][] = [[extent.restart, stored, true]];
  for (const [index, arriving, inside] of work) {
    const known = inside ? seen.inside : seen.after;
    let unwritten = arriving & ~(known.get(index) ?? 0n);
    if (unwritten === 0n) continue;
    known.set(index, arriving | (known.get(index) ?? 0n));

    const slot = slotOf(index);
    const touched = slot ? piecesOf(slot) & unwritten : 0n;
    if (slot?.stores) unwritten &= ~(touched & replaced(index));
    else if (touched !== 0n) {
      rebuilt.delete(index);
      const store = (inside ? stores : fixupStores).find((at) => written.get(at)! & touched)!;
      if (!clobbers.has(store))
        clobbers.set(store, { offset: slotOf(store)!.start, store, load: index });
    }

    const { writes, next, callee, transfer } = flow.nodes[index];
    if (writes & STACK_POINTER) continue;
    const stays = inside && !isBoundary(flow, index);
    const followsCalls = stays && (callee !== undefined || transfer === 'return');
    const targets = followsCalls ? flow.following(index).filter((at) => extent.all.has(at)) : next;
    for (const target of targets)
      work.push([target, stays ? unwritten : unwritten & neededLater, stays]);
  }
  return { clobbers: [...clobbers.values()], rebuilt };
}
