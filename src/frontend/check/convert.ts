/** Using an expression as a value, and the conversions that assignments and casts allow. */

import { fail, type Location } from '../reporter.ts';
import type { Context } from './context.ts';
import { cast } from './fold.ts';
import type { Expr } from './tree.ts';
import {
  bitFieldWidth,
  compatible,
  innermostElement,
  isArithmetic,
  isBool,
  isComplete,
  isScalar,
  pointerTo,
  quoteType,
  sizeOf,
  unqualified,
  type CType,
} from './types.ts';

export function isLvalue(expr: Expr): boolean {
  if (expr.kind === 'member') return isLvalue(expr.base);
  return expr.kind === 'variable' || expr.kind === 'deref' || expr.kind === 'literal';
}

/** Folds the address of a member at a constant address, the traditional `offsetof`. */
export function addressOf(operand: Expr, type: CType, at: Location): Expr {
  let base = operand;
  let offset = 0;
  for (; base.kind === 'member'; base = base.base) offset += base.member.bitOffset / 8;
  if (base.kind === 'deref' && base.pointer.kind === 'integer') {
    return cast({ ...base.pointer, value: base.pointer.value + BigInt(offset) }, type, at);
  }
  return { kind: 'address', operand, type, at };
}

/** Arrays and functions become pointers, and `const` numbers their values. */
export function decay(expr: Expr): Expr {
  const { type, at } = expr;
  if (type.kind === 'array') return addressOf(expr, pointerTo(type.element), at);
  if (type.kind === 'function') return addressOf(expr, pointerTo(type), at);
  if (type.kind === 'record' && !isComplete(type)) {
    fail(`${quoteType(type)} is an incomplete type`, at);
  }
  const constant = expr.kind === 'variable' ? expr.variable.constant : undefined;
  return constant ? { ...constant, at } : expr;
}

/** Converts without a check. */
export function convert(expr: Expr, type: CType): Expr {
  const from = expr.type;
  const same = isArithmetic(from) && isArithmetic(type) && from.name === type.name;
  if (same && bitFieldWidth(from) === bitFieldWidth(type)) return expr;
  return cast(expr, unqualified(type));
}

export function isNullPointer(expr: Expr): boolean {
  if (expr.kind !== 'integer' || expr.value !== 0n) return false;
  return expr.type.kind !== 'pointer' || expr.type.target.kind === 'void';
}

export function requireScalar(expr: Expr): Expr {
  if (isScalar(expr.type)) return expr;
  return fail(`expected a number or a pointer, but this is ${quoteType(expr.type)}`, expr.at);
}

/** Converts as an assignment does. `action` completes "cannot convert A to B in ...". */
export function convertImplicitly(context: Context, expr: Expr, to: CType, action: string): Expr {
  const from = expr.type;
  const types = (): string => `${quoteType(from)} to ${quoteType(to)} in ${action}`;
  const warn = (what: string): void => context.reporter.warn(`${what} ${types()}`, expr.at);
  if (to.kind === 'record' && compatible(from, to)) return expr;
  if (from.kind === 'pointer' && to.kind === 'pointer') {
    const [source, target] = [innermostElement(from.target), innermostElement(to.target)];
    if (!targetsAgree(from.target, to.target)) warn('converting incompatible pointer');
    else if (source.const && !target.const) warn("dropping 'const' by converting");
  } else if (from.kind === 'integer' && to.kind === 'pointer') {
    if (!isNullPointer(expr)) warn('converting, without a cast, integer');
  } else if (from.kind === 'pointer' && to.kind === 'integer') {
    if (!isBool(to)) warn('converting, without a cast, pointer');
  } else if (!isArithmetic(from) || !isArithmetic(to)) {
    fail(`cannot convert ${types()}`, expr.at);
  }
  return convert(expr, to);
}

function targetsAgree(a: CType, b: CType): boolean {
  if (a.kind === 'integer' && b.kind === 'integer') return sizeOf(a) === sizeOf(b);
  return a.kind === 'void' || b.kind === 'void' || compatible(a, b);
}

export function convertExplicitly(expr: Expr, to: CType, at: Location): Expr {
  const kinds = [expr.type.kind, to.kind];
  const scalars = isScalar(expr.type) && isScalar(to);
  const allowed = scalars
    ? !(kinds.includes('pointer') && kinds.includes('float'))
    : to.kind === 'void' || (to.kind === 'record' && compatible(expr.type, to));
  if (!allowed) fail(`cannot cast ${quoteType(expr.type)} to ${quoteType(to)}`, at);
  return cast(expr, unqualified(to), at);
}
