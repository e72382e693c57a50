/** Machines side by side, a parameter a line. */

import { parameterValue, type Machine } from '../machine/machine.ts';
import { PARAMETERS } from '../machine/schema.ts';
import { grouped, textTable } from './table.ts';

export function targetsText(machines: readonly Machine[]): string {
  const rows = [...PARAMETERS].map(([key, description]) => [
    key,
    ...machines.map((machine) => String(parameterValue(machine, key) ?? '-')),
    description,
  ]);
  return textTable([['parameter', ...machines.map(({ name }) => name)], ...rows], Infinity);
}

export function describeMachine({ name, tlb, memory }: Machine): string {
  const translation =
    tlb.refill === 'off' ? 'no TLB' : `${tlb.entries} TLB entries, ${tlb.refill} refill`;
  const frames = memory.frames > 0 ? `, ${grouped(memory.frames)} page frames` : '';
  return `${name} (${translation}${frames})`;
}
