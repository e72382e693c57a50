/**
 * The machine IR: target instructions over registers, no longer in SSA form. Every register that an
 * instruction touches is in `defs`, `uses` or `clobbers`, so the passes over it know few opcodes.
 *
 * A spilled value stays in the code as a virtual register that lives in memory and that only `copy`
 * instructions touch. Liveness, region inputs and the checker so treat slots and registers alike.
 */

import type { Boundary } from '../../passes/program/boundary.ts';
import type { IrFunction, MemoryInstruction, Origin } from '../ir/ir.ts';
import type { Region } from '../ir/region.ts';
import { INSTRUCTIONS, type InstructionDefinition } from '../machine/instructions/table.ts';
import { FIRST_VIRTUAL, type Register, type RegisterKind } from './registers.ts';

/** Something in the stack frame. Its offset from $sp is known only after allocation. */
export interface FrameObject {
  readonly size: number;
  readonly align: number;
  offset: number;
}

/** `vliw/modulo/pipeline.ts` adds a field for software-pipelined loops. */
export interface MachineInstruction {
  /**
   * A mnemonic; `table` or `pipeline`, which last until emission; or one of `copy`, `li.float` and
   * `return`, which `expand.ts` replaces.
   */
  opcode: string;
  defs: Register[];
  uses: Register[];
  readonly origin: Origin;
  /** Destroyed, as by a call. */
  readonly clobbers?: readonly Register[];
  /**
   * The operands as written: `%d0` is the first def, `%u1` the second use, `%h1` the high
   * half of that use, and `%i` the symbol and immediate. The default is the defs, the uses, `%i`.
   */
  readonly syntax?: string;
  immediate?: number;
  readonly symbol?: string;
  /** The immediate counts from this object, and one of the uses is $sp. */
  readonly frame?: FrameObject;
  /** What a `copy` moves. */
  readonly kind?: RegisterKind;
  /** Set when the result depends on no register. Equal keys give equal results. */
  readonly constant?: string;
  /** The words of an `li.float`, low first. */
  readonly words?: readonly number[];
  /** On a terminator. A conditional branch goes to the first when taken. */
  targets?: MachineBlock[];
  /** On `restart_on`. */
  readonly region?: MachineRegion;
  /** The IR access that a load or store was selected from. */
  readonly source?: MemoryInstruction;
  /** The access happens only if its last use is not 0. */
  readonly predicated?: boolean;

  /** Under `--scope program`, why it is the last instruction of its region. */
  barrier?: Boundary;
  comment?: string;
}

export interface MachineRegion {
  readonly region: Region;
  /** Where the values that are live just after the begin are kept. Filled in by the allocator. */
  inputs: { readonly location: Register; readonly name?: string }[];
}

export interface MachineBlock {
  readonly name: string;
  /** The last is a terminator. */
  instructions: MachineInstruction[];
  /** The innermost loop around the block. */
  loop?: MachineLoop;
}

/** The preheader leads only to the header, and every block that an exit leads to has one way in. */
export interface MachineLoop {
  readonly parent?: MachineLoop;
  readonly depth: number;
  readonly header: MachineBlock;
  readonly preheader: MachineBlock;
  /** Those of inner loops included. */
  readonly blocks: ReadonlySet<MachineBlock>;
  readonly innermost: boolean;
  readonly hasCall: boolean;
  /** Whether a region begins or ends in the loop. */
  readonly hasMarker: boolean;
  /** Whether it was unrolled so that no region overwrites a variable that it has read. */
  readonly isLengthened: boolean;
  /** Whether `brlc` closes it. */
  readonly counted: boolean;
}

interface VirtualRegister {
  readonly kind: RegisterKind;
  /** The C variable that it holds. */
  name?: string;
}

export interface MachineFunction {
  readonly source: IrFunction;
  /** The entry comes first. */
  blocks: MachineBlock[];
  readonly virtuals: VirtualRegister[];
  /** The IR's slots. */
  readonly locals: FrameObject[];
  /** Where the arguments that callers pass on the stack begin. */
  readonly incoming: FrameObject;
  /** The most bytes of arguments that a call passes on the stack. */
  outgoingBytes: number;
}

export function newVirtual(fn: MachineFunction, kind: RegisterKind, name?: string): Register {
  return FIRST_VIRTUAL + fn.virtuals.push({ kind, name }) - 1;
}

export function virtualOf(fn: MachineFunction, register: Register): VirtualRegister {
  return fn.virtuals[register - FIRST_VIRTUAL];
}

/** One more than the highest register number in use. */
export function registerCount(fn: MachineFunction): number {
  return FIRST_VIRTUAL + fn.virtuals.length;
}

export function newCopy(
  kind: RegisterKind,
  to: Register,
  from: Register,
  origin: Origin,
): MachineInstruction {
  return { opcode: 'copy', defs: [to], uses: [from], origin, kind };
}

export function isIdleCopy({ opcode, defs, uses }: MachineInstruction): boolean {
  return opcode === 'copy' && defs[0] === uses[0];
}

/** The one real instruction that each of these is timed as. */
const TIMED_AS: Readonly<Record<string, string>> = {
  move: 'addu',
  li: 'addiu',
  table: 'jr',
  pipeline: 'nop',
};

/** Its row of the instruction table. Before `expand.ts` has run, not every instruction has one. */
export function definitionOf({ opcode }: MachineInstruction): InstructionDefinition {
  return INSTRUCTIONS.get(TIMED_AS[opcode] ?? opcode)!;
}

export function isCall({ opcode }: MachineInstruction): boolean {
  return opcode === 'jal' || opcode === 'jalr';
}

export function lastOf(block: MachineBlock): MachineInstruction {
  return block.instructions[block.instructions.length - 1];
}

export function targetsOf(block: MachineBlock): MachineBlock[] {
  return lastOf(block).targets ?? [];
}

export function predecessorsOf(fn: MachineFunction): Map<MachineBlock, MachineBlock[]> {
  const predecessors = new Map<MachineBlock, MachineBlock[]>(fn.blocks.map((b) => [b, []]));
  for (const block of fn.blocks) {
    for (const target of new Set(targetsOf(block))) predecessors.get(target)!.push(block);
  }
  return predecessors;
}

export function renameRegisters(
  blocks: Iterable<MachineBlock>,
  rename: (register: Register) => Register,
): void {
  for (const block of blocks) {
    for (const instruction of block.instructions) {
      instruction.defs = instruction.defs.map(rename);
      instruction.uses = instruction.uses.map(rename);
    }
  }
}

/** The virtual registers whose only definition is a constant, which can be made again anywhere. */
export function constantRegisters(fn: MachineFunction): Map<Register, MachineInstruction> {
  const constants = new Map<Register, MachineInstruction>();
  const defined = new Uint8Array(registerCount(fn));
  for (const block of fn.blocks) {
    for (const instruction of block.instructions) {
      for (const register of instruction.defs) {
        if (register < FIRST_VIRTUAL) continue;
        if (defined[register]) constants.delete(register);
        else if (instruction.constant) constants.set(register, instruction);
        defined[register] = 1;
      }
    }
  }
  return constants;
}

/** A guess at how often the block runs, relative to the entry. */
export function frequencyOf(block: MachineBlock): number {
  return 10 ** Math.min(block.loop?.depth ?? 0, 12);
}

export function fitsSigned16(value: number): boolean {
  return value >= -0x8000 && value <= 0x7fff;
}

export function fitsUnsigned16(value: number): boolean {
  return value >= 0 && value <= 0xffff;
}
