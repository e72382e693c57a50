/**
 * The reorder buffer with bypass paths (Smith and Pleszkun, section IV-D): an operand comes from the
 * newest entry that holds it.
 */
import type { Mechanism } from '../../sim/mechanism.ts';
import { bufferBytes, entriesOf, ON_THE_CORE } from './common.ts';
import { ReorderBuffer } from './reorder.ts';

export class BypassedBuffer extends ReorderBuffer {
  read(register: number): number {
    const entry = this.newest[register];
    return entry === undefined ? this.registers[register] : entry.result(register);
  }
}

export const reorderBypass: Mechanism = {
  ...ON_THE_CORE,
  name: 'reorder-bypass',
  summary: 'keeps results in a reorder buffer, and reads operands from it',
  keepsState: true,
  bufferBytes,
  join: ({ target }) => ({
    recovery: (datapath) => new BypassedBuffer(datapath, entriesOf(target)),
  }),
};
