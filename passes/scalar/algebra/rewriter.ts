/** What a simplification rule is given, and the patterns that rules share. */

import type { Value } from '../../../src/ir/ir.ts';
import type { Operation } from '../../../src/ir/operations.ts';
import type { ScalarType } from '../../../src/ir/types.ts';

/** Makes the instructions of a rule's result, each simplified in its turn. */
export interface Rewriter {
  readonly fastMath: boolean;
  op(op: Operation, ...args: Value[]): Value;
  convert(op: Operation, type: ScalarType, value: Value): Value;
}

export interface Expression {
  readonly op: Operation;
  readonly type: ScalarType;
  readonly args: readonly Value[];
}

/** Gives a simpler value that equals the expression, or nothing. */
export type Rule = (expression: Expression, make: Rewriter) => Value | undefined;

/** The number in an integer constant of either width. */
export function integerOf(value: Value | undefined): bigint | undefined {
  return value?.op === 'constant' && value.type.startsWith('i') ? BigInt(value.value) : undefined;
}

/** Matches `op(operand, constant)`. */
export function withConstant(
  op: Operation,
  value: Value,
): { operand: Value; number: bigint } | undefined {
  if (value.op !== op) return undefined;
  const number = integerOf(value.args[1]);
  return number === undefined ? undefined : { operand: value.args[0], number };
}

/** Matches `0 - x`. */
export function negated(value: Value): Value | undefined {
  return value.op === 'sub' && integerOf(value.args[0]) === 0n ? value.args[1] : undefined;
}

/** The exponent of a power of two. */
export function log2(number: bigint | undefined): number | undefined {
  return number && number > 0n && (number & (number - 1n)) === 0n
    ? number.toString(2).length - 1
    : undefined;
}
