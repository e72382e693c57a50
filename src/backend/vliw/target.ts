/** What the VLIW stages know about the machine, and about an instruction's slot and timing. */

import type { AliasAnalysis } from '../../../passes/analysis/alias.ts';
import type { SlotKind, Vliw } from '../../machine/machine.ts';
import { latencyOf, slotOf } from '../../machine/vliw.ts';
import { definitionOf, type MachineInstruction } from '../machine-ir.ts';
import type { RegisterFile } from '../registers.ts';

export interface Target {
  readonly vliw: Vliw;
  readonly file: RegisterFile;
  /** Of the function at hand. */
  readonly alias: AliasAnalysis;
}

/** Operations that issue in one cycle. */
export interface Bundle {
  readonly operations: MachineInstruction[];
  /** These two stand before it. */
  label?: string;
  notes?: string[];
  /** It takes no cycle, and its label names whatever follows. */
  readonly onlyLabel?: boolean;
}

export function slotFor(instruction: MachineInstruction): SlotKind {
  return slotOf(definitionOf(instruction));
}

export function latencyFor(instruction: MachineInstruction, vliw: Vliw): number {
  return latencyOf(definitionOf(instruction), vliw);
}

export function longestLatency({ latency }: Vliw): number {
  return Math.max(...Object.values(latency));
}

export function isStore(instruction: MachineInstruction): boolean {
  return slotFor(instruction) === 'store';
}

/** Adds empty bundles until there are `length`. */
export function padTo(bundles: Bundle[], length: number): void {
  while (bundles.length < length) bundles.push({ operations: [] });
}

/** The first cycle from `earliest` on whose bundle has room for all of `group`. */
function firstFree(
  bundles: readonly Bundle[],
  earliest: number,
  group: readonly MachineInstruction[],
  { slots }: Vliw,
): number {
  const wanted = group.map(slotFor);
  const isFull = ({ operations }: Bundle): boolean =>
    wanted.some((slot) => operations.filter((o) => slotFor(o) === slot).length >= slots[slot]);
  let cycle = earliest;
  while (cycle < bundles.length && isFull(bundles[cycle])) cycle++;
  return cycle;
}

/** Puts `group`, whose members take different kinds of slot, in the first bundle with room. */
export function issue(
  bundles: Bundle[],
  earliest: number,
  group: readonly MachineInstruction[],
  vliw: Vliw,
): number {
  const cycle = firstFree(bundles, earliest, group, vliw);
  padTo(bundles, cycle + 1);
  bundles[cycle].operations.push(...group);
  return cycle;
}
