/** What every part of instruction selection shares: where values are, and where code goes. */

import type { Constant, Origin, Slot, Value } from '../../ir/ir.ts';
import type { Type } from '../../ir/types.ts';
import type { Machine } from '../../machine/machine.ts';
import type {
  FrameObject,
  MachineBlock,
  MachineFunction,
  MachineInstruction,
} from '../machine-ir.ts';
import { newCopy, newVirtual, virtualOf } from '../machine-ir.ts';
import { isVirtual, SP, ZERO, type Register, type RegisterKind } from '../registers.ts';
import type { FixedAddress, Folding } from './folding.ts';

export type Details = Partial<Omit<MachineInstruction, 'opcode' | 'defs' | 'uses' | 'origin'>>;

/** The registers that a value of each type takes. An `i64` has its low word first. */
export const KINDS: Readonly<Record<Type, readonly RegisterKind[]>> = {
  i32: ['word'],
  i64: ['word', 'word'],
  f32: ['single'],
  f64: ['double'],
  vi32: ['vector'],
  vf32: ['vector'],
  vf64: ['vector'],
  mask: ['mask'],
  void: [],
};

export class Selector {
  block: MachineBlock;
  origin: Origin;
  private readonly registers = new Map<Value, readonly Register[]>();
  private readonly slots = new Map<Slot, FrameObject>();

  constructor(
    readonly fn: MachineFunction,
    readonly machine: Machine,
    readonly folding: Folding,
  ) {
    this.block = fn.blocks[0];
    this.origin = fn.source.origin;
  }

  emit(opcode: string, defs: Register[], uses: Register[], details?: Details): void {
    this.block.instructions.push({ opcode, defs, uses, origin: this.origin, ...details });
  }

  /** Emits an instruction whose result goes to a new register. */
  compute(kind: RegisterKind, opcode: string, uses: Register[], details?: Details): Register {
    const result = newVirtual(this.fn, kind);
    this.emit(opcode, [result], uses, details);
    return result;
  }

  word(opcode: string, ...uses: Register[]): Register {
    return this.compute('word', opcode, uses);
  }

  wordWith(opcode: string, source: Register, immediate: number): Register {
    return this.compute('word', opcode, [source], { immediate });
  }

  integer(value: number): Register {
    return value === 0 ? ZERO : this.constantInto(newVirtual(this.fn, 'word'), wordOf(value));
  }

  move(kind: RegisterKind, to: Register, from: Register): Register {
    if (from === ZERO) return this.constantInto(to, wordOf(0));
    this.block.instructions.push(newCopy(kind, to, from, this.origin));
    return to;
  }

  copy(kind: RegisterKind, from: Register): Register {
    return this.move(kind, newVirtual(this.fn, kind), from);
  }

  /** No two values share a register: whether they can is for the allocator to say. */
  define(value: Value, registers: readonly Register[]): void {
    this.registers.set(value, registers);
    if (value.op === 'constant' || !value.name) return;
    for (const register of registers.filter(isVirtual)) {
      virtualOf(this.fn, register).name = value.name;
    }
    const last = this.block.instructions.at(-1);
    if (last && registers.includes(last.defs[0])) last.comment ??= value.name;
  }

  parts(value: Value): readonly Register[] {
    const recipes = this.recipesFor(value);
    if (recipes) {
      return recipes.map((recipe, k) =>
        recipe.opcode === 'li' && recipe.immediate === 0
          ? ZERO
          : this.constantInto(newVirtual(this.fn, KINDS[value.type][k]), recipe),
      );
    }
    if (value.op === 'phi' && !this.registers.has(value)) {
      const registers = KINDS[value.type].map((kind) => newVirtual(this.fn, kind, value.name));
      this.registers.set(value, registers);
    }
    const registers = this.registers.get(value);
    if (!registers)
      throw new Error(`${this.fn.source.name}: ${value.op} is used before it is made`);
    return registers;
  }

  use(value: Value): Register {
    return this.parts(value)[0];
  }

  /** Whether the value is made afresh at each use. */
  isConstant(value: Value): boolean {
    return value.op === 'constant' || this.folding.fixedAddress(value) !== undefined;
  }

  moveValue(to: readonly Register[], value: Value): void {
    const recipes = this.recipesFor(value);
    // In a loop, copying a float from a hoisted register is quicker than building it.
    if (recipes && !(this.block.loop && recipes[0].words)) {
      recipes.forEach((recipe, k) => this.constantInto(to[k], recipe));
    } else {
      this.parts(value).forEach((part, k) => this.move(KINDS[value.type][k], to[k], part));
    }
  }

  address(address: FixedAddress): Register {
    return this.constantInto(newVirtual(this.fn, 'word'), this.addressRecipe(address));
  }

  frameObject(slot: Slot): FrameObject {
    let object = this.slots.get(slot);
    if (!object) {
      this.slots.set(slot, (object = { size: slot.size, align: slot.align, offset: 0 }));
      this.fn.locals.push(object);
    }
    return object;
  }

  private constantInto(register: Register, { opcode, ...details }: Recipe): Register {
    this.emit(opcode, [register], details.frame ? [SP] : [], details);
    return register;
  }

  private recipesFor(value: Value): Recipe[] | undefined {
    if (value.op === 'constant') return constantRecipes(value);
    const address = this.folding.fixedAddress(value);
    return address && [this.addressRecipe(address)];
  }

  private addressRecipe({ base, offset: immediate }: FixedAddress): Recipe {
    if (base.op === 'symbol') {
      return { opcode: 'la', symbol: base.name, immediate, constant: `@${base.name}+${immediate}` };
    }
    const frame = this.frameObject(base);
    const constant = `slot ${base.id}+${immediate}`;
    return { opcode: 'addiu', frame, immediate, constant, comment: `&${base.name}` };
  }
}

/** One instruction that makes a constant, so that nothing can come between its steps. */
type Recipe = Details & { opcode: string };

function wordOf(immediate: number): Recipe {
  return { opcode: 'li', immediate, constant: String(immediate) };
}

function constantRecipes({ type, value }: Constant): Recipe[] {
  const bytes = new DataView(new ArrayBuffer(8));
  switch (type) {
    case 'i32':
      return [wordOf(Number(value))];
    case 'mask':
      // Without a key it is never moved, and so stays inside its region.
      return [{ opcode: 'cvm' }];
    case 'i64':
      bytes.setBigInt64(0, BigInt(value), true);
      return [0, 4].map((offset) => wordOf(bytes.getInt32(offset, true)));
    case 'f32':
    case 'f64': {
      if (type === 'f32') bytes.setFloat32(0, Number(value), true);
      else bytes.setFloat64(0, Number(value), true);
      const words = (type === 'f32' ? [0] : [0, 4]).map((offset) => bytes.getInt32(offset, true));
      const comment = String(type === 'f32' ? Number(Number(value).toPrecision(7)) : value);
      return [{ opcode: 'li.float', words, constant: `${type} ${words}`, comment }];
    }
  }
}
