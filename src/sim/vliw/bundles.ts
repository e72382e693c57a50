/** A program's bundles, in the form in which they are stepped and translated, decoded as they are reached. */
import { bundleEnd, type Program } from '../../asm/program.ts';
import { operandNamed, type Access, type Instruction } from '../../machine/instructions/table.ts';
import type { SlotKind, Vliw } from '../../machine/machine.ts';
import { latencyOf, slotOf } from '../../machine/vliw.ts';
import { targetOf } from '../engine/decode.ts';
import type { ProgramInstruction } from '../result.ts';
import { deferredMeaningOf, targetsOf, type DeferredMeaning } from './meaning.ts';
import { generalPlace, type Target } from './results.ts';

export const NO_PREDICATE = -1;
const SLOT_ORDER: readonly SlotKind[] = ['arithmetic', 'load', 'store'];

export class Operation {
  readonly run: DeferredMeaning;
  /** General registers and ALU inputs by their place in `State.general`. */
  readonly operands: readonly number[];
  readonly targets: readonly Target[];
  readonly latency: number;
  readonly slot: SlotKind;
  /** Absent from a prefetch, which has only an address. */
  readonly access: Access | undefined;
  readonly base: number;
  readonly offset: number;
  readonly predicate: number;

  constructor(
    readonly instruction: ProgramInstruction,
    vliw: Vliw,
  ) {
    const { definition, operands } = instruction;
    this.run = deferredMeaningOf(definition);
    this.operands = definition.operands.map(({ kind }, index) =>
      kind === 'general' ? generalPlace(operands[index]) : operands[index] | 0,
    );
    this.targets = targetsOf(instruction);
    this.latency = latencyOf(definition, vliw);
    this.slot = slotOf(definition);
    this.access = definition.access;
    this.base = generalPlace(operandNamed(instruction, 'base') ?? 0);
    this.offset = (operandNamed(instruction, 'offset') ?? 0) | 0;
    this.predicate = instruction.predicate ?? NO_PREDICATE;
  }
}

export class Bundle {
  /** The index of the next bundle. */
  readonly end: number;
  /** As written. */
  readonly instructions: readonly ProgramInstruction[];
  readonly arithmetic: readonly Operation[];
  /** The loads come first, since they see memory as it was before the bundle's stores. */
  readonly memory: readonly Operation[];
  readonly loads: number;
  /** The branch, jump or call. */
  readonly control: ProgramInstruction | undefined;
  /** The operation that makes this bundle the last of its region. */
  readonly barrier: ProgramInstruction | undefined;
  /** A `restart_on` or a `restart_off`, which has a bundle to itself. */
  readonly marker: ProgramInstruction | undefined;
  readonly decrements: boolean;
  readonly setsCounter: boolean;

  constructor(
    { instructions }: Program,
    readonly start: number,
    vliw: Vliw,
  ) {
    this.end = bundleEnd(instructions, start);
    this.instructions = instructions.slice(start, this.end);
    const operations = this.instructions
      .filter(({ definition }) => definition.mnemonic !== 'nop')
      .map((instruction) => new Operation(instruction, vliw));
    const [arithmetic, loads, stores] = SLOT_ORDER.map((kind) =>
      operations.filter(({ slot }) => slot === kind),
    );
    this.arithmetic = arithmetic;
    this.memory = [...loads, ...stores];
    this.loads = loads.length;
    this.control = this.instructions.find(({ definition }) => definition.flow !== 'next');
    this.barrier = this.instructions.find(({ barrier }) => barrier);
    this.marker = this.instructions.find(({ definition }) =>
      definition.mnemonic.startsWith('restart_'),
    );
    this.decrements = this.instructions.some(decrementsCounter);
    this.setsCounter = this.instructions.some(({ definition }) => definition.mnemonic === 'mtlc');
  }

  /** Whether going round this bundle alone could never change anything. */
  get onlyJumps(): boolean {
    return this.instructions.length === 1 && this.control !== undefined && !this.decrements;
  }
}

export function decrementsCounter({ definition }: Instruction): boolean {
  return definition.mnemonic === 'brlc' || definition.mnemonic === 'declc';
}

/** Whether code from `start` reads `lc` before setting it, and so goes on from the iterations left. */
export function resumesFromCounter({ instructions }: Program, start: number): boolean {
  const reached = new Set([start]);
  for (const index of reached) {
    if (index < 0 || index >= instructions.length) continue;
    const end = bundleEnd(instructions, index);
    const bundle = instructions.slice(index, end);
    const definitions = bundle.map(({ definition }) => definition);
    if (definitions.some(({ reads }) => reads.includes('counter'))) return true;
    if (definitions.some(({ mnemonic }) => mnemonic === 'mtlc' || mnemonic === 'restart_off'))
      continue;
    for (const target of bundle.map(targetOf)) if (target !== undefined) reached.add(target);
    if (!definitions.some(({ flow }) => flow.endsWith('jump') || flow === 'stop')) reached.add(end);
  }
  return false;
}

export class Bundles {
  private readonly bundles: (Bundle | undefined)[];

  constructor(
    readonly program: Program,
    readonly vliw: Vliw,
  ) {
    this.bundles = new Array<undefined>(program.instructions.length).fill(undefined);
  }

  at(index: number): Bundle {
    return (this.bundles[index] ??= new Bundle(this.program, index, this.vliw));
  }
}
