/** Builds expressions, folding constants as it goes, so that nothing has to walk a tree for it. */

import { nearestFloat } from '../literals.ts';
import { applyInteger, compare, isComparison, type BinaryOperator } from '../operators.ts';
import type { Location } from '../reporter.ts';
import type { Constant, Expr, Variable } from './tree.ts';
import { bitsOf, INT, isBool, isScalar, isSigned, sizeOf, type CType } from './types.ts';

export function wrap(value: bigint, type: CType): bigint {
  return (isSigned(type) ? BigInt.asIntN : BigInt.asUintN)(bitsOf(type), value);
}

export function integerConstant(value: bigint | number | boolean, type: CType, at: Location): Expr {
  return { kind: 'integer', value: wrap(BigInt(value), type), type, at };
}

export function floatConstant(value: number, type: CType, at: Location): Expr {
  return { kind: 'float', value: sizeOf(type) === 4 ? Math.fround(value) : value, type, at };
}

export function isConstant(expr: Expr): expr is Constant {
  return expr.kind === 'integer' || expr.kind === 'float';
}

/** Whether a constant counts as true, as NaN does. */
export function truthOf(expr: Expr): boolean | undefined {
  if (expr.kind === 'integer') return expr.value !== 0n;
  return expr.kind === 'float' ? expr.value !== 0 : undefined;
}

/** The result is never an lvalue. */
export function cast(operand: Expr, type: CType, at = operand.at): Expr {
  if (!isConstant(operand) || !isScalar(type)) return { kind: 'cast', operand, type, at };
  if (isBool(type)) return integerConstant(truthOf(operand)!, type, at);
  if (operand.kind === 'integer') {
    const { value } = operand;
    if (type.kind !== 'float') return integerConstant(value, type, at);
    const magnitude = nearestFloat(value < 0n ? -value : value, 1n, type.size === 4);
    return floatConstant(value < 0n ? -magnitude : magnitude, type, at);
  }
  if (type.kind === 'float') return floatConstant(operand.value, type, at);
  return integerConstant(saturate(operand.value, type), type, at);
}

/** Out of range the result is undefined; gcc's constants saturate, so these do. */
function saturate(value: number, type: CType): bigint {
  if (Number.isNaN(value)) return 0n;
  const limit = 1n << BigInt(bitsOf(type) - Number(isSigned(type)));
  const lowest = isSigned(type) ? -limit : 0n;
  return value >= limit ? limit - 1n : value <= lowest ? lowest : BigInt(Math.trunc(value));
}

export function binary(
  operator: BinaryOperator,
  left: Expr,
  right: Expr,
  type: CType,
  at: Location,
): Expr {
  if (left.kind === 'integer' && right.kind === 'integer') {
    const value = applyInteger(operator, left.value, right.value, bitsOf(left.type));
    if (value !== undefined) return integerConstant(value, type, at);
  } else if (left.kind === 'float' && right.kind === 'float') {
    const [a, b] = [left.value, right.value];
    if (isComparison(operator)) return integerConstant(compare(operator, a, b), type, at);
    const value =
      operator === '+' ? a + b : operator === '-' ? a - b : operator === '*' ? a * b : a / b;
    // The host's own NaN is negative on some processors.
    return floatConstant(Number.isNaN(value) ? NaN : value, type, at);
  }
  return { kind: 'binary', operator, left, right, type, at };
}

export function negate(operand: Expr, at: Location): Expr {
  const { type } = operand;
  if (operand.kind === 'float') return floatConstant(-operand.value, type, at);
  if (type.kind === 'float') return { kind: 'operation', operation: 'fneg', operand, type, at };
  return binary('-', integerConstant(0, type, at), operand, type, at);
}

export function not(operand: Expr, at: Location): Expr {
  const truth = truthOf(operand);
  if (truth !== undefined) return integerConstant(!truth, INT, at);
  return { kind: 'not', operand, type: INT, at };
}

/** Takes over `left`, so that a chain becomes one node. */
export function logical(operator: '&&' | '||', left: Expr, right: Expr, at: Location): Expr {
  const truth = truthOf(left);
  if (truth === (operator === '||')) return integerConstant(truth, INT, at);
  if (truth !== undefined && isConstant(right)) return integerConstant(truthOf(right)!, INT, at);
  if (left.kind !== 'logical' || left.operator !== operator) {
    return { kind: 'logical', operator, operands: [left, right], type: INT, at };
  }
  left.operands.push(right);
  return left;
}

export function sequence(effects: Expr[], result: Expr): Expr {
  if (effects.length === 0) return result;
  return { kind: 'sequence', effects, result, type: result.type, at: result.at };
}

export function variableExpr(variable: Variable, at: Location): Expr {
  return { kind: 'variable', variable, type: variable.type, at };
}
