/**
 * Tells the coalescer when sharing a register would make a lengthened loop overwrite an input. A
 * variable that only some iterations change then costs one copy a region, where it would cost barriers.
 */

import { covers, normalize, type Range } from '../allocate/ranges.ts';
import type { MachineFunction } from '../machine-ir.ts';
import type { Register } from '../registers.ts';
import { findHolds } from './holds.ts';

interface Write {
  readonly position: number;
  /** What a copy reads. Once that is the same register, the copy writes nothing. */
  readonly source?: Register;
}

export class InputGuard {
  private readonly holds: Range[][];
  private readonly writes = new Map<Register, Write[]>();

  constructor(fn: MachineFunction) {
    this.holds = findHolds(fn);
    let position = -1;
    for (const { instructions, loop } of fn.blocks) {
      for (const { opcode, defs, uses } of instructions) {
        position += 2;
        const write = { position, source: opcode === 'copy' ? uses[0] : undefined };
        for (const register of loop?.isLengthened ? defs : [])
          this.writes.set(register, [...(this.writes.get(register) ?? []), write]);
      }
    }
  }

  wouldClobber(a: Register, b: Register, leaderOf: (register: Register) => Register): boolean {
    const clobbers = (writer: Register, input: Register): boolean =>
      (this.writes.get(writer) ?? []).some(
        ({ position, source }) =>
          covers(this.holds[input], position) &&
          (source === undefined || ![a, b].includes(leaderOf(source))),
      );
    return clobbers(a, b) || clobbers(b, a);
  }

  merge(into: Register, from: Register): void {
    const writes = [into, from].flatMap((register) => this.writes.get(register) ?? []);
    if (writes.length === 0) return;
    this.writes.set(into, writes);
    this.holds[into] = normalize([...this.holds[into], ...this.holds[from]]);
  }
}
