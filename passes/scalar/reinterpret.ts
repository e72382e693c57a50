import type { Builder } from '../../src/ir/builder.ts';
import type { Value } from '../../src/ir/ir.ts';
import type { Operation } from '../../src/ir/operations.ts';
import { registerType, type MemoryType } from '../../src/ir/types.ts';

const EXTENDS: Partial<Record<MemoryType, Operation>> = {
  i8: 'sext8',
  u8: 'zext8',
  i16: 'sext16',
  u16: 'zext16',
};

/** What a load of `type` would give after `value` was stored in the same bytes. */
export function reinterpret(builder: Builder, value: Value, type: MemoryType): Value {
  const extend = EXTENDS[type];
  if (extend) return builder.op(extend, value);
  return value.type === type ? value : builder.convert('bitcast', registerType(type), value);
}
