/** Places the members of a struct or union as gcc does for little-endian MIPS. */

import {
  alignOf,
  alignUp,
  bitFieldWidth,
  bitsOf,
  sizeOf,
  type CType,
  type Member,
} from './types.ts';

/** The attributes that move a member, whether they are its own or its record's. */
interface Placement {
  readonly align?: number;
  readonly packed?: boolean;
}

export interface Field {
  readonly name?: string;
  readonly type: CType;
  readonly attributes: Placement;
}

interface RecordOptions extends Placement {
  readonly union: boolean;
  /** From `#pragma pack`. */
  readonly pack?: number;
}

export function layOut(
  fields: readonly Field[],
  record: RecordOptions,
): { members: Member[]; size: number; align: number } {
  const members: Member[] = [];
  let align = record.align ?? 1;
  let end = 0;
  for (const { name, type, attributes } of fields) {
    const packed = record.packed || attributes.packed;
    const limit = record.pack ?? Infinity;
    const width = bitFieldWidth(type);
    const natural = alignOf(type);
    // Under the pragma a bit-field keeps its type's alignment, up to the limit, even if `packed`.
    const base = packed && !(width && record.pack) ? 1 : natural;
    const fieldAlign = Math.min(limit, Math.max(base, attributes.align ?? 1));
    let bitOffset = record.union ? 0 : end;
    if (width === undefined) {
      bitOffset = alignUp(bitOffset, 8 * fieldAlign);
    } else {
      if (attributes.align) bitOffset = alignUp(bitOffset, 8 * Math.min(limit, attributes.align));
      const straddles = (bitOffset % (8 * natural)) + width > 8 * sizeOf(type);
      if (width === 0 || (straddles && !packed && !record.pack)) {
        bitOffset = alignUp(bitOffset, 8 * natural);
      }
    }
    end = Math.max(end, bitOffset + bitsOf(type));
    if (name === undefined && width !== undefined) continue;
    align = Math.max(align, fieldAlign);
    members.push({ name, type, bitOffset });
  }
  return { members, size: alignUp(end, 8 * align) / 8, align };
}
