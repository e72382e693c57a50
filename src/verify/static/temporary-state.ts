/**
 * No code relies on vector state that a fault destroys. A fault resets the length and `vm` to their
 * maximum, so those two may be relied on wherever they are provably at the maximum anyway.
 */

import { operandNamed } from '../../machine/instructions/table.ts';
import { lineOf, note, violation, type Violation } from '../violation.ts';
import { isBoundary, type Extent } from './extent.ts';
import { reach, type Flow } from './flow.ts';
import type { Liveness } from './liveness.ts';
import {
  DEFAULT_MASK,
  LENGTH,
  locationsOf,
  members,
  nameOf,
  VECTOR_REGISTERS,
  type Locations,
} from './locations.ts';

export function usesVectorUnit(flow: Flow, index: number): boolean {
  const { pipe } = flow.nodes[index].instruction.definition;
  return pipe !== 'scalar' && pipe !== 'marker';
}

export class TemporaryState {
  /** For the length and `vm`, the instructions before which it may be below its maximum. */
  private readonly lowered: ReadonlyMap<Locations, ReadonlySet<number>>;

  constructor(
    private readonly flow: Flow,
    private readonly liveness: Liveness,
    private readonly vectorLength: number,
  ) {
    this.lowered = new Map([LENGTH, DEFAULT_MASK].map((each) => [each, this.loweredAt(each)]));
  }

  /** What a restart of this region reads without having made or declared it. */
  checkRestart({ marker, restart }: Extent): Violation[] {
    const declared = locationsOf(marker.declared ?? []);
    const where = note(marker, 'the region starts here');
    return this.lostReads(restart, ~declared).map(([location, reader]) => {
      const advice = this.lowered.has(location)
        ? 'resets it to its maximum; set it again'
        : 'destroys it; declare it in restart_on, or make it again';
      const message = `${nameOf(location)} is read here, but a fault in the region of ${lineOf(marker)} ${advice} after the restart label`;
      return violation('static', this.flow.nodes[reader].instruction, message, where);
    });
  }

  /** Vector work, and live vector state, where no restart can make up for a fault. */
  checkOutside(outside: ReadonlySet<number>): Violation[] {
    const { flow } = this;
    const violations: Violation[] = [];
    // One report stands for a whole run of unprotected code.
    const strays = [...outside].filter((index) => usesVectorUnit(flow, index));
    const downstream = reach(
      strays.flatMap((index) => flow.nodes[index].next),
      (index) => (isBoundary(flow, index) ? [] : flow.nodes[index].next),
    );
    const first = strays.filter((index, k) => k === 0 || !downstream.has(index));
    for (const index of first) {
      const message =
        'this vector instruction can run outside any region, where nothing repeats it';
      violations.push(violation('static', flow.nodes[index].instruction, message));
    }

    for (const index of flow.nodes.keys()) {
      const { instruction, writes, next } = flow.nodes[index];
      const ends = flow.mnemonic(index) === 'restart_off';
      if (!ends && !(outside.has(index) && writes & LENGTH)) continue;
      const exposed = ends ? VECTOR_REGISTERS | LENGTH : LENGTH;
      for (const [location, reader] of next.flatMap((at) => this.lostReads(at, exposed))) {
        if (this.lowered.get(location)?.has(index + 1) === false) continue;
        const message = `${nameOf(location)} is read here, but has been outside any region since ${lineOf(instruction)}, where a fault destroys it`;
        const since = note(instruction, 'it is unprotected from here');
        violations.push(violation('static', flow.nodes[reader].instruction, message, since));
      }
    }
    return violations;
  }

  /** For each location among `exposed`, the first read that a fault at `start` would change. */
  private lostReads(start: number, exposed: Locations): [Locations, number][] {
    const live = this.liveness.at(start) & exposed & (VECTOR_REGISTERS | LENGTH);
    return [...members(live)].flatMap((location): [Locations, number][] => {
      const lowered = this.lowered.get(location);
      if (lowered?.size === 0) return [];
      const readers = this.liveness.readers(start, location);
      const reader = readers.find((index) => lowered?.has(index) ?? true);
      return reader === undefined ? [] : [[location, reader]];
    });
  }

  private loweredAt(location: Locations): Set<number> {
    const { flow } = this;
    const writes = (index: number): boolean => (flow.nodes[index].writes & location) !== 0n;
    const lowering = [...flow.nodes.keys()].filter((at) => writes(at) && !this.setsMaximum(at));
    return reach(
      lowering.flatMap((index) => flow.following(index)),
      (index) => (writes(index) ? [] : flow.following(index)),
    );
  }

  private setsMaximum(index: number): boolean {
    const { instruction, writes } = this.flow.nodes[index];
    if (!(writes & LENGTH)) return instruction.definition.mnemonic === 'cvm';
    const wanted = this.flow.values.constantBefore(index, operandNamed(instruction, 'rs')!);
    return wanted !== undefined && wanted >>> 0 >= this.vectorLength;
  }
}
