/** Finds the object that an expression stands for, with its source name and known alignment. */

import type { Value } from '../../ir/ir.ts';
import type { Expr, InitialStore, Variable } from '../check/tree.ts';
import { alignOf, bitFieldWidth, isScalar, sizeOf, type CType } from '../check/types.ts';
import type { Emitter } from './emitter.ts';
import { lowerValue } from './expressions.ts';
import { alignmentAt, alignmentOf, fill, read, write, type Place } from './memory.ts';
import { zeroOf } from './scalars.ts';

export function placeAt(base: Value, type: CType, name: string): Place {
  return { base, align: alignOf(type), bitOffset: 0, type, name };
}

export function placeOfVariable(b: Emitter, variable: Variable): Place {
  return placeAt(b.addressOf(variable), variable.type, variable.name || 'unnamed');
}

/** The expression that a pointer is computed from, by casts, offsets and steps. */
function rootOf(pointer: Expr): Expr {
  for (;;) {
    if (pointer.kind === 'cast') pointer = pointer.operand;
    else if (pointer.kind === 'binary') pointer = pointer.left;
    else if (pointer.kind === 'update' || pointer.kind === 'assign') pointer = pointer.target;
    else if (pointer.kind === 'sequence') pointer = pointer.result;
    else if (pointer.kind === 'conditional') pointer = pointer.whenTrue;
    else return pointer;
  }
}

function nameOf(expr: Expr): string {
  const root = rootOf(expr);
  switch (root.kind) {
    case 'variable':
    case 'literal':
      return root.variable.name;
    case 'address':
      return nameOf(root.operand);
    case 'deref':
      return nameOf(root.pointer);
    case 'member': {
      let { base } = root;
      while (base.kind === 'member' && !base.member.name) base = base.base;
      const arrow = base.kind === 'deref' && base.pointer.kind !== 'binary';
      return `${nameOf(base)}${arrow ? '->' : '.'}${root.member.name}`;
    }
    default:
      return 'memory';
  }
}

/** The alignment of its type, or less for something inside a packed struct. */
function knownAlignment(expr: Expr): number {
  if (expr.kind === 'member') {
    return alignmentAt(knownAlignment(expr.base), expr.member.bitOffset / 8);
  }
  const natural = alignOf(expr.type);
  if (expr.kind !== 'deref') return natural;
  let { pointer } = expr;
  while (pointer.kind === 'binary') pointer = pointer.left;
  return pointer.kind === 'address' ? Math.min(natural, knownAlignment(pointer.operand)) : natural;
}

/** For an lvalue, or for any expression whose value is a struct. */
export function lowerPlace(b: Emitter, expr: Expr): Place {
  const { type } = expr;
  switch (expr.kind) {
    case 'variable':
      return placeOfVariable(b, expr.variable);
    case 'literal':
      lowerInitializer(b, expr.variable, expr.stores);
      return placeOfVariable(b, expr.variable);
    case 'deref': {
      const place = placeAt(lowerValue(b, expr.pointer), type, nameOf(expr));
      return { ...place, align: knownAlignment(expr) };
    }
    case 'member': {
      const outer = lowerPlace(b, expr.base);
      const bitOffset = outer.bitOffset + expr.member.bitOffset;
      return { base: outer.base, align: outer.align, bitOffset, type, name: nameOf(expr) };
    }
    default:
      return placeAt(lowerValue(b, expr), type, nameOf(expr));
  }
}

/** A struct's value is an address that suits its type, so a misaligned one is copied first. */
export function valueOfPlace(b: Emitter, place: Place): Value {
  const { type } = place;
  if (type.kind !== 'record' || alignmentOf(place) >= alignOf(type)) {
    return read(b, place);
  }
  return copyOf(b, place);
}

export function copyOf(b: Emitter, source: Place): Value {
  const type = { ...source.type, volatile: false };
  const copy = placeAt(b.temporary('copy', type), type, source.name);
  fill(b, copy, source);
  return copy.base;
}

export function lowerInitializer(
  b: Emitter,
  variable: Variable,
  stores: readonly InitialStore[],
): void {
  const whole = placeOfVariable(b, variable);
  let covered = 0;
  for (const { bitOffset, type, value } of stores) {
    if (value && bitOffset === covered && !bitFieldWidth(type)) covered += 8 * sizeOf(type);
  }
  if (covered < 8 * sizeOf(whole.type)) {
    if (isScalar(whole.type)) write(b, whole, zeroOf(whole.type));
    else fill(b, whole);
  }
  for (const { bitOffset, type, value } of stores) {
    const part = { ...whole, bitOffset, type };
    if (!value) fill(b, part);
    else if (!isScalar(type)) fill(b, part, lowerPlace(b, value));
    else {
      const stored = lowerValue(b, value);
      write(b.at(isScalar(whole.type) ? variable.at : value.at), part, stored);
    }
  }
}
