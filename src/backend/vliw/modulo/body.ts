/**
 * One iteration as a graph of operations. Copies are gone: an operand names the operation that
 * made its value, in this iteration or the last, or else a register that the loop does not change.
 */

import type { Origin } from '../../../ir/ir.ts';
import type { Vliw } from '../../../machine/machine.ts';
import { moveOpcode } from '../../expand.ts';
import type { MachineFunction, MachineInstruction } from '../../machine-ir.ts';
import { newVirtual, virtualOf } from '../../machine-ir.ts';
import { isSpecial, isVirtual, ZERO, type Register, type RegisterKind } from '../../registers.ts';
import { latencyFor } from '../target.ts';

export interface Operand {
  producer?: Operation;
  /** How many iterations earlier it was made: 0 or 1. */
  distance: number;
  /** When there is no producer. */
  register: Register;
  /** It reads a stepping pointer at whatever step that has reached, and its offset makes up for it. */
  floats?: boolean;
}

export interface Operation {
  /** Its defs and uses are not those of the finished code. */
  readonly instruction: MachineInstruction;
  /** One for each use. */
  readonly operands: Operand[];
  readonly latency: number;
  /** Of its result, unless it has none or that is hi/lo or fcc. */
  readonly kind?: RegisterKind;
  /** What the first iteration reads in place of this result of an earlier one. */
  initial?: Register;
  /** The registers in which later code expects its last result. */
  readonly liveOuts: Register[];
  /** The operand whose register it updates in place, as a conditional move does. */
  readonly tied?: Operand;
  /** What it adds to its own last result, if it is a pointer that operands float on. */
  step?: number;
}

export interface Body {
  /** In program order. */
  readonly operations: Operation[];
  /** What takes 1 from lc. It is the last of the operations. */
  readonly count: Operation;
  /** These make the constants that were still inside the loop, and go before it. */
  readonly setup: MachineInstruction[];
}

export interface LoopCode {
  /** Without the branch. */
  readonly instructions: readonly MachineInstruction[];
  /** The copies that stand in for phis. */
  readonly backEdge: readonly MachineInstruction[];
  readonly origin: Origin;
  readonly isReadOutside: (register: Register) => boolean;
}

/** Without `inPlace`, a conditional move starts from a copy of what an earlier iteration left. */
export function buildBody(fn: MachineFunction, loop: LoopCode, vliw: Vliw, inPlace: boolean): Body {
  const builder = new BodyBuilder(fn, loop.origin, vliw);
  loop.instructions.forEach((instruction) => builder.add(instruction));
  const atExit = new Map(builder.values);
  loop.backEdge.forEach((instruction) => builder.add(instruction));
  for (const register of builder.values.keys()) {
    if (!isVirtual(register) || !loop.isReadOutside(register)) continue;
    builder.leave(register, atExit.get(register) ?? { distance: 0, register });
  }
  builder.carryValues();
  builder.freeTiedOperands(inPlace);
  const count = builder.operation({ opcode: 'declc', defs: [], uses: [], origin: loop.origin }, []);
  const operations = [...builder.operations, count];
  // Under LEQ a slow step would be in flight when the accesses read the pointer.
  if (vliw.model === 'EQ' || vliw.latency.integer === 1) floatOffsets(operations);
  return { operations, count, setup: builder.setup };
}

class BodyBuilder {
  readonly operations: Operation[] = [];
  readonly setup: MachineInstruction[] = [];
  /** What each register that the loop has written so far holds. */
  readonly values = new Map<Register, Operand>();

  constructor(
    private readonly fn: MachineFunction,
    private readonly origin: Origin,
    private readonly vliw: Vliw,
  ) {}

  add(instruction: MachineInstruction): void {
    const { opcode, defs, uses, constant } = instruction;
    const operands = uses.map((register) => ({
      ...(this.values.get(register) ?? { distance: 0, register }),
    }));
    if (constant) {
      this.values.set(defs[0], { distance: 0, register: this.hoist(instruction) });
    } else if (opcode === 'copy') {
      this.values.set(defs[0], operands[0]);
    } else {
      const producer = this.operation(instruction, operands);
      this.operations.push(producer);
      for (const register of defs) this.values.set(register, { producer, distance: 0, register });
    }
  }

