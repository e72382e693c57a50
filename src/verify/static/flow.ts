/** The control flow of an assembled program, an instruction a node, with nothing from the compiler. */

import type { Instruction, Program } from '../../asm/program.ts';
import { HOST_CALLS } from '../../machine/host-calls.ts';
import { operandNamed } from '../../machine/instructions/table.ts';
import { REGISTER } from '../../machine/registers.ts';
import {
  CALLEE_SAVED,
  effectsOf,
  STACK_POINTER,
  systemCallEffects,
  type Effects,
  type Locations,
} from './locations.ts';
import { indexOf, labelOf, Values } from './values.ts';

export interface Node extends Effects {
  readonly instruction: Instruction;
  /** Within the function, so a call leads to the instruction after it. The code's end is left out. */
  readonly next: readonly number[];
  /** An `unknown` call or jump goes through a register, to somewhere that the code does not show. */
  readonly transfer?: 'call' | 'return' | 'unknown call' | 'unknown jump' | 'end of code';
  readonly callee?: number;
  readonly systemCall?: number;
}

const EXITS = [10, HOST_CALLS.exit.number];

/** Everything that `step` leads to from `starts`, themselves included, nearest first. */
export function reach(
  starts: Iterable<number>,
  step: (index: number) => Iterable<number>,
): Set<number> {
  const reached = new Set(starts);
  for (const index of reached) for (const next of step(index)) reached.add(next);
  return reached;
}

export function append<K, V>(lists: Map<K, V[]>, key: K, value: V): void {
  if (lists.has(key)) lists.get(key)!.push(value);
  else lists.set(key, [value]);
}

export class Flow {
  readonly nodes: readonly Node[];
  readonly values: Values;
  /** For each return, the instructions after the direct calls that it can return from. */
  readonly returnSites = new Map<number, number[]>();
  /** For each function, the callee-saved registers that it puts on the stack. */
  readonly saved = new Map<number, Locations>();
  private readonly labelled: ReadonlySet<number>;

  constructor(readonly program: Program) {
    this.values = new Values(program.instructions);
    this.labelled = new Set(program.symbols.values());
    this.nodes = program.instructions.map((instruction, index) => this.node(instruction, index));
    const calls = new Map<number, number[]>();
    this.nodes.forEach(({ callee }, index) => callee !== undefined && append(calls, callee, index));
    for (const [entry, sites] of calls) this.linkFunction(entry, sites);
  }

  exists(index: number): boolean {
    return this.program.instructions[index] !== undefined;
  }

  mnemonic(index: number): string {
    return this.nodes[index].instruction.definition.mnemonic;
  }

  /** What can run next, into calls and out of them to every caller. */
  following(index: number): readonly number[] {
    const { next, callee, transfer } = this.nodes[index];
    if (callee !== undefined)
      return isUnconditional(this.nodes[index]) ? [callee] : [callee, ...next];
    return transfer === 'return' ? (this.returnSites.get(index) ?? []) : next;
  }

  private node(instruction: Instruction, index: number): Node {
    const { flow } = instruction.definition;
    const { reads, writes } = effectsOf(instruction);
    const to = (...targets: number[]): Node => {
      const next = targets.filter((target) => this.exists(target));
      const transfer = next.length < targets.length ? 'end of code' : undefined;
      return { instruction, reads, writes, next, transfer };
    };
    const label = labelOf(instruction)!;
    switch (flow) {
      case 'next':
        return to(index + 1);
      case 'stop':
        return to();
      case 'jump':
        return to(label);
      case 'branch':
        return isUnconditional({ instruction }) ? to(label) : to(index + 1, label);
      case 'call':
        return this.exists(label)
          ? { ...to(index + 1), transfer: 'call', callee: label }
          : to(label);
      case 'indirect call':
        return { ...to(index + 1), transfer: 'unknown call' };
      case 'indirect jump': {
        if (instruction.operands[0] === REGISTER.ra) return { ...to(), transfer: 'return' };
        const targets = this.jumpTable(index);
        return targets.length > 0 ? to(...targets) : { ...to(), transfer: 'unknown jump' };
      }
      case 'host call': {
        const systemCall = this.values.constantBefore(index, REGISTER.v0);
        const node = EXITS.includes(systemCall!) ? to() : to(index + 1);
        return { ...node, ...systemCallEffects(systemCall), systemCall };
      }
    }
  }

  /** The targets of a jump through a word loaded from a table, which ends at the next label. */
  private jumpTable(index: number): number[] {
    const { instructions, data, dataBase } = this.program;
    const load = this.values.writerBefore(index, instructions[index].operands[0]);
    if (load === undefined || instructions[load].definition.mnemonic !== 'lw') return [];
    const start = this.values.addressAt(load).constant;
    const words = new DataView(data.buffer, data.byteOffset, data.length);
    const targets = new Set<number>();
    for (let at = start; at >= dataBase && at + 4 <= dataBase + data.length; at += 4) {
      const target = indexOf(words.getUint32(at - dataBase, true));
      if (!this.exists(target) || (at > start && this.labelled.has(at))) break;
      targets.add(target);
    }
    return [...targets];
  }

  private linkFunction(entry: number, calls: readonly number[]): void {
    let saved = 0n;
    for (const index of reach([entry], (at) => this.nodes[at].next)) {
      const { instruction, reads, transfer } = this.nodes[index];
      const stores = instruction.definition.access?.direction === 'store';
      if (stores && operandNamed(instruction, 'base') === REGISTER.sp) saved |= reads;
      if (transfer !== 'return') continue;
      for (const call of calls)
        for (const site of this.nodes[call].next) append(this.returnSites, index, site);
    }
    this.saved.set(entry, saved & CALLEE_SAVED & ~STACK_POINTER);
  }
}

/** `b` and `bal` are branches on conditions that always hold. */
export function isUnconditional({ instruction }: { instruction: Instruction }): boolean {
  const [first, second] = instruction.operands;
  const { mnemonic } = instruction.definition;
  if (mnemonic === 'beq') return first === second;
  return mnemonic === 'jal' || (['bgez', 'blez', 'bgezal'].includes(mnemonic) && first === 0);
}
