/**
 * Upper bounds on the pages and cycles of a region so far. A barrier belongs to the region that it
 * ends, so a region is full once the costliest of instructions might no longer fit.
 */

import type { RegionLimits } from '../../../passes/program/boundary.ts';
import type { Machine } from '../../machine/machine.ts';
import { INSTRUCTION_BYTES } from '../../machine/registers.ts';
import { latencyOf } from '../../machine/vliw.ts';
import { definitionOf, type MachineInstruction } from '../machine-ir.ts';
import type { Register } from '../registers.ts';
import { longestLatency } from '../vliw/target.ts';

/** One instruction can add a page of data, and a jump to it a stretch of code on two pages. */
const PAGES_IN_A_STEP = 3;

/** Accesses less than half a page from the first lie on two pages at most. */
interface Window {
  readonly first: number;
  wide: boolean;
}

export class Length {
  private warmCycles = 0;
  private coldCycles = 0;
  private dataPages = 0;
  /** The code run, and the code jumped over. */
  private codeBytes = 0;
  /** Registers that are known distances apart share their windows. */
  private readonly pointers = new Map<Register, { windows: Window[]; offset: number }>();

  constructor(private readonly machine: Machine) {
    // A VLIW region may start by waiting for the last one's results.
    this.coldCycles = machine.vliw ? longestLatency(machine.vliw) : 0;
  }

  /** `jumps[k]` is how far the code jumps to get here from where `lengths[k]` holds. */
  static join(lengths: readonly Length[], jumps: readonly number[]): Length {
    const joined = new Length(lengths[0].machine);
    lengths.forEach((length, k) => {
      joined.warmCycles = Math.max(joined.warmCycles, length.warmCycles);
      joined.coldCycles = Math.max(joined.coldCycles, length.coldCycles);
      joined.dataPages = Math.max(joined.dataPages, length.dataPages);
      joined.codeBytes = Math.max(joined.codeBytes, length.codeBytes + length.detour(jumps[k]));
    });
    if (lengths.length > 1) return joined;
    for (const [register, pointer] of structuredClone(lengths[0].pointers))
      joined.pointers.set(register, pointer);
    return joined;
  }

  /** The callee's last region has run its return. */
  addReturn(): void {
    this.warmCycles++;
    this.coldCycles++;
    this.codeBytes += this.detour(Infinity);
  }

  add(instruction: MachineInstruction): void {
    const { cache, tlb, vliw } = this.machine;
    const { opcode, defs, uses, immediate = 0, symbol, targets = [] } = instruction;
    const definition = definitionOf(instruction);
    const accesses = definition.access !== undefined || opcode === 'tlb_prefetch';
    // A branch to two distant places is followed by a jump.
    const cycles = vliw ? latencyOf(definition, vliw) : 1 + Number(targets.length > 1);
    this.warmCycles += accesses ? cache.hitCycles : 1;
    this.coldCycles += cycles + (accesses ? this.missCycles() + tlb.microMissCycles : 0);
    this.codeBytes += INSTRUCTION_BYTES * cycles;
    if (accesses) this.touch(uses.at(-1)!, symbol ? NaN : immediate);

    const source = opcode === 'addiu' && !symbol ? this.pointers.get(uses[0]) : undefined;
    for (const register of defs) this.pointers.delete(register);
    if (source) this.pointers.set(defs[0], { ...source, offset: source.offset + immediate });
  }

  /** Says which limit another instruction could break. */
  fullBecause({ pages, warmCycles, coldCycles }: RegionLimits): string | undefined {
    const { cache, tlb, memory, handlers, vliw } = this.machine;
    const codePages = 2 + Math.floor(this.codeBytes / memory.pageSize);
    if (codePages + this.dataPages + PAGES_IN_A_STEP > pages)
      return `a longer region might need more than ${pages} pages at once`;
    const slowest = vliw ? longestLatency(vliw) : 2;
    const step = Math.max(this.missCycles() + tlb.microMissCycles, handlers.hostCallCycles);
    if (this.coldCycles + slowest + step > coldCycles)
      return `a longer region might take more than ${coldCycles} cycles`;
    if (this.warmCycles + cache.hitCycles > warmCycles)
      return `a restart should lose no more than about ${warmCycles} cycles`;
    return undefined;
  }

  private missCycles(): number {
    const { cache } = this.machine;
    return cache.bytes > 0 ? cache.missCycles : cache.hitCycles;
  }

  private detour(bytes: number): number {
    return Math.min(bytes, 2 * this.machine.memory.pageSize);
  }

  private touch(base: Register, offset: number): void {
    const pointer = this.pointers.get(base) ?? { windows: [], offset: 0 };
    this.pointers.set(base, pointer);
    const place = pointer.offset + offset;
    const reach = this.machine.memory.pageSize / 2 - 8;
    const window = pointer.windows.find(({ first }) => Math.abs(place - first) < reach);
    if (!window) pointer.windows.push({ first: place, wide: false });
    else if (window.wide || window.first === place) return;
    else window.wide = true;
    this.dataPages++;
  }
}
