/** Which physical registers hold some region's input, and where, as the allocator hands them out. */

import { insertAll, overlap, type Range } from '../allocate/ranges.ts';
import type { MachineFunction } from '../machine-ir.ts';
import { CALLEE_SAVED, FIRST_VIRTUAL, type Register } from '../registers.ts';

export class HeldPlaces {
  private readonly held: Range[][];
  private readonly usedInLoops = new Set<Register>();

  /** `occupied` gives, by place, the live ranges that are in it now. */
  constructor(
    fn: MachineFunction,
    private readonly ranges: readonly Range[][],
    private readonly holds: readonly Range[][],
    private readonly occupied: readonly Range[][],
  ) {
    this.held = holds.slice(0, FIRST_VIRTUAL).map((fixed) => [...fixed]);
    for (const { instructions, loop } of fn.blocks)
      for (const { defs, uses } of loop ? instructions : [])
        for (const register of [...defs, ...uses]) this.usedInLoops.add(register);
  }

  /** Outside loops, no hold is worth saving and restoring one more register. */
  suits(register: Register, place: Register): boolean {
    const isCostly = CALLEE_SAVED.has(place) && this.occupied[place].length === 0;
    return (
      (!isCostly || this.usedInLoops.has(register)) &&
      !overlap(this.ranges[register], this.held[place]) &&
      !overlap(this.holds[register], this.occupied[place])
    );
  }

  add(register: Register, place: Register): void {
    const held = this.held[place];
    insertAll(
      held,
      this.holds[register].filter((range) => !overlap([range], held)),
    );
  }
}
