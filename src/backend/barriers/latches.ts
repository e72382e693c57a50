/**
 * A value that only the next instruction reads goes straight to that instruction's ALU input, and
 * takes no register (figure 6-2). A fault destroys it, and the restart makes it again.
 */

import { INSTRUCTIONS } from '../../machine/instructions/table.ts';
import { LATCHES } from '../../machine/registers.ts';
import { portOf } from '../../machine/vliw.ts';
import type { Range } from '../allocate/ranges.ts';
import type { MachineFunction, MachineInstruction } from '../machine-ir.ts';
import { fitsSigned16, isIdleCopy, registerCount, virtualOf } from '../machine-ir.ts';
import { AT, isSpecial, isVirtual, type Register } from '../registers.ts';

export interface LatchUse {
  /** The values that go through an ALU input. */
  readonly values: number;
  /** The most general registers that hold live values at once, with those values in registers and not. */
  readonly registersWithout: number;
  readonly registersWith: number;
}

const isLatch = (register: Register): boolean =>
  register === -LATCHES.rs || register === -LATCHES.rt;

/** The table's name for each register operand, if the instruction is a plain scalar row of it. */
function operandNames({
  opcode,
  defs,
  uses,
  syntax,
}: MachineInstruction): Map<Register, string> | undefined {
  const definition = INSTRUCTIONS.get(opcode);
  if (definition?.pipe !== 'scalar' || definition.vector || syntax?.includes('vlr'))
    return undefined;
  if (definition.flow !== 'next' && definition.flow !== 'branch') return undefined;
  const written = syntax
    ? [...syntax.matchAll(/%([duh])(\d)/g)].map(([, role, k]) => (role === 'd' ? defs : uses)[+k])
    : [...defs, ...uses].filter((each) => !isSpecial(each));
  const operands = definition.operands.filter(({ kind }) => /general|single|double/.test(kind));
  return new Map(written.map((register, k) => [register, operands[k]?.name]));
}

/** The input through which an instruction reads a register that it reads once. */
function portFor(reader: MachineInstruction, register: Register): 'rs' | 'rt' | undefined {
  // An address with a symbol or a far frame offset takes more instructions, which would come between.
  const name = reader.frame || reader.symbol ? undefined : operandNames(reader)?.get(register);
  return name === undefined ? undefined : portOf(name);
}

function writesInOne(writer: MachineInstruction, inMemory: ReadonlySet<Register>): boolean {
  const { opcode, defs, uses, immediate, barrier } = writer;
  if (barrier || defs.length !== 1) return false;
  if (opcode === 'copy') return inMemory.has(uses[0]);
  if (opcode === 'li') return fitsSigned16(immediate!);
  return operandNames(writer) !== undefined;
}

/** The ALU input for each value that can take one. */
export function chooseLatches(
  fn: MachineFunction,
  inMemory: ReadonlySet<Register>,
): Map<Register, Register> {
  const mentions = new Int32Array(registerCount(fn));
  const code = fn.blocks.map(({ instructions }) => instructions.filter((i) => !isIdleCopy(i)));
  for (const { defs, uses } of code.flat()) for (const each of [...defs, ...uses]) mentions[each]++;
  const latches = new Map<Register, Register>();
  for (const instructions of code) {
    instructions.slice(1).forEach((reader, k) => {
      const writer = instructions[k];
      const [value] = writer.defs;
      if (!writesInOne(writer, inMemory) || !isVirtual(value)) return;
      if (mentions[value] !== 2 || virtualOf(fn, value).kind !== 'word') return;
      const port = reader.uses.includes(value) ? portFor(reader, value) : undefined;
      if (port) latches.set(value, -LATCHES[port]);
    });
  }
  return latches;
}

/** No ALU input survives a barrier, so the value takes $at, which is free between two instructions. */
export function unlatch(writer: MachineInstruction, reader: MachineInstruction | undefined): void {
  const [latch] = writer.defs;
  if (!isLatch(latch)) return;
  writer.defs = [AT];
  reader!.uses = reader!.uses.map((register) => (register === latch ? AT : register));
}

function mostLive(ranges: readonly Range[]): number {
  const events = ranges.flatMap(({ start, end }) => [2 * start + 1, 2 * end]).sort((a, b) => a - b);
  let live = 0;
  return events.reduce((most, event) => Math.max(most, (live += event & 1 ? 1 : -1)), 0);
}

/** `ranges` are those of the values that the allocator had to place. */
export function describeLatches(
  fn: MachineFunction,
  ranges: readonly Range[],
  latches: ReadonlyMap<Register, Register>,
): LatchUse {
  const words = ranges.filter(
    ({ owner }) => isVirtual(owner) && virtualOf(fn, owner).kind === 'word',
  );
  return {
    values: latches.size,
    registersWithout: mostLive(words),
    registersWith: mostLive(words.filter(({ owner }) => !latches.has(owner))),
  };
}
