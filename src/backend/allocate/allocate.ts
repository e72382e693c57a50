/**
 * Register allocation: coalesce, then assign and spill in rounds until everything has a place.
 * Afterwards every operand is a physical register, except that a virtual register in a `copy`
 * names a spill slot. A region's inputs keep their places until it ends (see `intervals.ts`).
 */

import { cutCycles } from '../barriers/boundaries.ts';
import { cutAtUpdates, findHolds } from '../barriers/holds.ts';
import { InputGuard } from '../barriers/input-guard.ts';
import { chooseLatches, describeLatches, type LatchUse } from '../barriers/latches.ts';
import type { MachineFunction } from '../machine-ir.ts';
import { renameRegisters, virtualOf } from '../machine-ir.ts';
import type { Register, RegisterFile, RegisterKind } from '../registers.ts';
import { assignRegisters } from './assign.ts';
import { coalesce } from './coalesce.ts';
import { liveIntervals } from './intervals.ts';
import type { Range } from './ranges.ts';
import { Spiller } from './spill.ts';

/** Pieces can evict other values, which split in turn. This bounds that cascade. */
const SPLITTING_ROUNDS = 3;

interface AllocateOptions {
  /** Under `--scope program`: keeps the inputs of the regions between barriers, where it can. */
  readonly barriers?: boolean;
  readonly latches?: boolean;
}

export function allocateRegisters(
  fn: MachineFunction,
  file: RegisterFile,
  options: AllocateOptions = {},
): LatchUse | undefined {
  coalesce(fn, options.barriers ? new InputGuard(fn) : undefined);
  if (options.barriers) {
    cutCycles(fn);
    cutAtUpdates(fn);
  }
  const spiller = new Spiller(fn);
  for (let round = 0; ; round++) {
    const intervals = liveIntervals(fn);
    const holds = options.barriers ? findHolds(fn) : undefined;
    const latches = options.latches ? chooseLatches(fn, spiller.inMemory) : undefined;
    const ranges = latches
      ? intervals.ranges.map((list, register) => (latches.has(register) ? [] : list))
      : intervals.ranges;
    const { places, unplaced } = assignRegisters(fn, file, ranges, spiller, holds);
    if (unplaced.length > 0) {
      spiller.spill(unplaced, intervals, round < SPLITTING_ROUNDS);
      continue;
    }
    const lifetimes = holds
      ? ranges.map((list, register) => [...list, ...holds[register]])
      : ranges;
    shareSlots(fn, [...spiller.inMemory], lifetimes, places);
    const placeOf = (register: Register): Register =>
      places.get(register) ?? latches?.get(register) ?? register;
    for (const [region, inputs] of intervals.inputs) {
      region.inputs = inputs
        .map((register) => ({ location: placeOf(register), name: virtualOf(fn, register).name }))
        .sort((a, b) => a.location - b.location);
    }
    renameRegisters(fn.blocks, placeOf);
    const inRegisters = (_: unknown, register: Register): boolean =>
      !spiller.inMemory.has(register);
    return latches && describeLatches(fn, intervals.ranges.filter(inRegisters).flat(), latches);
  }
}

/** Spilled values share a slot when one's interval is over before the other's starts. */
function shareSlots(
  fn: MachineFunction,
  spilled: readonly Register[],
  ranges: readonly Range[][],
  places: Map<Register, Register>,
): void {
  const events = spilled
    .filter((register) => ranges[register].length > 0)
    .flatMap((register) => [
      {
        register,
        position: ranges[register].reduce((least, { start }) => Math.min(least, start), Infinity),
      },
      { register, position: ranges[register].reduce((most, { end }) => Math.max(most, end), 0) },
    ])
    .sort((a, b) => a.position - b.position);
  const free = new Map<RegisterKind, Register[]>();
  for (const { register } of events) {
    const { kind } = virtualOf(fn, register);
    const slots = free.get(kind) ?? [];
    free.set(kind, slots);
    if (places.has(register)) slots.push(places.get(register)!);
    else places.set(register, slots.pop() ?? register);
  }
}
