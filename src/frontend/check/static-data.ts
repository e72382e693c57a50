/** Turns the initialiser of a static object into bytes and addresses. */

import type { Relocation } from '../../ir/ir.ts';
import { LIMITS } from '../limits.ts';
import { fail } from '../reporter.ts';
import type { Expr, InitialStore, StaticData } from './tree.ts';
import { bitFieldWidth, bitsOf, isScalar, sizeOf } from './types.ts';

function notConstant({ at }: Expr): never {
  return fail('the initialiser of a static object must be a constant', at);
}

/** A symbol plus a constant, which is all that the assembler can place in a word. */
function constantAddress(expr: Expr): Omit<Relocation, 'offset'> {
  let addend = 0;
  // Whether `node` stands for its address and not its value.
  let located = false;
  for (let node = expr; ;) {
    if (located) {
      if (node.kind === 'variable' && node.variable.symbol) {
        return { symbol: node.variable.symbol, addend };
      }
      if (node.kind === 'member') addend += node.member.bitOffset / 8;
      else if (node.kind !== 'deref') notConstant(expr);
      located = node.kind === 'member';
      node = node.kind === 'member' ? node.base : node.pointer;
    } else if (node.type.kind === 'float' || sizeOf(node.type) !== 4 || bitFieldWidth(node.type)) {
      notConstant(expr);
    } else if (node.kind === 'cast' || node.kind === 'address') {
      located = node.kind === 'address';
      node = node.operand;
    } else if (node.kind === 'binary' && node.right.kind === 'integer') {
      if (node.operator !== '+' && node.operator !== '-') notConstant(expr);
      addend = (addend + Number(node.right.value) * (node.operator === '+' ? 1 : -1)) | 0;
      node = node.left;
    } else {
      notConstant(expr);
    }
  }
}

function writeBits(bytes: Uint8Array, bitOffset: number, width: number, value: bigint): void {
  const shift = BigInt(bitOffset % 8);
  let mask = ((1n << BigInt(width)) - 1n) << shift;
  let bits = (value << shift) & mask;
  for (let k = Math.floor(bitOffset / 8); mask; k++, mask >>= 8n, bits >>= 8n) {
    bytes[k] = (bytes[k] & ~Number(mask & 0xffn)) | Number(bits & 0xffn);
  }
}

export function staticData(stores: readonly InitialStore[]): StaticData {
  let size = 0;
  for (const { bitOffset, type, value } of stores) {
    if (!value) continue;
    size = Math.max(size, Math.ceil((bitOffset + bitsOf(type)) / 8));
    if (size > LIMITS.initializedBytes) {
      fail(`an initialiser cannot reach past ${LIMITS.initializedBytes} bytes`, value.at);
    }
  }
  const bytes = new Uint8Array(size);
  const view = new DataView(bytes.buffer);
  const relocations = new Map<number, Relocation>();
  for (const { bitOffset, type, value } of stores) {
    const offset = Math.floor(bitOffset / 8);
    const end = Math.min(size, offset + sizeOf(type));
    if (!bitFieldWidth(type)) {
      bytes.fill(0, offset, end);
      for (let k = offset; k < end && relocations.size > 0; k++) relocations.delete(k);
    }
    if (!value) continue;
    if (value.kind === 'integer') {
      writeBits(bytes, bitOffset, bitsOf(type), value.value);
    } else if (value.kind === 'float') {
      view[sizeOf(type) === 4 ? 'setFloat32' : 'setFloat64'](offset, value.value, true);
    } else if (!isScalar(type)) {
      const data = constantAggregate(value);
      bytes.set(data.bytes.subarray(0, end - offset), offset);
      for (const inner of data.relocations) {
        relocations.set(offset + inner.offset, { ...inner, offset: offset + inner.offset });
      }
    } else {
      relocations.set(offset, { offset, ...constantAddress(value) });
      if (offset % 4 !== 0) fail('a misaligned address in static data is not supported', value.at);
    }
  }
  return { bytes, relocations: [...relocations.values()].sort((a, b) => a.offset - b.offset) };
}

/** A string or, as in GNU C, a compound literal or a `const` struct. */
function constantAggregate(expr: Expr): StaticData {
  const variable = expr.kind === 'variable' ? expr.variable : undefined;
  const fixed = variable && (variable.type.const || variable.literal || variable.string);
  return (fixed ? variable.data : undefined) ?? notConstant(expr);
}
