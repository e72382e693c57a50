/**
 * Operations on constants, exactly as the machine would do them. Where the machine would stop, or
 * would give bits that a constant cannot hold (the sign of a NaN), there is no answer.
 */

import type { Constant } from './ir.ts';
import type { Operation } from './operations.ts';
import { isFloatType, sizeOf, type MemoryType, type ScalarType } from './types.ts';
import { constant } from './values.ts';

type Result = bigint | number | boolean | undefined;

export function evaluate(
  op: Operation,
  type: ScalarType,
  args: readonly Constant[],
): Constant | undefined {
  const from = args[0].type as ScalarType;
  if (op === 'bitcast')
    return Number.isNaN(args[0].value) ? undefined : readConstant(type, bytesOf(args[0]));
  const result = isFloatType(from)
    ? onFloats(op, 8 * sizeOf(type), args[0].value as number, args[1]?.value as number)
    : onIntegers(op, 8 * sizeOf(from), BigInt(args[0].value), BigInt(args[1]?.value ?? 0));
  if (result === undefined || Number.isNaN(result)) return undefined;
  return constant(type, typeof result === 'boolean' ? Number(result) : result);
}

function onIntegers(op: Operation, bits: number, a: bigint, b: bigint): Result {
  const ua = BigInt.asUintN(bits, a);
  const ub = BigInt.asUintN(bits, b);
  const count = b & BigInt(bits - 1);
  // prettier-ignore
  switch (op) {
    case 'add': return a + b;
    case 'sub': return a - b;
    case 'mul': return a * b;
    case 'sdiv': return b === 0n ? undefined : a / b;
    case 'udiv': return b === 0n ? undefined : ua / ub;
    case 'srem': return b === 0n ? undefined : a % b;
    case 'urem': return b === 0n ? undefined : ua % ub;
    case 'and': return a & b;
    case 'or': return a | b;
    case 'xor': return a ^ b;
    case 'shl': return a << count;
    case 'ashr': return a >> count;
    case 'lshr': return ua >> count;
    case 'smin': return a < b ? a : b;
    case 'smax': return a > b ? a : b;
    case 'umin': return ua < ub ? a : b;
    case 'umax': return ua > ub ? a : b;
    case 'abs': return a < 0n ? -a : a;
    case 'sext8': return BigInt.asIntN(8, a);
    case 'zext8': return BigInt.asUintN(8, a);
    case 'sext16': return BigInt.asIntN(16, a);
    case 'zext16': return BigInt.asUintN(16, a);
    case 'eq': return a === b;
    case 'ne': return a !== b;
    case 'slt': return a < b;
    case 'sle': return a <= b;
    case 'ult': return ua < ub;
    case 'ule': return ua <= ub;
    case 'sext32': case 'trunc': return a;
    case 'zext32': return ua;
    case 'stof': return exactly(a);
    case 'utof': return exactly(ua);
    default: return undefined;
  }
}

/** Rounding to a double and then to a float could round twice. */
function exactly(value: bigint): number | undefined {
  return BigInt(Number(value)) === value ? Number(value) : undefined;
}

/** Doubles are wide enough that rounding one of these results again to a float is exact. */
function onFloats(op: Operation, resultBits: number, a: number, b: number): Result {
  const whole = Math.trunc(a);
  const limit = 2 ** (resultBits - 1);
  // prettier-ignore
  switch (op) {
    case 'fadd': return a + b;
    case 'fsub': return a - b;
    case 'fmul': return a * b;
    case 'fdiv': return a / b;
    case 'fmin': return b < a ? b : a;
    case 'fmax': return b > a ? b : a;
    case 'fneg': return -a;
    case 'fabs': return Math.abs(a);
    case 'fsqrt': return Math.sqrt(a);
    case 'feq': return a === b;
    case 'fne': return a !== b;
    case 'flt': return a < b;
    case 'fle': return a <= b;
    case 'fconv': return a;
    case 'ftos': return whole >= -limit && whole < limit ? BigInt(whole) : undefined;
    case 'ftou': return whole >= 0 && whole < 2 * limit ? BigInt(whole) : undefined;
    default: return undefined;
  }
}

function bytesOf({ type, value }: Constant): Uint8Array {
  const view = new DataView(new ArrayBuffer(8));
  if (type === 'f32') view.setFloat32(0, value as number, true);
  else if (type === 'f64') view.setFloat64(0, value as number, true);
  else view.setBigInt64(0, BigInt(value), true);
  return new Uint8Array(view.buffer);
}

/** What a load of `type` reads from `bytes`, which are followed by zeros. */
export function readConstant(type: MemoryType, bytes: Uint8Array): Constant | undefined {
  const padded = new Uint8Array(8);
  padded.set(bytes.subarray(0, 8));
  const view = new DataView(padded.buffer);
  if (type === 'f32' || type === 'f64') {
    const value = type === 'f32' ? view.getFloat32(0, true) : view.getFloat64(0, true);
    return Number.isNaN(value) ? undefined : constant(type, value);
  }
  const extend = type.startsWith('u') ? BigInt.asUintN : BigInt.asIntN;
  return constant(
    type === 'i64' ? 'i64' : 'i32',
    extend(8 * sizeOf(type), view.getBigInt64(0, true)),
  );
}