  operation(instruction: MachineInstruction, operands: Operand[]): Operation {
    const [def] = instruction.defs;
    return {
      instruction,
      operands,
      latency: latencyFor(instruction, this.vliw),
      kind: def === undefined || isSpecial(def) ? undefined : virtualOf(this.fn, def).kind,
      liveOuts: [],
      tied: operands[instruction.uses.indexOf(def)],
    };
  }

  leave(register: Register, value: Operand): void {
    (value.producer ?? this.move(register, value)).liveOuts.push(register);
  }

  /** Points each operand that reads a phi at the operation that feeds it, which feeds no other. */
  carryValues(): void {
    const carriers = new Map<Register, Operation>();
    for (const { operands } of this.operations) {
      for (const operand of operands) {
        const { register, producer } = operand;
        const next = this.values.get(register);
        if (producer || !next) continue;
        if (!carriers.has(register)) {
          const free = next.producer && next.producer.initial === undefined;
          const carrier = free ? next.producer! : this.move(register, next);
          carrier.initial = register;
          carriers.set(register, carrier);
        }
        Object.assign(operand, { producer: carriers.get(register), distance: 1 });
      }
    }
  }

  /** Gives an operation a copy to update wherever the value itself must survive. */
  freeTiedOperands(inPlace: boolean): void {
    const updating = this.operations.filter(({ tied }) => tied);
    const copyFor = (operation: Operation): void => {
      const tied = operation.tied!;
      const at = this.operations.indexOf(operation);
      const producer = this.move(operation.instruction.defs[0], tied, at);
      Object.assign(tied, { producer, distance: 0 });
    };
    const isLastRead = (operation: Operation): boolean => {
      const { producer, distance } = operation.tied!;
      return !this.operations
        .slice(this.operations.indexOf(operation) + 1)
        .some(({ operands }) =>
          operands.some((other) => other.producer === producer && other.distance === distance),
        );
    };
    for (const operation of updating.filter(({ tied }) => tied!.distance === 0)) {
      const { producer } = operation.tied!;
      if (!producer || isKept(producer) || !isLastRead(operation)) copyFor(operation);
    }
    for (const operation of updating.filter(({ tied }) => tied!.distance === 1)) {
      const closesRing = firstInPlace(operation.tied!.producer!) === operation;
      if (!inPlace || !closesRing || !isLastRead(operation)) copyFor(operation);
    }
  }

  private hoist(instruction: MachineInstruction): Register {
    if (instruction.opcode === 'li' && instruction.immediate === 0) return ZERO;
    const same = this.setup.find(({ constant }) => constant === instruction.constant);
    if (same) return same.defs[0];
    const register = newVirtual(this.fn, virtualOf(this.fn, instruction.defs[0]).kind);
    this.setup.push({ ...instruction, defs: [register] });
    return register;
  }

  /** A move of `value`, which is of the same kind as the register `like`. */
  private move(like: Register, value: Operand, at = this.operations.length): Operation {
    const { kind, name: comment } = virtualOf(this.fn, like);
    const { origin } = this.operations[at]?.instruction ?? { origin: this.origin };
    const instruction = { opcode: moveOpcode(kind), defs: [like], uses: [ZERO], origin, comment };
    const move = this.operation(instruction, [{ ...value }]);
    this.operations.splice(at, 0, move);
    return move;
  }
}

/** Whether the result is wanted after its own iteration. */
export function isKept({ initial, liveOuts }: Operation): boolean {
  return initial !== undefined || liveOuts.length > 0;
}

/** The operation of the same iteration that first wrote the register which this one updates. */
export function firstInPlace(operation: Operation): Operation {
  let first = operation;
  while (first.tied?.producer && first.tied.distance === 0) first = first.tied.producer;
  return first;
}

/** How many iterations may lie between an operation and the step that it reads, by its offset. */
export function floatingRange({ instruction }: Operation, step: number): number {
  return Math.floor((0x7fff - Math.abs(instruction.immediate!)) / Math.abs(step)) - 3;
}

function floatOffsets(operations: readonly Operation[]): void {
  for (const operation of operations) {
    const { opcode, source } = operation.instruction;
    if (!source && opcode !== 'addiu') continue;
    const base = operation.operands[operation.kind ? 0 : 1];
    const pointer = base.producer;
    if (pointer?.instruction.opcode !== 'addiu' || pointer === operation) continue;
    const step = pointer.instruction.immediate;
    if (pointer.operands[0].producer !== pointer || !step) continue;
    if (floatingRange(operation, step) < 1) continue;
    pointer.step = step;
    base.floats = true;
  }
}
