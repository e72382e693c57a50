/** Which slot an operation takes on a VLIW machine, and when its result lands. */
import type { InstructionDefinition } from './instructions/definition.ts';
import type { SlotKind, Vliw } from './machine.ts';

export function slotOf({ access, mnemonic }: InstructionDefinition): SlotKind {
  return access?.direction ?? (mnemonic === 'tlb_prefetch' ? 'load' : 'arithmetic');
}

export function latencyClass({ access, mnemonic }: InstructionDefinition): keyof Vliw['latency'] {
  if (access) return 'load';
  if (/^(?:mul|madd|msub)/.test(mnemonic)) return 'multiply';
  if (/^(?:div|sqrt)/.test(mnemonic)) return 'divide';
  return mnemonic.includes('.') && !mnemonic.startsWith('mov') ? 'float' : 'integer';
}

/** Bundles from issue to the first that sees the result. Stores and control take effect at once. */
export function latencyOf(definition: InstructionDefinition, vliw: Vliw): number {
  const { pipe, flow, access } = definition;
  if (pipe === 'marker' || flow !== 'next' || access?.direction === 'store') return 1;
  return vliw.latency[latencyClass(definition)];
}

/** Whether the operation must have a bundle to itself. */
export function standsAlone({ mnemonic }: InstructionDefinition): boolean {
  return mnemonic === 'syscall' || mnemonic === 'restart_on' || mnemonic === 'restart_off';
}

/** Such a move writes nothing unless it fires, and does not read its destination. */
export function isConditionalMove({ mnemonic }: InstructionDefinition): boolean {
  return /^mov[nztf]\b/.test(mnemonic);
}

/** The input of its slot through which a general operand, by its name in the table, arrives. */
export function portOf(operandName: string): 'rs' | 'rt' | undefined {
  if (operandName === 'rs' || operandName === 'base') return 'rs';
  return operandName === 'rt' ? 'rt' : undefined;
}
