/**
 * Turns allocated code into real instructions: the prologue and epilogues, copies as moves, loads
 * and stores, float constants, and frame offsets. $at is only ever live within one such sequence.
 */

import type { Origin } from '../ir/ir.ts';
import type { Frame } from './frame.ts';
import type { FrameObject, MachineFunction, MachineInstruction } from './machine-ir.ts';
import { fitsSigned16 } from './machine-ir.ts';
import type { Register, RegisterKind } from './registers.ts';
import { AT, isFloatRegister, RA, SP, ZERO } from './registers.ts';

const TRANSFERS: Record<RegisterKind, Record<'move' | 'load' | 'store', string>> = {
  word: { move: 'move', load: 'lw', store: 'sw' },
  single: { move: 'mov.s', load: 'lwc1', store: 'swc1' },
  double: { move: 'mov.d', load: 'ldc1', store: 'sdc1' },
  vector: { move: 'movv', load: 'lvr', store: 'svr' },
  mask: { move: 'movm', load: 'lvm', store: 'svm' },
};

export function moveOpcode(kind: RegisterKind): string {
  return TRANSFERS[kind].move;
}

export function expand(fn: MachineFunction, frame: Frame): void {
  const { origin } = fn.source;
  const saves = [...frame.saved].map(([register, to]) =>
    store(savedKind(register), register, to, origin),
  );
  fn.blocks[0].instructions.unshift(...moveStack(-frame.size, origin), ...saves);
  for (const block of fn.blocks) {
    block.instructions = block.instructions
      .flatMap((instruction) => replace(instruction, frame))
      .flatMap(resolveFrameOffset);
  }
}

function replace(instruction: MachineInstruction, frame: Frame): MachineInstruction[] {
  const { opcode, origin, barrier } = instruction;
  if (opcode === 'copy') return [{ ...transfer(instruction, frame), barrier }];
  if (opcode === 'li.float') return floatConstant(instruction);
  if (opcode !== 'return') return [instruction];
  return [
    ...[...frame.saved].map(([register, from]) =>
      load(savedKind(register), register, from, origin),
    ),
    ...moveStack(frame.size, origin),
    { opcode: 'jr', defs: [], uses: [RA], origin },
  ];
}

function savedKind(register: Register): RegisterKind {
  return isFloatRegister(register) ? 'double' : 'word';
}

function transfer(copy: MachineInstruction, { spillSlots }: Frame): MachineInstruction {
  const { defs, uses, origin, comment = '' } = copy;
  const kind = copy.kind!;
  const [to, from] = [spillSlots.get(defs[0]), spillSlots.get(uses[0])];
  if (to) return { ...store(kind, uses[0], to, origin), comment: `spill ${comment}` };
  if (from) return { ...load(kind, defs[0], from, origin), comment: `reload ${comment}` };
  return { ...copy, opcode: moveOpcode(kind) };
}

function load(
  kind: RegisterKind,
  to: Register,
  frame: FrameObject,
  origin: Origin,
): MachineInstruction {
  const opcode = TRANSFERS[kind].load;
  return { opcode, defs: [to], uses: [SP], syntax: '%d0, %i(%u0)', frame, origin };
}

function store(
  kind: RegisterKind,
  from: Register,
  frame: FrameObject,
  origin: Origin,
): MachineInstruction {
  const opcode = TRANSFERS[kind].store;
  return { opcode, defs: [], uses: [from, SP], syntax: '%u0, %i(%u1)', frame, origin };
}

function moveStack(immediate: number, origin: Origin): MachineInstruction[] {
  if (immediate === 0) return [];
  if (fitsSigned16(immediate)) {
    return [{ opcode: 'addiu', defs: [SP], uses: [SP], immediate, origin }];
  }
  return [
    { opcode: 'li', defs: [AT], uses: [], immediate, origin },
    { opcode: 'addu', defs: [SP], uses: [SP, AT], origin },
  ];
}

function floatConstant({
  defs,
  words,
  origin,
  comment,
  barrier,
}: MachineInstruction): MachineInstruction[] {
  const sequence = words!.flatMap((immediate, half): MachineInstruction[] => {
    const uses = [immediate === 0 ? ZERO : AT];
    const move = { opcode: 'mtc1', defs: [defs[0] + half], uses, syntax: '%u0, %d0', origin };
    if (immediate === 0) return [move];
    return [{ opcode: 'li', defs: [AT], uses: [], immediate, origin }, move];
  });
  Object.assign(sequence.at(-1)!, { comment, barrier });
  return sequence;
}

function resolveFrameOffset(instruction: MachineInstruction): MachineInstruction[] {
  const { frame, origin } = instruction;
  if (!frame) return [instruction];
  const offset = frame.offset + (instruction.immediate ?? 0);
  if (fitsSigned16(offset)) return [{ ...instruction, immediate: offset }];
  const low = (offset << 16) >> 16;
  const uses = instruction.uses.map((register) => (register === SP ? AT : register));
  return [
    { opcode: 'lui', defs: [AT], uses: [], immediate: (offset - low) >>> 16, origin },
    { opcode: 'addu', defs: [AT], uses: [AT, SP], origin },
    { ...instruction, uses, immediate: low },
  ];
}
