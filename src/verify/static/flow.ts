/**
 * The control flow of an assembled program, an instruction a node, with nothing from the compiler. A
 * bundle is a chain of nodes, and its last transfers control and ends the life of overwritten values.
 */

import { bundleEnd, type Instruction, type Program } from '../../asm/program.ts';
import { HOST_CALLS } from '../../machine/host-calls.ts';
import { operandNamed } from '../../machine/instructions/table.ts';
import type { Vliw } from '../../machine/machine.ts';
import { REGISTER } from '../../machine/registers.ts';
import { isConditionalMove, latencyOf } from '../../machine/vliw.ts';
import { overlapOf } from './in-flight.ts';
import {
  CALLEE_SAVED,
  effectsOf,
  members,
  STACK_POINTER,
  systemCallEffects,
  type Effects,
  type Locations,
} from './locations.ts';
import { indexOf, labelOf, Values } from './values.ts';

export interface Node extends Effects {
  readonly instruction: Instruction;
  /** What decides where it leads: the instruction itself, or at a bundle's end the bundle's branch. */
  readonly control: Instruction;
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
  /** For each node, the locations whose earlier values no later node can read. */
  readonly kills: readonly Locations[];
  private readonly labelled: ReadonlySet<number>;
  private readonly barriers: Uint8Array;

  constructor(
    readonly program: Program,
    readonly vliw: Vliw | undefined,
  ) {
    this.values = new Values(program.instructions, vliw);
    this.labelled = new Set(program.symbols.values());
    const { instructions } = program;
    this.barriers = new Uint8Array(instructions.length);
    for (let start = 0, end; start < instructions.length; start = end) {
      end = bundleEnd(instructions, start);
      if (instructions.slice(start, end).some(({ barrier }) => barrier))
        this.barriers.fill(1, start, end);
    }
    this.nodes = program.instructions.map((instruction, index) => this.node(instruction, index));
    const calls = new Map<number, number[]>();
    this.nodes.forEach(({ callee }, index) => callee !== undefined && append(calls, callee, index));
    for (const [entry, sites] of calls) this.linkFunction(entry, sites);
    this.kills = vliw ? this.bundleKills() : this.nodes.map(({ writes }) => writes);
  }

  exists(index: number): boolean {
    return this.program.instructions[index] !== undefined;
  }

  /** Whether the instruction, or its bundle, is the last of a region under `.scope program`. */
  isBarrier(index: number): boolean {
    return this.barriers[index] === 1;
  }

  mnemonic(index: number): string {
    return this.nodes[index].instruction.definition.mnemonic;
  }

  /** The bundles until an instruction's results are seen. */
  latency(index: number): number {
    return this.vliw ? latencyOf(this.nodes[index].instruction.definition, this.vliw) : 1;
  }

  /** What can run next, into calls and out of them to every caller. */
  following(index: number): readonly number[] {
    const { next, callee, transfer } = this.nodes[index];
    if (callee !== undefined)
      return isUnconditional(this.nodes[index]) ? [callee] : [callee, ...next];
    return transfer === 'return' ? (this.returnSites.get(index) ?? []) : next;
  }

  /** A write ends a value's life at issue, unless that value is read again before the write lands. */
  private bundleKills(): Locations[] {
    let killed = 0n;
    return this.nodes.map(({ instruction, writes }, index) => {
      if (!instruction.joined) killed = 0n;
      for (const location of isConditionalMove(instruction.definition) ? [] : members(writes))
        if (overlapOf(this, index, location).reader === undefined) killed |= location;
      return this.program.instructions[index + 1]?.joined ? 0n : killed;
    });
  }

  private effects(instruction: Instruction): Effects {
    const { definition } = instruction;
    if (!this.vliw || !isConditionalMove(definition)) return effectsOf(instruction);
    const [destination, ...sources] = definition.operands;
    const operands = [{ ...destination, role: 'write' as const }, ...sources];
    return effectsOf({ ...instruction, definition: { ...definition, operands } });
  }

  private node(instruction: Instruction, index: number): Node {
    const { instructions } = this.program;
    let at = index;
    while (instructions[at].joined && instructions[at].definition.flow === 'next') at--;
    const control = instructions[at];
    const flow = instructions[index + 1]?.joined ? 'next' : control.definition.flow;
    const { reads, writes } = this.effects(instruction);
    const to = (...targets: number[]): Node => {
      const next = targets.filter((target) => this.exists(target));
      const transfer = next.length < targets.length ? 'end of code' : undefined;
      return { instruction, control, reads, writes, next, transfer };
    };
    const label = labelOf(control)!;
    switch (flow) {
      case 'next':
        return to(index + 1);
      case 'stop':
        return to();
      case 'jump':
        return to(label);
      case 'branch':
        return isUnconditional({ control }) ? to(label) : to(index + 1, label);
      case 'call':
        return this.exists(label)
          ? { ...to(index + 1), transfer: 'call', callee: label }
          : to(label);
      case 'indirect call':
        return { ...to(index + 1), transfer: 'unknown call' };
      case 'indirect jump': {
        if (control.operands[0] === REGISTER.ra) return { ...to(), transfer: 'return' };
        const targets = this.jumpTable(at);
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
export function isUnconditional({ control }: Pick<Node, 'control'>): boolean {
  const [first, second] = control.operands;
  const { mnemonic } = control.definition;
  if (mnemonic === 'beq') return first === second;
  return mnemonic === 'jal' || (['bgez', 'blez', 'bgezal'].includes(mnemonic) && first === 0);
}
