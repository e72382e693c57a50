/** Moves the constant part of an address outermost, where it costs nothing and neighbours share the rest. */

import type { Value } from '../../../src/ir/ir.ts';
import { int, intValue } from '../../../src/ir/values.ts';
import type { Rewriter } from './rewriter.ts';

const MAX_DEPTH = 6;

/** Whether a load or store can add `offset` for free. */
export function isFreeOffset(offset: number): boolean {
  return Math.abs(offset) < 0x7ff8;
}

export function exposeOffset(address: Value, make: Rewriter): Value {
  const isExposed = address.op === 'add' && intValue(address.args[1]) !== undefined;
  const root = isExposed ? address.args[0] : address;
  const buried = offsetIn(root, 0);
  const offset = (buried + (isExposed ? intValue(address.args[1])! : 0)) | 0;
  if (buried === 0 || !isFreeOffset(offset)) return address;
  return make.op('add', withoutOffset(root, 0, make), int(offset));
}

function offsetIn(value: Value, depth: number): number {
  if (depth > MAX_DEPTH || !('args' in value)) return intValue(value) ?? 0;
  const part = (k: number): number => offsetIn(value.args[k], depth + 1);
  if (value.op === 'add') return (part(0) + part(1)) | 0;
  if (value.op === 'sub') return (part(0) - part(1)) | 0;
  if (value.op !== 'shl' && value.op !== 'mul') return 0;
  const factor = intValue(value.args[1]);
  if (factor === undefined) return 0;
  return value.op === 'shl' ? part(0) << factor : Math.imul(part(0), factor);
}

function withoutOffset(value: Value, depth: number, make: Rewriter): Value {
  if (offsetIn(value, depth) === 0) return value;
  if (value.op !== 'add' && value.op !== 'sub' && value.op !== 'shl' && value.op !== 'mul')
    return int(0);
  const [a, b] = value.args;
  const isSum = value.op === 'add' || value.op === 'sub';
  return make.op(
    value.op,
    withoutOffset(a, depth + 1, make),
    isSum ? withoutOffset(b, depth + 1, make) : b,
  );
}
