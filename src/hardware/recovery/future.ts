/**
 * The future file (Smith and Pleszkun, section VI). Instructions work on a second register file, and a
 * reorder buffer updates the architectural one in order. At an exception, the destinations in the
 * buffer are copied back to the future file, one entry a cycle.
 */
import type { Datapath, InFlight, Mechanism, Recovery } from '../../sim/mechanism.ts';
import { bufferBytes, commitTo, entriesOf, ON_THE_CORE, REGISTER_FILE_BYTES } from './common.ts';

class FutureFile implements Recovery {
  readonly commits = true;
  private readonly architectural: Int32Array;
  private readonly future: Int32Array;

  constructor(
    private readonly datapath: Datapath,
    private readonly entries: number,
  ) {
    this.architectural = datapath.registers;
    this.future = datapath.registers.slice();
  }

  reload(): void {
    this.future.set(this.architectural);
  }

  admits(inFlight: number): boolean {
    return inFlight < this.entries;
  }

  read(register: number): number {
    return this.future[register];
  }

  write(instruction: InFlight): void {
    instruction.writeTo(this.future);
  }

  retire(instruction: InFlight): void {
    commitTo(this.architectural, instruction);
  }

  recover(): { cycles: number } {
    const writers = this.datapath.inFlight().filter(({ targets }) => targets.length > 0);
    for (const { targets } of writers)
      for (const register of targets) this.future[register] = this.architectural[register];
    return { cycles: writers.length };
  }
}

export const future: Mechanism = {
  ...ON_THE_CORE,
  name: 'future',
  summary: 'works on a second register file, and updates the first in order',
  keepsState: true,
  bufferBytes: (target) => bufferBytes(target) + REGISTER_FILE_BYTES,
  join: ({ target }) => ({ recovery: (datapath) => new FutureFile(datapath, entriesOf(target)) }),
};
