/**
 * Gives intervals physical registers, in the order in which they start. One that finds none free
 * evicts lighter intervals, which then try again; what loses every contest is left to be spilled.
 */

import { HeldPlaces } from '../barriers/held-places.ts';
import type { MachineFunction } from '../machine-ir.ts';
import { frequencyOf, isIdleCopy, virtualOf } from '../machine-ir.ts';
import type { Register, RegisterClass, RegisterFile } from '../registers.ts';
import { CLASS_OF, FIRST_VIRTUAL, isVirtual } from '../registers.ts';
import { insertAll, overlap, removeAll, someOverlap, type Range } from './ranges.ts';
import type { Spiller } from './spill.ts';

export interface Assignment {
  readonly places: Map<Register, Register>;
  readonly unplaced: Register[];
}

export function assignRegisters(
  fn: MachineFunction,
  file: RegisterFile,
  ranges: readonly Range[][],
  spiller: Spiller,
  holds?: readonly Range[][],
): Assignment {
  const { weights, partners } = measure(fn, ranges, spiller);
  const occupied = ranges.slice(0, FIRST_VIRTUAL).map((fixed) => [...fixed]);
  const places = new Map<Register, Register>();
  const unplaced: Register[] = [];
  const lastUsed: Partial<Record<RegisterClass, number>> = {};

  const held = holds && new HeldPlaces(fn, ranges, holds, occupied);

  /** With `keepInputs`, only a place in which no region's input would be overwritten. */
  function freePlace(
    register: Register,
    registerClass: RegisterClass,
    keepInputs: boolean,
  ): Register | undefined {
    const candidates = file.allocatable[registerClass];
    const isEmpty = (place: Register): boolean => !overlap(ranges[register], occupied[place]);
    const isFree = (place: Register): boolean =>
      isEmpty(place) && (!keepInputs || held!.suits(register, place));
    for (const partner of partners.get(register) ?? []) {
      const place = places.get(partner) ?? partner;
      // Sparing a copy to or from a fixed register is worth a barrier.
      if (candidates.includes(place) && (isVirtual(partner) ? isFree : isEmpty)(place))
        return place;
    }
    const inTurn = file.inTurn[registerClass];
    const first = (lastUsed[registerClass] ?? -1) + 1;
    for (let k = 0; k < candidates.length; k++) {
      const index = k < inTurn ? (first + k) % inTurn : k;
      if (!isFree(candidates[index])) continue;
      if (index < inTurn) lastUsed[registerClass] = index;
      return candidates[index];
    }
    return undefined;
  }

  /** The place whose heaviest occupant is lightest, if that is lighter than `register`. */
  function cheapestPlace(register: Register, registerClass: RegisterClass): Register | undefined {
    let [best, limit]: [Register | undefined, number] = [undefined, weights[register]];
    for (const place of file.allocatable[registerClass]) {
      let heaviest = 0;
      const tooHeavy = someOverlap(ranges[register], occupied[place], ({ owner }) => {
        heaviest = Math.max(heaviest, weights[owner]);
        return heaviest >= limit;
      });
      if (!tooHeavy) [best, limit] = [place, heaviest];
    }
    return best;
  }

  /** Empties the place whose bystanders are lightest. */
  function clearedPlace(register: Register, registerClass: RegisterClass): Register | undefined {
    let [best, limit, victims]: [Register | undefined, number, Iterable<Register>] = [
      undefined,
      weights[register],
      [],
    ];
    for (const place of file.allocatable[registerClass]) {
      const owners = held!.bystanders(register, place);
      const weight = owners
        ? [...owners].reduce((sum, owner) => sum + weights[owner], 0)
        : Infinity;
      if (weight < limit) [best, limit, victims] = [place, weight, owners!];
    }
    if (best !== undefined) evict(victims, best);
    return best;
  }

  function evict(owners: Iterable<Register>, place: Register): void {
    for (const owner of owners) {
      removeAll(occupied[place], ranges[owner]);
      places.delete(owner);
      work.push(owner);
    }
  }

  const work: Register[] = [];
  for (let register = FIRST_VIRTUAL; register < ranges.length; register++) {
    if (ranges[register].length > 0 && !spiller.inMemory.has(register)) work.push(register);
  }
  work.sort((a, b) => ranges[b][0].start - ranges[a][0].start);

  for (let register = work.pop(); register !== undefined; register = work.pop()) {
    const registerClass = CLASS_OF[virtualOf(fn, register).kind];
    const place =
      (held &&
        (freePlace(register, registerClass, true) ?? clearedPlace(register, registerClass))) ??
      freePlace(register, registerClass, false) ??
      cheapestPlace(register, registerClass);
    if (place === undefined) {
      if (weights[register] === Infinity) {
        throw new Error(
          `${fn.source.name}: too few ${registerClass} registers for one instruction`,
        );
      }
      unplaced.push(register);
      continue;
    }
    const evicted = new Set<Register>();
    someOverlap(ranges[register], occupied[place], ({ owner }) => !evicted.add(owner));
    evict(evicted, place);
    insertAll(occupied[place], ranges[register]);
    places.set(register, place);
    held?.add(register, place);
  }
  return { places, unplaced };
}

/**
 * A weight is what spilling would cost, less for a long interval, whose spilling frees more. The
 * partners of a register are those that it is copied to or from, the most frequent first.
 */
function measure(
  fn: MachineFunction,
  ranges: readonly Range[][],
  spiller: Spiller,
): { weights: Float64Array; partners: Map<Register, Register[]> } {
  const weights = new Float64Array(ranges.length);
  const partners = new Map<Register, Register[]>();
  const pair = (register: Register, partner: Register): void => {
    if (!isVirtual(register)) return;
    if (!partners.has(register)) partners.set(register, []);
    partners.get(register)!.push(partner);
  };
  for (const block of fn.blocks.toSorted((a, b) => frequencyOf(b) - frequencyOf(a))) {
    const frequency = frequencyOf(block);
    for (const instruction of block.instructions) {
      if (isIdleCopy(instruction)) continue;
      const { opcode, defs, uses, constant } = instruction;
      for (const register of uses) weights[register] += frequency;
      for (const register of constant ? [] : defs) weights[register] += frequency;
      if (opcode !== 'copy') continue;
      pair(defs[0], uses[0]);
      pair(uses[0], defs[0]);
    }
  }
  ranges.forEach((list, register) => {
    const length = list.reduce((sum, { start, end }) => sum + end - start, 0);
    const discount = spiller.isConstant(register) ? 0.5 : 1;
    const fixed = !isVirtual(register) || spiller.temporaries.has(register);
    weights[register] = fixed ? Infinity : (discount * weights[register]) / Math.sqrt(length + 16);
  });
  return { weights, partners };
}
