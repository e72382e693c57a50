/** Signed bounds on an `i32`, or on the elements of a vector of them, from the few instructions nearest to it. */

import type { Instruction, Phi, Value } from '../../src/ir/ir.ts';
import { OPERATIONS } from '../../src/ir/operations.ts';
import { instructionRecord } from '../../src/ir/records.ts';
import { intValue, isArithmetic, isInstruction, terminatorOf } from '../../src/ir/values.ts';

export type Range = readonly [low: number, high: number];

const MIN = -(2 ** 31);
const MAX = 2 ** 31 - 1;
const ANY: Range = [MIN, MAX];
const MAX_DEPTH = 5;

const NARROW: Readonly<Record<string, Range | undefined>> = {
  i8: [-128, 127],
  u8: [0, 255],
  i16: [-32768, 32767],
  u16: [0, 65535],
  sext8: [-128, 127],
  zext8: [0, 255],
  sext16: [-32768, 32767],
  zext16: [0, 65535],
};

/** What an extend can give, or undefined for any other operation. */
export function extendRange(op: string): Range | undefined {
  return NARROW[op];
}

export function rangeOf(value: Value, depth = 0): Range {
  const known = intValue(value);
  if (known !== undefined) return [known, known];
  if (value.op === 'vload') return NARROW[value.access.type] ?? ANY;
  if (value.op === 'vector' && value.type === 'vi32' && value.operation !== 'splat') {
    const element = { op: value.operation, type: 'i32', args: value.args.slice(2) } as const;
    return rangeOf(instructionRecord(element, value.id, value.block, value.origin), depth);
  }
  if (value.type !== 'i32' || !isInstruction(value)) return ANY;
  if (value.op === 'load') return NARROW[value.access.type] ?? ANY;
  if (isArithmetic(value) && OPERATIONS[value.op].shape === 'compare') return [0, 1];
  const range = NARROW[value.op] ?? (depth < MAX_DEPTH ? derive(value, depth + 1) : ANY);
  // Past the limits the result may have wrapped.
  return range[0] >= MIN && range[1] <= MAX ? range : ANY;
}

/** The range that the value's own instruction gives, whatever its operands. */
export function evidentRange(value: Value): Range {
  return rangeOf(value, MAX_DEPTH);
}

export function isWithin(value: Value, [low, high]: Range): boolean {
  const range = rangeOf(value);
  return value.type === 'i32' && low <= range[0] && range[1] <= high;
}

export function isBoolean(value: Value): boolean {
  return isWithin(value, [0, 1]);
}

export function isNonNegative(value: Value): boolean {
  return isWithin(value, [0, MAX]);
}

function hull(values: readonly number[]): Range {
  return [Math.min(...values), Math.max(...values)];
}

function eitherOf(values: readonly Value[], depth: number): Range {
  let low = Infinity;
  let high = -Infinity;
  for (const value of values) {
    const range = rangeOf(value, depth);
    if (range === ANY) return ANY;
    low = Math.min(low, range[0]);
    high = Math.max(high, range[1]);
  }
  return [low, high];
}

function derive(instruction: Instruction, depth: number): Range {
  const { op, args } = instruction;
  if (instruction.op === 'phi') {
    if (args.length > 3) return ANY;
    return counterRange(instruction, depth) ?? eitherOf(args, depth);
  }
  if (op === 'select') return eitherOf(args.slice(1), depth);
  if (!isArithmetic(instruction) || args.length !== 2) return ANY;
  const a = rangeOf(args[0], depth);
  const b = rangeOf(args[1], depth);
  const count = b[0] === b[1] ? b[0] & 31 : undefined;
  switch (op) {
    case 'add':
      return [a[0] + b[0], a[1] + b[1]];
    case 'sub':
      return [a[0] - b[1], a[1] - b[0]];
    case 'mul':
      return hull([a[0] * b[0], a[0] * b[1], a[1] * b[0], a[1] * b[1]]);
    case 'shl':
      return count === undefined ? ANY : [a[0] * 2 ** count, a[1] * 2 ** count];
    case 'ashr':
      return count === undefined ? hull([...a, 0]) : [a[0] >> count, a[1] >> count];
    case 'lshr':
      if (a[0] >= 0) return [0, a[1] >> (count ?? 0)];
      return count ? [0, -1 >>> count] : ANY;
    case 'and':
    case 'umin':
      if (a[0] < 0) return b[0] < 0 ? ANY : [0, b[1]];
      return [0, b[0] < 0 ? a[1] : Math.min(a[1], b[1])];
    case 'or':
    case 'xor':
      return a[0] >= 0 && b[0] >= 0 ? [0, 2 ** (32 - Math.clz32(a[1] | b[1])) - 1] : ANY;
    case 'smin':
      return [Math.min(a[0], b[0]), Math.min(a[1], b[1])];
    case 'smax':
      return [Math.max(a[0], b[0]), Math.max(a[1], b[1])];
    case 'sdiv':
      return b[0] > 0 ? hull([0, ...a.map((x) => Math.trunc(x / b[0]))]) : ANY;
    case 'udiv':
      return b[0] > 0 ? [0, Math.floor((a[0] >= 0 ? a[1] : 2 ** 32 - 1) / b[0])] : ANY;
    case 'srem':
      return b[0] > 0 ? [a[0] >= 0 ? 0 : 1 - b[1], b[1] - 1] : ANY;
    case 'urem':
      return b[0] > 0 ? [0, b[1] - 1] : ANY;
    default:
      return ANY;
  }
}

/** A counter that goes round again only while `counter + 1 < bound` never wraps, even a narrow one. */
function counterRange(phi: Phi, depth: number): Range | undefined {
  const back = phi.args.findIndex((arg) => {
    const step = NARROW[arg.op] && isInstruction(arg) ? arg.args[0] : arg;
    return step.op === 'add' && step.args[0] === phi && intValue(step.args[1]) === 1;
  });
  if (back < 0 || phi.args.length !== 2) return undefined;
  const next = phi.args[back];
  const branch = terminatorOf(phi.from[back]);
  if (branch.op !== 'branch' || branch.targets[0] !== phi.block) return undefined;
  const [test] = branch.args;
  if ((test.op !== 'slt' && test.op !== 'sle') || test.args[0] !== next) return undefined;
  const [low, firstHigh] = rangeOf(phi.args[1 - back], depth);
  const high = Math.max(firstHigh, rangeOf(test.args[1], depth)[1] - (test.op === 'slt' ? 1 : 0));
  const [least, most] = NARROW[next.op] ?? ANY;
  return least <= low && high < most ? [low, high] : undefined;
}
