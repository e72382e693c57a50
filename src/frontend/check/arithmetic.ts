/** The typing of C's operators, on operands that are already checked. */

import { isComparison, type BinaryOperator } from '../operators.ts';
import { fail, type Location } from '../reporter.ts';
import type { Context } from './context.ts';
import { convert, convertImplicitly, isLvalue, isNullPointer } from './convert.ts';
import { binary, cast, integerConstant, truthOf, variableExpr } from './fold.ts';
import type { Expr, Placeholder } from './tree.ts';
import {
  commonType,
  compatible,
  hasVariableSize,
  INT,
  isArithmetic,
  isComplete,
  pointerTo,
  promoted,
  qualify,
  quoteType,
  sizeOf,
  unqualified,
  UNSIGNED,
  VOID,
  wideFieldType,
  type CType,
  type PointerType,
} from './types.ts';

/** The size in bytes, computed at run time for a variable-length array. */
export function sizeExpr(type: CType, at: Location): Expr {
  if (type.kind !== 'array' || !hasVariableSize(type)) {
    if (!isComplete(type) && type.kind !== 'void' && type.kind !== 'function') {
      fail(`the size of incomplete type ${quoteType(type)} is not known`, at);
    }
    return integerConstant(sizeOf(type), UNSIGNED, at);
  }
  const { length } = type;
  if (length === undefined || length === '*') fail('the length of the array is not known', at);
  const count =
    typeof length === 'number' ? integerConstant(length, UNSIGNED, at) : variableExpr(length, at);
  return binary('*', count, sizeExpr(type.element, at), UNSIGNED, at);
}

function offsetPointer(operator: '+' | '-', pointer: Expr, index: Expr, at: Location): Expr {
  const type = unqualified(pointer.type as PointerType);
  const size = convert(sizeExpr(type.target, at), INT);
  let offset = convert(index, INT);
  if (size.kind !== 'integer' || size.value !== 1n) offset = binary('*', offset, size, INT, at);
  return binary(operator, pointer, offset, type, at);
}

function pointerOperation(
  context: Context,
  operator: BinaryOperator,
  left: Expr,
  right: Expr,
  at: Location,
): Expr | undefined {
  const [a, b] = [left.type, right.type];
  if (isComparison(operator)) {
    if (![a, b].every(({ kind }) => kind === 'pointer' || kind === 'integer')) return undefined;
    if (a.kind !== b.kind && !isNullPointer(left) && !isNullPointer(right)) {
      context.reporter.warn('comparing a pointer with an integer', at);
    }
    return binary(operator, convert(left, UNSIGNED), convert(right, UNSIGNED), INT, at);
  }
  if (operator !== '+' && operator !== '-') return undefined;
  if (b.kind === 'integer' && a.kind === 'pointer') return offsetPointer(operator, left, right, at);
  if (b.kind !== 'pointer') return undefined;
  if (operator === '+')
    return a.kind === 'integer' ? offsetPointer('+', right, left, at) : undefined;
  if (a.kind !== 'pointer' || !compatible(a.target, b.target)) return undefined;
  const bytes = binary('-', convert(left, INT), convert(right, INT), INT, at);
  const size = convert(sizeExpr(a.target, at), INT);
  // The division is exact, so a shift does it for a power of two.
  const shift = size.kind === 'integer' ? Math.log2(Number(size.value)) : NaN;
  if (!Number.isInteger(shift)) return binary('/', bytes, size, INT, at);
  return shift === 0 ? bytes : binary('>>', bytes, integerConstant(shift, INT, at), INT, at);
}

export function checkBinary(
  context: Context,
  operator: BinaryOperator,
  left: Expr,
  right: Expr,
  at: Location,
): Expr {
  const [a, b] = [left.type, right.type];
  const integers = a.kind === 'integer' && b.kind === 'integer';
  if (integers && (operator === '<<' || operator === '>>')) {
    const type = promoted(a);
    const shifted = binary(operator, convert(left, type), convert(right, INT), type, at);
    return convert(shifted, wideFieldType(a) ?? type);
  }
  const field = wideFieldType(a, b);
  if (field) {
    const [x, y] = [left, right].map((each) => convert(convert(each, field), promoted(field)));
    const result = checkBinary(context, operator, x, y, at);
    return isComparison(operator) ? result : convert(result, field);
  }
  if (isArithmetic(a) && isArithmetic(b) && (integers || !/[%&|^]|<<|>>/.test(operator))) {
    const type = commonType(a, b);
    const result = isComparison(operator) ? INT : type;
    return binary(operator, convert(left, type), convert(right, type), result, at);
  }
  return (
    pointerOperation(context, operator, left, right, at) ??
    fail(`invalid operands to '${operator}': ${quoteType(a)} and ${quoteType(b)}`, at)
  );
}

export function requireModifiable(target: Expr, at: Location): void {
  const { type } = target;
  if (!isLvalue(target)) fail('cannot assign to this expression: it is not an lvalue', at);
  if (!isComplete(type) || type.kind === 'array') {
    fail(`cannot assign to something of type ${quoteType(type)}`, at);
  }
  if (type.const) {
    const what = target.kind === 'variable' ? `'${target.variable.name}'` : 'this';
    fail(`cannot assign to ${what}: its type is ${quoteType(type)}`, at);
  }
}

export function checkAssignment(context: Context, target: Expr, given: Expr, at: Location): Expr {
  requireModifiable(target, at);
  const value = convertImplicitly(context, given, target.type, 'an assignment');
  return { kind: 'assign', target, value, type: unqualified(target.type), at };
}

/** A compound assignment, an increment or a decrement. The target is evaluated once. */
export function checkUpdate(
  context: Context,
  operator: BinaryOperator,
  target: Expr,
  operand: Expr,
  at: Location,
  postfix = false,
): Expr {
  requireModifiable(target, at);
  const type = unqualified(target.type);
  const old: Placeholder = { kind: 'placeholder', type, at };
  const given: Expr =
    truthOf(operand) === undefined ? { kind: 'placeholder', type: operand.type, at } : operand;
  const result = checkBinary(context, operator, old, given, at);
  const value = convertImplicitly(context, result, type, 'an assignment');
  return { kind: 'update', target, operand, old, given, value, postfix, type, at };
}

function conditionalType(left: Expr, right: Expr): CType | undefined {
  const [a, b] = [left.type, right.type];
  if (isArithmetic(a) && isArithmetic(b)) return wideFieldType(a, b) ?? commonType(a, b);
  if (a.kind === 'void' || b.kind === 'void') return VOID;
  if (a.kind === 'pointer' && b.kind === 'pointer') {
    if (isNullPointer(left) || isNullPointer(right)) return isNullPointer(left) ? b : a;
    const target = compatible(a.target, b.target) ? a.target : qualify(VOID, a.target);
    return pointerTo(qualify(target, b.target));
  }
  if (a.kind === 'pointer' && b.kind === 'integer') return a;
  if (a.kind === 'integer' && b.kind === 'pointer') return b;
  return compatible(a, b) ? a : undefined;
}

export function checkConditional(condition: Expr, left: Expr, right: Expr, at: Location): Expr {
  const type = unqualified(
    conditionalType(left, right) ??
      fail(`the arms of '?:' differ: ${quoteType(left.type)} and ${quoteType(right.type)}`, at),
  );
  const truth = truthOf(condition);
  if (truth !== undefined) return cast(truth ? left : right, type);
  const [whenTrue, whenFalse] = [convert(left, type), convert(right, type)];
  return { kind: 'conditional', condition, whenTrue, whenFalse, type, at };
}
