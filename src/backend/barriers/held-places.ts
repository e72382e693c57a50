/** Which physical registers hold some region's input, and where, as the allocator hands them out. */

import { insertAll, overlap, someOverlap, type Range } from '../allocate/ranges.ts';
import type { MachineFunction } from '../machine-ir.ts';
import { CALLEE_SAVED, FIRST_VIRTUAL, isVirtual, type Register } from '../registers.ts';

export class HeldPlaces {
  private readonly held: Range[][];
  private readonly usedInLoops = new Set<Register>();
  private readonly usedInLengthened = new Set<Register>();

  /** `occupied` gives, by place, the live ranges that are in it now. */
  constructor(
    fn: MachineFunction,
    private readonly ranges: readonly Range[][],
    private readonly holds: readonly Range[][],
    private readonly occupied: readonly Range[][],
  ) {
    this.held = holds.slice(0, FIRST_VIRTUAL).map((fixed) => [...fixed]);
    for (const { instructions, loop } of fn.blocks) {
      for (const register of loop
        ? instructions.flatMap(({ defs, uses }) => [...defs, ...uses])
        : []) {
        this.usedInLoops.add(register);
        if (loop!.isLengthened) this.usedInLengthened.add(register);
      }
    }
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

  /**
   * For a value of a lengthened loop: the values to evict from a place so that it suits, if they only
   * pass through the loop. Their spill code then runs outside it.
   */
  bystanders(register: Register, place: Register): Set<Register> | undefined {
    if (!this.usedInLengthened.has(register) || overlap(this.ranges[register], this.held[place]))
      return undefined;
    const owners = new Set<Register>();
    const needed = [...this.ranges[register], ...this.holds[register]];
    const stays = someOverlap(needed, this.occupied[place], ({ owner }) => {
      owners.add(owner);
      return !isVirtual(owner) || this.usedInLengthened.has(owner);
    });
    return stays ? undefined : owners;
  }

  add(register: Register, place: Register): void {
    const held = this.held[place];
    insertAll(
      held,
      this.holds[register].filter((range) => !overlap([range], held)),
    );
  }
}
