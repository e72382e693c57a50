/**
 * The stack frame, from $sp up: outgoing arguments, saved registers, spill slots, then the IR's
 * slots from the smallest, so that what is used most stays within a 16-bit offset.
 */

import type { Machine } from '../machine/machine.ts';
import type { FrameObject, MachineFunction } from './machine-ir.ts';
import { isCall, virtualOf } from './machine-ir.ts';
import type { Register, RegisterKind } from './registers.ts';
import { CALLEE_SAVED, isFloatRegister, isVirtual, RA } from './registers.ts';

export const STACK_ALIGNMENT = 8;

export interface Frame {
  /** 0 when the function needs no frame. */
  readonly size: number;
  readonly saved: ReadonlyMap<Register, FrameObject>;
  readonly spillSlots: ReadonlyMap<Register, FrameObject>;
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

export function layOutFrame(fn: MachineFunction, machine: Machine): Frame {
  const length = machine.vector?.length ?? 0;
  const sizes = { word: 4, single: 4, double: 8, vector: 8 * length, mask: length };
  const objectFor = (kind: RegisterKind): FrameObject => ({
    size: sizes[kind],
    align: sizes[kind] === 4 ? 4 : STACK_ALIGNMENT,
    offset: 0,
  });

  const written = new Set<Register>();
  for (const block of fn.blocks) {
    for (const instruction of block.instructions) {
      for (const register of instruction.defs) written.add(register);
      if (isCall(instruction)) written.add(RA);
    }
  }
  const saved = new Map<Register, FrameObject>();
  const spillSlots = new Map<Register, FrameObject>();
  for (const register of [...written].sort((a, b) => a - b)) {
    if (isVirtual(register)) {
      spillSlots.set(register, objectFor(virtualOf(fn, register).kind));
    } else if (register === RA || CALLEE_SAVED.has(register)) {
      saved.set(register, objectFor(isFloatRegister(register) ? 'double' : 'word'));
    }
  }

  const bySize = (a: FrameObject, b: FrameObject): number => a.size - b.size;
  const objects = [saved.values(), spillSlots.values(), fn.locals].flatMap((group) =>
    [...group].sort(bySize),
  );
  let size = fn.outgoingBytes;
  for (const object of objects) {
    object.offset = alignUp(size, object.align);
    size = object.offset + object.size;
  }
  size = alignUp(size, STACK_ALIGNMENT);
  fn.incoming.offset = size;
  return { size, saved, spillSlots };
}
