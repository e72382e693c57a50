/** Making and recognising values. */

import type {
  Block,
  Constant,
  Instruction,
  MemoryInstruction,
  Phi,
  SymbolAddress,
  Terminator,
  Value,
  Arithmetic,
  VectorInstruction,
} from './ir.ts';
import { isOperation, type Operation } from './operations.ts';
import { leafRecord } from './records.ts';
import type { ScalarType } from './types.ts';

function constantRecord(type: Constant['type'], value: number | bigint): Constant {
  return leafRecord({ op: 'constant', type, value });
}

export function maskConstant(value: number): Constant {
  return constantRecord('mask', value);
}

export const ALL_LANES = maskConstant(1);

export function int(value: number): Constant {
  return constantRecord('i32', value | 0);
}

/** Wraps or rounds `value` to `type`. */
export function constant(type: ScalarType, value: number | bigint): Constant {
  switch (type) {
    case 'i32':
      return int(typeof value === 'bigint' ? Number(BigInt.asIntN(32, value)) : value);
    case 'i64':
      return constantRecord(type, BigInt.asIntN(64, BigInt(value)));
    case 'f32':
      return constantRecord(type, Math.fround(Number(value)));
    case 'f64':
      return constantRecord(type, Number(value));
  }
}

export function symbol(name: string): SymbolAddress {
  return leafRecord({ op: 'symbol', type: 'i32', name });
}

/** The number in an `i32` constant. */
export function intValue(value: Value): number | undefined {
  return value.op === 'constant' && value.type === 'i32' ? (value.value as number) : undefined;
}

/** Equal for two values of one function exactly when they are the same value. */
export function valueKey(value: Value): string {
  if (value.op === 'symbol') return `@${value.name}`;
  if (value.op !== 'constant') return `%${value.id}`;
  return `${value.type}:${Object.is(value.value, -0) ? '-0' : value.value}`;
}

export function sameValue(a: Value, b: Value): boolean {
  if (a === b) return true;
  if (a.op === 'constant' && b.op === 'constant')
    return a.type === b.type && Object.is(a.value, b.value);
  return a.op === b.op && !isInstruction(a) && valueKey(a) === valueKey(b);
}

export function isInstruction(value: Value): value is Instruction {
  // Reading a field that may be absent is several times quicker than `in`.
  return (value as Instruction).block !== undefined;
}

export function isArithmetic(value: Value): value is Arithmetic {
  return isOperation(value.op);
}

export function isTerminator(value: Value): value is Terminator {
  return (value as Terminator).targets !== undefined;
}

export function isMemoryInstruction(value: Value): value is MemoryInstruction {
  return (value as MemoryInstruction).access !== undefined;
}

export function isStore(value: Value): boolean {
  return value.op === 'store' || value.op === 'vstore' || value.op === 'store.if';
}

const VECTOR_OPS: ReadonlySet<string> = new Set<VectorInstruction['op']>([
  'vector',
  'vupdate',
  'vreduce',
  'viota',
  'vslide',
  'vextract',
  'vload',
  'vstore',
]);

export function isVectorInstruction(value: Value): value is VectorInstruction {
  return VECTOR_OPS.has(value.op);
}

/** What an element-wise instruction or a reduction does to its elements. */
export function vectorOperation(value: Value): Operation | 'splat' | undefined {
  return (value as Extract<Value, { op: 'vector' }>).operation;
}

/** The address of a scalar access, or the base of a vector one. */
export function addressOf(access: MemoryInstruction): Value {
  return access.args[isVectorInstruction(access) ? 2 : 0];
}

export function terminatorOf(block: Block): Terminator {
  return block.instructions[block.instructions.length - 1] as Terminator;
}

/** Each successor once. */
export function successors(block: Block): Block[] {
  const { targets } = terminatorOf(block);
  if (targets.length === 2 && targets[0] !== targets[1]) return [targets[0], targets[1]];
  return targets.length > 1 ? [...new Set(targets)] : targets;
}

export function phisOf(block: Block): Phi[] {
  const phis: Phi[] = [];
  for (const instruction of block.instructions) {
    if (instruction.op !== 'phi') break;
    phis.push(instruction);
  }
  return phis;
}

export function incoming(phi: Phi, from: Block): Value {
  return phi.args[phi.from.indexOf(from)];
}

export function instructionsOf({ blocks }: { readonly blocks: Iterable<Block> }): Instruction[] {
  // Every pass calls this, and flatMap is several times slower.
  const all: Instruction[] = [];
  for (const { instructions } of blocks)
    for (let k = 0; k < instructions.length; k++) all.push(instructions[k]);
  return all;
}
