/** Makes blocks, slots and instructions, each with a fresh number and a place in its function. */

import type { Access, Block, Instruction, IrFunction, Origin, Phi, Slot, Value } from './ir.ts';
import { OPERATIONS, type Operation } from './operations.ts';
import { instructionRecord, leafRecord, type InstructionFields } from './records.ts';
import { registerType, type Type } from './types.ts';
import { terminatorOf } from './values.ts';

export function newBlock(fn: IrFunction, name: string): Block {
  const block: Block = { id: fn.nextId++, name, instructions: [] };
  fn.blocks.push(block);
  return block;
}

export function newSlot(fn: IrFunction, name: string, size: number, align: number): Slot {
  const slot = leafRecord<Slot>({ op: 'slot', type: 'i32', id: fn.nextId++, name, size, align });
  fn.slots.push(slot);
  return slot;
}

/** Adds instructions at a point: the end of a block, or before one of its instructions. */
export class Builder {
  private next?: Instruction;

  constructor(
    readonly fn: IrFunction,
    public block: Block,
    public origin: Origin,
  ) {}

  static before(fn: IrFunction, next: Instruction): Builder {
    return new Builder(fn, next.block, next.origin).moveBefore(next);
  }

  static beforeTerminator(fn: IrFunction, block: Block): Builder {
    return Builder.before(fn, terminatorOf(block));
  }

  moveToEnd(block: Block): this {
    this.block = block;
    this.next = undefined;
    return this;
  }

  moveBefore(next: Instruction): this {
    this.block = next.block;
    this.next = next;
    return this;
  }

  emit<T extends InstructionFields>(fields: T): T & Instruction {
    const { block, origin, next } = this;
    const instruction = instructionRecord(fields, this.fn.nextId++, block, origin);
    if (fields.op === 'phi') {
      const firstOther = block.instructions.findIndex((other) => other.op !== 'phi');
      block.instructions.splice(firstOther < 0 ? Infinity : firstOther, 0, instruction);
    } else if (next) {
      block.instructions.splice(block.instructions.lastIndexOf(next), 0, instruction);
    } else {
      block.instructions.push(instruction);
    }
    return instruction;
  }

  /** Any operation but a conversion, whose type the operands do not give. */
  op(op: Operation, ...args: Value[]): Value {
    const { shape } = OPERATIONS[op];
    const type = shape === 'compare' ? 'i32' : args[shape === 'select' ? 1 : 0].type;
    return this.emit({ op, type, args });
  }

  convert(op: Operation, type: Type, value: Value): Value {
    return this.emit({ op, type, args: [value] });
  }

  /** Goes among the block's phis, wherever the builder stands. */
  phi(type: Type, entries: readonly (readonly [Block, Value])[] = []): Phi {
    const from = entries.map(([block]) => block);
    return this.emit({ op: 'phi', type, from, args: entries.map(([, value]) => value) });
  }

  load(access: Access, address: Value): Value {
    return this.emit({ op: 'load', type: registerType(access.type), args: [address], access });
  }

  store(access: Access, address: Value, value: Value): void {
    this.emit({ op: 'store', type: 'void', args: [address, value], access });
  }

  jump(target: Block): void {
    this.emit({ op: 'jump', type: 'void', args: [], targets: [target] });
  }

  branch(condition: Value, whenTrue: Block, whenFalse: Block): void {
    if (whenTrue === whenFalse) return this.jump(whenTrue);
    this.emit({ op: 'branch', type: 'void', args: [condition], targets: [whenTrue, whenFalse] });
  }
}
