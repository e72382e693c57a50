/** What the engines want to know of a program, worked out once and shared by all its runs. */
import type { Program } from '../../asm/program.ts';
import type { Occupancy } from '../../machine/instructions/definition.ts';
import { operandNamed, registersUsed, type Access } from '../../machine/instructions/table.ts';
import { MASK_REGISTERS, type Register } from '../../machine/registers.ts';
import { PIPES } from '../meter.ts';
import type { ProgramInstruction } from '../result.ts';
import { indexAt } from '../state.ts';
import { meaningOf, type Meaning } from './one-instruction.ts';

export const NOT_VECTOR = -1;

/** Masks and vector registers, numbered together for the timing model. */
const timingNumbers = (registers: readonly Register[]): number[] =>
  registers.flatMap(({ file, number }) =>
    file === 'mask' ? [number] : file === 'vector' ? [MASK_REGISTERS + number] : [],
  );

/** An instruction, in the form in which it is stepped. */
export class Operation {
  readonly run: Meaning;
  readonly operands: readonly number[];
  readonly access: Access | undefined;
  readonly stores: boolean;
  readonly base: number;
  readonly offset: number;
  /** The register that holds the stride or the indices. */
  readonly step: number;
  readonly mask: number;
  /** An index in `PIPES`. */
  readonly pipe: number;
  readonly occupancy: Occupancy;
  readonly sources: readonly number[];
  /** The mask or vector register written, or -1. */
  readonly result: number;

  constructor(readonly instruction: ProgramInstruction) {
    const { definition } = instruction;
    this.run = meaningOf(definition);
    // A fresh list of small integers, so that every meaning sees one kind of array.
    this.operands = Array.from(instruction.operands, (value) => value | 0);
    this.access = definition.access;
    this.stores = definition.access?.direction === 'store';
    const named = (name: string): number => (operandNamed(instruction, name) ?? 0) | 0;
    this.base = named('base');
    this.offset = named('offset');
    this.step = named('stride') + named('vi');
    this.mask = named('vm');
    this.pipe = PIPES.findIndex((pipe) => pipe === definition.pipe);
    this.occupancy = definition.occupancy;
    this.sources = timingNumbers(registersUsed(instruction, 'read'));
    this.result = timingNumbers(registersUsed(instruction, 'write'))[0] ?? -1;
  }
}

/** The index of the instruction that a branch, jump or call names. */
export function targetOf(instruction: ProgramInstruction): number | undefined {
  const label =
    instruction.definition.flow !== 'next' ? operandNamed(instruction, 'label') : undefined;
  return label === undefined ? undefined : indexAt(label);
}

export class DecodedProgram {
  /** The mask and vector registers that the program names: no others are worth damaging. */
  readonly vectorState: readonly Register[];
  /** Whether each instruction is the target of a branch, jump or call. */
  readonly targets: Uint8Array;
  /** Whether each instruction, or the bundle that it starts, has been stepped in any run. */
  readonly hasRun: Uint8Array;
  readonly hasBarriers: boolean;
  readonly usesVectorUnit: boolean;
  /** If not, `vm` is always all ones. */
  readonly writesVm: boolean;
  private readonly operations: (Operation | undefined)[];

  constructor(readonly program: Program) {
    const { instructions } = program;
    this.operations = new Array<undefined>(instructions.length).fill(undefined);
    this.targets = new Uint8Array(instructions.length);
    this.hasRun = new Uint8Array(instructions.length);
    this.hasBarriers = instructions.some(({ barrier }) => barrier);
    this.usesVectorUnit = instructions.some(
      ({ definition }) => definition.vector || definition.mnemonic === 'commitbar_loop',
    );
    this.writesVm = instructions.some(
      (instruction) => instruction.definition.vector && operandNamed(instruction, 'md') === 0,
    );
    const named = new Map<number, Register>();
    for (const instruction of instructions) {
      const target = targetOf(instruction);
      if (target !== undefined) this.targets[target] = 1;
      if (!instruction.definition.vector) continue;
      for (const register of [
        ...registersUsed(instruction, 'read'),
        ...registersUsed(instruction, 'write'),
      ])
        for (const number of timingNumbers([register])) named.set(number, register);
    }
    this.vectorState = [...named.values()];
  }

  at(index: number): Operation {
    this.hasRun[index] = 1;
    return (this.operations[index] ??= new Operation(this.program.instructions[index]));
  }
}

const decoded = new WeakMap<Program, DecodedProgram>();

export function decode(program: Program): DecodedProgram {
  let result = decoded.get(program);
  if (!result) decoded.set(program, (result = new DecodedProgram(program)));
  return result;
}
