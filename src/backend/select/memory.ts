/** Scalar loads and stores, and the `offset(base)` operand that vector accesses share with them. */

import type { Load, Predicated, Store, Value } from '../../ir/ir.ts';
import { registerType, type MemoryType } from '../../ir/types.ts';
import { intValue } from '../../ir/values.ts';
import { SP, ZERO, type Register } from '../registers.ts';
import { fitsAccess, splitOffset } from './folding.ts';
import { KINDS, type Details, type Selector } from './selector.ts';

export interface Address extends Pick<Details, 'frame' | 'symbol' | 'source'> {
  /** Absent when a symbol alone gives the address. */
  readonly base?: Register;
  readonly immediate: number;
}

const OPCODES: Record<MemoryType, [load: string, store: string]> = {
  i8: ['lb', 'sb'],
  u8: ['lbu', 'sb'],
  i16: ['lh', 'sh'],
  u16: ['lhu', 'sh'],
  i32: ['lw', 'sw'],
  i64: ['lw', 'sw'],
  f32: ['lwc1', 'swc1'],
  f64: ['ldc1', 'sdc1'],
};

export function basedAddress(s: Selector, value: Value): Address & { base: Register } {
  const fixed = s.folding.fixedAddress(value);
  // A far offset in the frame takes several instructions, for which a kernel has no room.
  if (fixed?.base.op === 'slot' && !s.block.loop?.counted) {
    return { base: SP, frame: s.frameObject(fixed.base), immediate: fixed.offset };
  }
  if (fixed && fitsAccess(fixed.offset)) {
    return { base: s.address({ ...fixed, offset: 0 }), immediate: fixed.offset };
  }
  const sum = !fixed && s.folding.absorbed.has(value) && splitOffset(value);
  return { base: s.use(sum ? sum.base : value), immediate: sum ? sum.offset : 0 };
}

/** Naming a global takes one instruction more than using its address, which takes two to make. */
function scalarAddress(s: Selector, value: Value): Address {
  const fixed = s.folding.fixedAddress(value);
  const hoistable = s.block.loop && !s.block.loop.hasCall;
  if (fixed?.base.op !== 'symbol' || hoistable) return basedAddress(s, value);
  return { symbol: fixed.base.name, immediate: fixed.offset };
}

export function loadParts(s: Selector, type: MemoryType, address: Address): Register[] {
  const { base, immediate, ...rest } = address;
  const syntax = base === undefined ? '%d0, %i' : '%d0, %i(%u0)';
  return KINDS[registerType(type)].map((kind, k) =>
    s.compute(kind, OPCODES[type][0], base === undefined ? [] : [base], {
      ...rest,
      syntax,
      immediate: immediate + 4 * k,
    }),
  );
}

export function storeValue(s: Selector, type: MemoryType, address: Address, value: Value): void {
  const { base, immediate, ...rest } = address;
  const syntax = base === undefined ? '%u0, %i' : '%u0, %i(%u1)';
  const zero = value.op === 'constant' && type === 'f32' && Object.is(value.value, 0);
  (zero ? [ZERO] : s.parts(value)).forEach((part, k) => {
    const uses = base === undefined ? [part] : [part, base];
    const details = { ...rest, syntax, immediate: immediate + 4 * k };
    s.emit(zero ? 'sw' : OPCODES[type][1], [], uses, details);
  });
}

export function selectAccess(s: Selector, source: Load | Store | Predicated): Register[] {
  const { op, access, args } = source;
  const address: Address = { source, ...scalarAddress(s, args[0]) };
  const predicate = op.endsWith('.if') ? predicateOf(s, args.at(-1)!) : undefined;
  const { instructions } = s.block;
  const first = instructions.length;
  const parts = op.startsWith('load') ? loadParts(s, access.type, address) : [];
  if (op.startsWith('store')) storeValue(s, access.type, address, args[1]);
  if (access.name !== address.symbol) instructions.at(-1)!.comment = access.name;
  for (let k = first; predicate !== undefined && k < instructions.length; k++) {
    const made = instructions[k];
    if (made.source)
      instructions[k] = { ...made, uses: [...made.uses, predicate], predicated: true };
  }
  return parts;
}

/** A predicate is itself a test against 0. */
function predicateOf(s: Selector, condition: Value): Register {
  const [tested, other] = condition.op === 'ne' ? condition.args : [];
  const direct = other && intValue(other) === 0 && !s.folding.inputs.has(condition);
  return s.use(direct ? tested : condition);
}
