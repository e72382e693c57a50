/**
 * The reorder buffer (Smith and Pleszkun, section IV). A result waits in its instruction's entry, and
 * reaches the register file when that is the oldest. Until then nothing can read it. The file is
 * always precise, so recovery only empties the buffer.
 */
import type { Datapath, InFlight, Mechanism, Recovery } from '../../sim/mechanism.ts';
import { bufferBytes, commitTo, entriesOf, ON_THE_CORE } from './common.ts';

export abstract class ReorderBuffer implements Recovery {
  readonly commits = true;
  protected readonly registers: Int32Array;
  /** By register: the entry that holds a newer value than the file does. */
  protected readonly newest: (InFlight | undefined)[];

  constructor(
    datapath: Datapath,
    private readonly entries: number,
  ) {
    this.registers = datapath.registers;
    this.newest = Array.from(this.registers, () => undefined);
  }

  abstract read(register: number): number;

  admits(inFlight: number): boolean {
    return inFlight < this.entries;
  }

  write(instruction: InFlight): void {
    const { targets } = instruction;
    for (let i = 0; i < targets.length; i++)
      if (instruction.isNewest(targets[i])) this.newest[targets[i]] = instruction;
  }

  retire(instruction: InFlight): void {
    const { targets } = instruction;
    commitTo(this.registers, instruction);
    for (let i = 0; i < targets.length; i++)
      if (this.newest[targets[i]] === instruction) this.newest[targets[i]] = undefined;
  }

  recover(): { cycles: number } {
    this.newest.fill(undefined);
    return { cycles: 0 };
  }
}

class PlainBuffer extends ReorderBuffer {
  read(register: number): number {
    return this.registers[register];
  }

  holder(register: number): InFlight | undefined {
    return this.newest[register];
  }
}

export const reorder: Mechanism = {
  ...ON_THE_CORE,
  name: 'reorder',
  summary: 'keeps results in a reorder buffer, where they cannot be read until they commit',
  keepsState: true,
  bufferBytes,
  join: ({ target }) => ({ recovery: (datapath) => new PlainBuffer(datapath, entriesOf(target)) }),
};
