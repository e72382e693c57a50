/** C's scalar types and operators in the IR. A narrow integer is always held properly extended. */

import type { Builder } from '../../ir/builder.ts';
import type { Value } from '../../ir/ir.ts';
import type { Operation } from '../../ir/operations.ts';
import type { MemoryType, ScalarType } from '../../ir/types.ts';
import { constant, int } from '../../ir/values.ts';
import { bitsOf, isBool, isSigned, sizeOf, type CType } from '../check/types.ts';
import type { BinaryOperator } from '../operators.ts';

/** A struct's value is its address. */
export function valueType(type: CType): ScalarType {
  if (type.kind === 'float') return type.size === 4 ? 'f32' : 'f64';
  return type.kind === 'integer' && type.size === 8 ? 'i64' : 'i32';
}

export function resultType(type: CType): ScalarType | 'void' {
  return type.kind === 'void' || type.kind === 'record' ? 'void' : valueType(type);
}

export function memoryType(type: CType): MemoryType {
  if (type.kind !== 'integer' || type.size >= 4) return valueType(type);
  return `${type.signed ? 'i' : 'u'}${type.size === 1 ? 8 : 16}`;
}

export function zeroOf(type: CType): Value {
  return constant(valueType(type), 0);
}

export function isNonZero(b: Builder, value: Value, type: CType): Value {
  return b.op(type.kind === 'float' ? 'fne' : 'ne', value, zeroOf(type));
}

/** Extends the low `bits` of an integer over the rest of it. */
export function extend(b: Builder, value: Value, bits: number, signed: boolean): Value {
  const type = value.type as ScalarType;
  const spare = (type === 'i64' ? 64 : 32) - bits;
  if (spare === 0) return value;
  if (type === 'i32' && (bits === 8 || bits === 16)) {
    return b.op(`${signed ? 's' : 'z'}ext${bits}`, value);
  }
  if (!signed) return b.op('and', value, constant(type, (1n << BigInt(bits)) - 1n));
  return b.op('ashr', b.op('shl', value, int(spare)), int(spare));
}

function valueBits(type: CType): number {
  return isBool(type) ? 1 : bitsOf(type);
}

export function convertValue(b: Builder, value: Value, from: CType, to: CType): Value {
  if (to.kind === 'void' || to.kind === 'record') return value;
  if (isBool(to)) return isBool(from) ? value : isNonZero(b, value, from);
  const [source, target] = [valueType(from), valueType(to)];
  // Narrow unsigned values are also valid signed ones, whose conversions are cheaper.
  const needsUnsigned = (type: CType): boolean => !isSigned(type) && sizeOf(type) >= 4;
  if (to.kind === 'float') {
    if (from.kind !== 'float')
      return b.convert(needsUnsigned(from) ? 'utof' : 'stof', target, value);
    return source === target ? value : b.convert('fconv', target, value);
  }
  if (from.kind === 'float') {
    const whole = b.convert(needsUnsigned(to) ? 'ftou' : 'ftos', target, value);
    return extend(b, whole, valueBits(to), isSigned(to));
  }
  if (source !== target) {
    const resize = target === 'i32' ? 'trunc' : isSigned(from) ? 'sext32' : 'zext32';
    value = b.convert(resize, target, value);
  }
  const fits =
    isSigned(from) === isSigned(to)
      ? valueBits(from) <= valueBits(to)
      : isSigned(to) && valueBits(from) < valueBits(to);
  return fits ? value : extend(b, value, valueBits(to), isSigned(to));
}

type Variants = readonly [signed: Operation, unsigned: Operation, float?: Operation];

const OPERATIONS: Record<Exclude<BinaryOperator, '>' | '>='>, Variants> = {
  '+': ['add', 'add', 'fadd'],
  '-': ['sub', 'sub', 'fsub'],
  '*': ['mul', 'mul', 'fmul'],
  '/': ['sdiv', 'udiv', 'fdiv'],
  '%': ['srem', 'urem'],
  '&': ['and', 'and'],
  '|': ['or', 'or'],
  '^': ['xor', 'xor'],
  '<<': ['shl', 'shl'],
  '>>': ['ashr', 'lshr'],
  '==': ['eq', 'eq', 'feq'],
  '!=': ['ne', 'ne', 'fne'],
  '<': ['slt', 'ult', 'flt'],
  '<=': ['sle', 'ule', 'fle'],
};

/** `type` is that of the left operand. */
export function applyOperator(
  b: Builder,
  operator: BinaryOperator,
  type: CType,
  left: Value,
  right: Value,
): Value {
  if (operator === '>' || operator === '>=') {
    return applyOperator(b, operator === '>' ? '<' : '<=', type, right, left);
  }
  const [signed, unsigned, float] = OPERATIONS[operator];
  return b.op(type.kind === 'float' ? float! : isSigned(type) ? signed : unsigned, left, right);
}
