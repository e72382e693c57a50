/** Leaves only instructions that are one operation each, as bundles and barriers need. */

import type { MachineFunction, MachineInstruction } from './machine-ir.ts';
import { fitsSigned16, fitsUnsigned16 } from './machine-ir.ts';
import { AT, type Register } from './registers.ts';

/** `tableLabel` names the jump table of a `table`. */
export function legalize(
  fn: MachineFunction,
  tableLabel: (table: MachineInstruction) => string,
): void {
  for (const block of fn.blocks) {
    block.instructions = block.instructions.flatMap((instruction) =>
      instruction.opcode === 'table'
        ? tableJump(instruction, tableLabel(instruction))
        : split(instruction),
    );
  }
}

function split(instruction: MachineInstruction): MachineInstruction[] {
  const { opcode, defs, uses, symbol, immediate = 0, origin, syntax, barrier } = instruction;
  if (opcode === 'li' && !fitsSigned16(immediate) && !fitsUnsigned16(immediate)) {
    const upper = { ...instruction, opcode: 'lui', immediate: immediate >>> 16 };
    const lower = {
      opcode: 'ori',
      defs,
      uses: defs,
      immediate: immediate & 0xffff,
      origin,
      barrier,
    };
    return lower.immediate === 0 ? [upper] : [{ ...upper, barrier: undefined }, lower];
  }
  if (symbol === undefined || opcode === 'jal') return [instruction];
  const high = (to: Register): MachineInstruction => {
    return {
      opcode: 'lui',
      defs: [to],
      uses: [],
      symbol,
      immediate,
      origin,
      syntax: '%d0, %hi(%i)',
    };
  };
  if (opcode === 'la') {
    const low = { ...instruction, opcode: 'addiu', uses: defs, syntax: '%d0, %u0, %lo(%i)' };
    return [high(defs[0]), low];
  }
  const base = instruction.predicated ? uses.length - 1 : uses.length;
  const address = syntax!.replace('%i', `%lo(%i)(%u${base})`);
  return [high(AT), { ...instruction, uses: uses.toSpliced(base, 0, AT), syntax: address }];
}

function tableJump(table: MachineInstruction, label: string): MachineInstruction[] {
  const { uses, origin } = table;
  table.uses = [AT];
  return [
    { opcode: 'lui', defs: [AT], uses: [], origin, syntax: `%d0, %hi(${label})` },
    { opcode: 'addu', defs: [AT], uses: [AT, uses[0]], origin },
    { opcode: 'lw', defs: [AT], uses: [AT], origin, syntax: `%d0, %lo(${label})(%u0)` },
    table,
  ];
}
