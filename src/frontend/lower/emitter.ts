/** The state of lowering one function: where code goes, and where its variables and labels are. */

import { Builder, newSlot } from '../../ir/builder.ts';
import type { Block, Instruction, IrFunction, Origin, Value } from '../../ir/ir.ts';
import { int, symbol } from '../../ir/values.ts';
import type { Expr, Label, Stmt, Variable } from '../check/tree.ts';
import { sizeOf, storageAlignOf, type CType } from '../check/types.ts';
import type { Location } from '../reporter.ts';

export function originAt({ file, line, column }: Location, name: string): Origin {
  return { file, line, column, function: name };
}

export class Emitter extends Builder {
  readonly addresses = new Map<Variable, Value>();
  readonly placeholders = new Map<Expr, Value>();
  private readonly labels = new Map<Label, Block>();
  /** The hidden parameters: where a struct result goes, and where variable arguments are. */
  resultAddress?: Value;
  extraArguments?: Value;

  constructor(
    fn: IrFunction,
    readonly epilogue: readonly Stmt[],
    /** Collects the calls made without a prototype. */
    readonly looseCalls: Instruction[],
  ) {
    super(fn, { id: fn.nextId++, name: 'entry', instructions: [] }, fn.origin);
    fn.blocks.push(this.block);
  }

  at(location: Location): this {
    const { file, line, column } = this.origin;
    if (file !== location.file || line !== location.line || column !== location.column) {
      this.origin = originAt(location, this.fn.name);
    }
    return this;
  }

  /** A block joins the function only when it is started, so that blocks lie in source order. */
  newBlock(name: string): Block {
    return { id: this.fn.nextId++, name, instructions: [] };
  }

  start(block: Block): void {
    this.fn.blocks.push(block);
    this.moveToEnd(block);
  }

  fallInto(block: Block): void {
    this.jump(block);
    this.start(block);
  }

  /** Code after a jump still needs a block, which is removed later. */
  startUnreachable(): void {
    this.start(this.newBlock('dead'));
  }

  blockOf(label: Label): Block {
    if (!this.labels.has(label)) this.labels.set(label, this.newBlock(label.name));
    return this.labels.get(label)!;
  }

  temporary(name: string, type: CType, align = 1): Value {
    return newSlot(this.fn, name, Math.max(1, sizeOf(type)), Math.max(align, storageAlignOf(type)));
  }

  addressOf(variable: Variable): Value {
    if (variable.symbol) return symbol(variable.symbol);
    if (!this.addresses.has(variable)) {
      const name = variable.name || 'unnamed';
      this.addresses.set(variable, this.temporary(name, variable.type, variable.align));
    }
    return this.addresses.get(variable)!;
  }

  offset(address: Value, bytes: number): Value {
    return bytes === 0 ? address : this.op('add', address, int(bytes));
  }
}
