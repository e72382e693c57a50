/**
 * Finds the instructions that emit nothing because their users absorb them. Absorbing one makes its
 * operands live where only its result was, so nothing that is live across a region's begin is
 * absorbed: the operand might be a phi that the region overwrites.
 */

import { liveness } from '../../../passes/analysis/liveness.ts';
import { usersOf } from '../../ir/edit.ts';
import type { Instruction, IrFunction, Slot, SymbolAddress, Value } from '../../ir/ir.ts';
import { OPERATIONS } from '../../ir/operations.ts';
import { sizeOf } from '../../ir/types.ts';
import {
  addressOf,
  instructionsOf,
  intValue,
  isArithmetic,
  isMemoryInstruction,
  isVectorInstruction,
} from '../../ir/values.ts';
import { fitsSigned16 } from '../machine-ir.ts';

/** An address that no register decides. */
export interface FixedAddress {
  readonly base: Slot | SymbolAddress;
  readonly offset: number;
}

export interface Folding {
  /** Comparisons that branches and selects make themselves, and offsets that accesses add. */
  readonly absorbed: ReadonlySet<Value>;
  /** What is live across a region's begin. */
  readonly inputs: ReadonlySet<Value>;
  fixedAddress(value: Value): FixedAddress | undefined;
}

/** `fn.blocks` must be in reverse postorder. */
export function findFolding(fn: IrFunction): Folding {
  const instructions = instructionsOf(fn);
  const users = usersOf(fn);
  const begins = instructions.filter(({ op }) => op === 'region.begin');
  const live = begins.length > 0 ? liveness(fn) : undefined;
  const inputs = new Set(begins.flatMap((begin) => [...live!.liveBefore(begin)]));

  const fixed = new Map<Value, FixedAddress>();
  const fixedAddress = (value: Value): FixedAddress | undefined =>
    value.op === 'slot' || value.op === 'symbol' ? { base: value, offset: 0 } : fixed.get(value);
  const absorbed = new Set<Value>();

  for (const instruction of instructions) {
    const sum = splitOffset(instruction);
    const start = sum && fixedAddress(sum.base);
    const offset = start ? (start.offset + sum.offset) | 0 : -1;
    // SPIM has no syntax for a symbol less a number.
    if (start && offset >= 0) {
      fixed.set(instruction, { base: start.base, offset });
      absorbed.add(instruction);
    } else if (!inputs.has(instruction)) {
      const using = users.get(instruction) ?? [];
      const absorbs = sum
        ? fitsAccess(sum.offset) && using.every((user) => onlyAddresses(user, instruction))
        : isComparison(instruction) && testsAgainCheaply(instruction, using);
      if (absorbs) absorbed.add(instruction);
    }
  }
  return { absorbed, inputs, fixedAddress };
}

/** Reads `value` as something plus a constant. */
export function splitOffset(value: Value): { base: Value; offset: number } | undefined {
  if (value.op !== 'add' && value.op !== 'sub') return undefined;
  const [left, right] = value.args.map(intValue);
  if (right !== undefined) {
    return { base: value.args[0], offset: value.op === 'add' ? right : -right | 0 };
  }
  return left !== undefined && value.op === 'add'
    ? { base: value.args[1], offset: left }
    : undefined;
}

/** Whether an access can add `offset`, also to reach the high word of an `i64`. */
export function fitsAccess(offset: number): boolean {
  return fitsSigned16(offset) && fitsSigned16(offset + 4);
}

export function isComparison(value: Value): boolean {
  return isArithmetic(value) && OPERATIONS[value.op].shape === 'compare';
}

export function isUnitStride(access: Instruction): boolean {
  return isMemoryInstruction(access) && intValue(access.args[3]) === sizeOf(access.access.type);
}

function onlyAddresses(user: Instruction, value: Value): boolean {
  if (user.args.indexOf(value) !== user.args.lastIndexOf(value)) return false;
  if (user.op === 'prefetch') return true;
  if (!isMemoryInstruction(user) || addressOf(user) !== value) return false;
  return !isVectorInstruction(user) || isUnitStride(user);
}

/** A float comparison takes three instructions as a value, and only one as a test. */
function testsAgainCheaply(comparison: Instruction, users: readonly Instruction[]): boolean {
  const onlyTests = (user: Instruction): boolean =>
    (user.op === 'branch' || user.op === 'select') && user.args.lastIndexOf(comparison) === 0;
  const limit = comparison.op.startsWith('f') ? 3 : 1;
  return users.length <= limit && users.every((u) => onlyTests(u) && u.block === comparison.block);
}
