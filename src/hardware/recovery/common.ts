/** What the recovery schemes of the pipelined core share. */
import type { Datapath, InFlight, Mechanism, Recovery, Target } from '../../sim/mechanism.ts';
import { numberOf } from '../../sim/parameter.ts';

export const PC_BYTES = 4;
/** 31 general and 32 floating-point registers, hi, lo and the flags. */
export const REGISTER_FILE_BYTES = 4 * (31 + 32 + 3);
/** An entry of a buffer: a double, a destination or a store's address, the PC and flags. */
const ENTRY_BYTES = 8 + 4 + PC_BYTES + 1;

/** Each leaves nothing in flight, so a context switch saves only the registers. */
export const ON_THE_CORE = {
  machines: ['pipelined'],
  savedBytes: () => 0,
} as const satisfies Partial<Mechanism>;

export const entriesOf = (target: Target): number => numberOf(target, 'pipeline.entries');

export const bufferBytes = (target: Target): number => entriesOf(target) * ENTRY_BYTES;

/** The memory pipeline has room for the address and the data of one store that waits. */
export const heldStoreBytes = (target: Target): number =>
  target.parameter('pipeline.stores') === 'pipeline' ? 12 : 0;

/** The refusal of a scheme that lets results into the registers before older ones have finished. */
export function needsNoCommit(target: Target): string | undefined {
  if (target.parameter('pipeline.issue') === 'ruu')
    return 'the register update unit is itself a reorder buffer; use reorder, reorder-bypass or future with it';
  if (target.parameter('pipeline.predictBranches') === true)
    return 'a mispredicted branch is undone when it commits, and this scheme has no commit stage; set pipeline.predictBranches=false';
  return undefined;
}

/** Results go straight to the register file, and nothing can take them back. */
export class Unbuffered implements Recovery {
  protected readonly registers: Int32Array;

  constructor(
    datapath: Datapath,
    readonly ordered?: Recovery['ordered'],
  ) {
    this.registers = datapath.registers;
  }

  read(register: number): number {
    return this.registers[register];
  }

  write(instruction: InFlight): void {
    instruction.writeTo(this.registers);
  }
}

/** What an instruction does as it commits. */
export function commitTo(file: Int32Array, instruction: InFlight): void {
  const { targets } = instruction;
  for (let i = 0; i < targets.length; i++) file[targets[i]] = instruction.result(targets[i]);
}
