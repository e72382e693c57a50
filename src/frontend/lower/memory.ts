/**
 * Reads and writes objects. Every access is aligned to its size: bit-fields and the members of
 * packed structs are moved in the pieces that their known alignment allows.
 */

import { addIncoming } from '../../ir/edit.ts';
import type { Access, Value } from '../../ir/ir.ts';
import type { MemoryType } from '../../ir/types.ts';
import { constant, int } from '../../ir/values.ts';
import {
  bitFieldWidth,
  bitsOf,
  innermostElement,
  isSigned,
  sizeOf,
  type CType,
} from '../check/types.ts';
import type { Emitter } from './emitter.ts';
import { extend, memoryType, valueType } from './scalars.ts';

/** An object `bitOffset` bits after `base`, which is a multiple of `align`. */
export interface Place {
  readonly base: Value;
  readonly align: number;
  readonly bitOffset: number;
  readonly type: CType;
  readonly name: string;
}

/** Longer copies and fills are loops. */
const INLINE_MOVES = 16;
const UNITS: Record<number, MemoryType> = { 1: 'u8', 2: 'u16', 4: 'i32' };

export function addressOfPlace(b: Emitter, place: Place): Value {
  return b.offset(place.base, place.bitOffset / 8);
}

export function alignmentAt(align: number, byteOffset: number): number {
  return byteOffset === 0 ? align : Math.min(align, byteOffset & -byteOffset);
}

export function alignmentOf({ align, bitOffset }: Place): number {
  return alignmentAt(align, bitOffset / 8);
}

function accessTo(place: Place, type: MemoryType): Access {
  const volatile = Boolean(innermostElement(place.type).volatile);
  return { type, volatile, name: place.name, disjoint: [] };
}

function isPlain(place: Place): boolean {
  return !bitFieldWidth(place.type) && alignmentOf(place) >= sizeOf(place.type);
}

/** The `bits` bits of a value from bit `position`, which lie `shift` bits into an aligned unit. */
interface Piece {
  readonly address: Value;
  readonly access: Access;
  readonly unitBits: number;
  readonly shift: number;
  readonly bits: number;
  readonly position: number;
}

function piecesOf(b: Emitter, place: Place): Piece[] {
  const width = bitsOf(place.type);
  const unit = Math.min(4, place.align, sizeOf(place.type));
  const unitBits = 8 * unit;
  const access = accessTo(place, UNITS[unit]);
  const pieces: Piece[] = [];
  for (let position = 0; position < width;) {
    const shift = (place.bitOffset + position) % unitBits;
    const bits = Math.min(width - position, unitBits - shift);
    const address = b.offset(place.base, (place.bitOffset + position - shift) / 8);
    pieces.push({ address, access, unitBits, shift, bits, position });
    position += bits;
  }
  return pieces;
}

function shifted(b: Emitter, op: 'shl' | 'lshr', value: Value, count: number): Value {
  return count === 0 ? value : b.op(op, value, int(count));
}

export function read(b: Emitter, place: Place): Value {
  const { type } = place;
  if (type.kind === 'record' || type.kind === 'void') return addressOfPlace(b, place);
  if (isPlain(place)) return b.load(accessTo(place, memoryType(type)), addressOfPlace(b, place));
  const parts = piecesOf(b, place).map(({ address, access, shift, bits, position }) => {
    let part = shifted(b, 'lshr', b.load(access, address), shift);
    part = extend(b, part, bits, false);
    if (sizeOf(type) === 8) part = b.convert('zext32', 'i64', part);
    return shifted(b, 'shl', part, position);
  });
  const whole = parts.reduce((low, high) => b.op('or', low, high));
  if (type.kind === 'float') return b.convert('bitcast', valueType(type), whole);
  return isSigned(type) ? extend(b, whole, bitsOf(type), true) : whole;
}

/** Writes a scalar, which already has the place's type. */
export function write(b: Emitter, place: Place, value: Value): void {
  const { type } = place;
  if (isPlain(place)) {
    return b.store(accessTo(place, memoryType(type)), addressOfPlace(b, place), value);
  }
  const wide = sizeOf(type) === 8;
  const whole = type.kind === 'float' ? b.convert('bitcast', wide ? 'i64' : 'i32', value) : value;
  for (const { address, access, unitBits, shift, bits, position } of piecesOf(b, place)) {
    let part = shifted(b, 'lshr', whole, position);
    if (wide) part = b.convert('trunc', 'i32', part);
    if (bits < unitBits) {
      const mask = constant('i32', ~(((1n << BigInt(bits)) - 1n) << BigInt(shift)));
      const others = b.op('and', b.load(access, address), mask);
      part = b.op('or', others, shifted(b, 'shl', extend(b, part, bits, false), shift));
    }
    b.store(access, address, part);
  }
}

/** Copies a whole object from `source`, or zeroes it if there is none. */
export function fill(b: Emitter, target: Place, source?: Place): void {
  const size = sizeOf(target.type);
  const aligned = Math.min(4, alignmentOf(target), source ? alignmentOf(source) : 4);
  const unit = alignmentAt(aligned, size);
  const to = addressOfPlace(b, target);
  const from = source && addressOfPlace(b, source);
  const move = (at: (address: Value) => Value): void => {
    const value = source ? b.load(accessTo(source, UNITS[unit]), at(from!)) : int(0);
    b.store(accessTo(target, UNITS[unit]), at(to), value);
  };
  if (size <= INLINE_MOVES * unit) {
    for (let offset = 0; offset < size; offset += unit)
      move((address) => b.offset(address, offset));
    return;
  }
  const [before, loop, exit] = [b.block, b.newBlock('loop'), b.newBlock('exit')];
  b.fallInto(loop);
  const index = b.phi('i32', [[before, int(0)]]);
  const offset = unit === 1 ? index : b.op('mul', index, int(unit));
  move((address) => b.op('add', address, offset));
  const next = b.op('add', index, int(1));
  addIncoming(index, loop, next);
  b.branch(b.op('slt', next, int(size / unit)), loop, exit);
  b.start(exit);
}
