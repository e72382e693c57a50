/**
 * What must stay in order in straight-line code whose registers are allocated. Nothing reads or
 * rewrites a register while a write to it is in flight, so the machine can drain at any bundle.
 */

import { definitionOf, type MachineInstruction } from '../machine-ir.ts';
import { isFloatRegister, SP, ZERO, type Register } from '../registers.ts';
import { isStore, latencyFor, type Target } from './target.ts';

/** A register, or a loop register by its name. */
export type State = Register | string;

interface Ordering {
  /** The index of an earlier instruction. */
  readonly after: number;
  /** The fewest bundles between the two. */
  readonly delay: number;
}

/** The halves of a double count as one. */
function states(registers: readonly Register[], implicit: readonly string[]): State[] {
  return [
    ...registers.filter((r) => r !== ZERO).map((r) => (isFloatRegister(r) ? r & ~1 : r)),
    ...implicit.filter((name) => name === 'counter' || name === 'esc'),
  ];
}

export function readsOf(instruction: MachineInstruction): State[] {
  return states(instruction.uses, definitionOf(instruction).reads);
}

export function writesOf(instruction: MachineInstruction): State[] {
  return states(instruction.defs, definitionOf(instruction).writes);
}

/** For each instruction, the earlier ones that it must follow. */
export function orderings(run: readonly MachineInstruction[], target: Target): Ordering[][] {
  const writers = new Map<State, number>();
  const readers = new Map<State, number[]>();
  const accesses: number[] = [];
  return run.map((instruction, index) => {
    const found: Ordering[] = [];
    const [reads, writes] = [readsOf(instruction), writesOf(instruction)];
    for (const state of [...reads, ...writes]) {
      const after = writers.get(state);
      if (after !== undefined) found.push({ after, delay: latencyFor(run[after], target.vliw) });
    }
    for (const state of writes) {
      for (const after of readers.get(state) ?? []) found.push({ after, delay: 0 });
    }
    // The frame must outlast the accesses that reach it through other registers.
    if (writes.includes(SP)) for (const after of accesses) found.push({ after, delay: 0 });
    if (instruction.barrier)
      for (let after = 0; after < index; after++) found.push({ after, delay: 0 });
    if (definitionOf(instruction).access) {
      for (const after of accesses) {
        const delay = memoryDelay(run[after], instruction, target);
        if (delay !== undefined) found.push({ after, delay });
      }
      accesses.push(index);
    }
    for (const state of reads) {
      if (!readers.has(state)) readers.set(state, []);
      readers.get(state)!.push(index);
    }
    for (const state of writes) {
      writers.set(state, index);
      readers.delete(state);
    }
    return found;
  });
}

function memoryDelay(
  first: MachineInstruction,
  second: MachineInstruction,
  { alias }: Target,
): number | undefined {
  const [a, b] = [first.source, second.source];
  if (a?.access.volatile && b?.access.volatile) return 1;
  if (!isStore(first) && !isStore(second)) return undefined;
  // The program cannot point at spill slots, saved registers or stack arguments.
  const conflict =
    a && b
      ? a !== b && alias.mayAliasInIteration(a, b)
      : first.frame === second.frame && first.immediate === second.immediate;
  return conflict ? Number(isStore(first)) : undefined;
}
