/**
 * Rewrites the code around registers that found no place. A constant is made again at each use; any
 * other value moves to memory and is copied through short-lived temporaries.
 *
 * A value first gets a second chance in each innermost loop or nest of vector loops that uses it,
 * as a piece that is loaded before the loop and stored after it. Such loops hold no marker, so
 * neither that nor any other spill code crosses into or out of a region.
 */

import type {
  MachineBlock,
  MachineFunction,
  MachineInstruction,
  MachineLoop,
} from '../machine-ir.ts';
import {
  constantRegisters,
  isIdleCopy,
  lastOf,
  newCopy,
  newVirtual,
  renameRegisters,
  targetsOf,
  virtualOf,
} from '../machine-ir.ts';
import { isVirtual, type Register } from '../registers.ts';
import type { Intervals } from './intervals.ts';

export class Spiller {
  readonly inMemory = new Set<Register>();
  /** These live from one instruction to the next, and spilling them would gain nothing. */
  readonly temporaries = new Set<Register>();
  private readonly constants: Map<Register, MachineInstruction>;
  /** The register that each piece was split from. */
  private readonly wholes = new Map<Register, Register>();

  constructor(private readonly fn: MachineFunction) {
    this.constants = constantRegisters(fn);
    for (const { instructions } of fn.blocks) {
      for (const { pipeline } of instructions) {
        if (pipeline) for (const register of pipeline.scratch) this.temporaries.add(register);
      }
    }
  }

  isConstant(register: Register): boolean {
    return this.constants.has(register);
  }

  spill(registers: readonly Register[], intervals: Intervals, split: boolean): void {
    const remade = new Set<Register>();
    const rejoined = new Map<Register, Register>();
    for (const register of registers) {
      if (this.isConstant(register)) remade.add(register);
      else if (this.wholes.has(register)) rejoined.set(register, this.wholes.get(register)!);
      else this.inMemory.add(register);
    }
    if (split) {
      const splittable = new Set(registers.filter((register) => !this.wholes.has(register)));
      for (const block of this.fn.blocks) {
        if (block.loop?.header === block) this.splitAround(block.loop, splittable, intervals);
      }
    }
    renameRegisters(this.fn.blocks, (register) => rejoined.get(register) ?? register);
    for (const block of this.fn.blocks) this.rewrite(block, remade);
  }

  private splitAround(loop: MachineLoop, spilled: Set<Register>, { isLiveIn }: Intervals): void {
    if (loop.hasCall || loop.hasMarker) return;
    const blocks = [...loop.blocks];
    const body = blocks.flatMap((block) => block.instructions).filter((i) => !isIdleCopy(i));
    const isVector = (register: Register): boolean =>
      isVirtual(register) && virtualOf(this.fn, register).kind === 'vector';
    if (!loop.innermost && !body.some(({ defs }) => defs.some(isVector))) return;
    const exits = new Set(blocks.flatMap(targetsOf).filter((block) => !loop.blocks.has(block)));
    const written = new Set(body.flatMap(({ defs }) => defs));
    const pieces = new Map<Register, Register>();

    for (const register of new Set([...body.flatMap(({ uses }) => uses), ...written])) {
      if (!spilled.has(register)) continue;
      const constant = this.constants.get(register);
      const loaded = isLiveIn(register, loop.header);
      const storedAt = written.has(register) ? [...exits].filter((b) => isLiveIn(register, b)) : [];
      if (constant ? written.has(register) : !loaded && storedAt.length === 0) continue;

      const piece = this.sibling(register);
      pieces.set(register, piece);
      this.wholes.set(piece, register);
      if (constant) this.constants.set(piece, constant);
      if (loaded) {
        const load = this.load(piece, register, lastOf(loop.preheader));
        loop.preheader.instructions.splice(-1, 0, load);
      }
      for (const { instructions } of storedAt) {
        instructions.unshift(this.store(register, piece, instructions[0]));
      }
    }
    renameRegisters(blocks, (register) => pieces.get(register) ?? register);
  }

  private rewrite(block: MachineBlock, remade: Set<Register>): void {
    const isSpilled = (register: Register): boolean =>
      this.inMemory.has(register) || remade.has(register);
    const rewritten: MachineInstruction[] = [];

    for (const instruction of block.instructions) {
      const { opcode, defs, uses } = instruction;
      if (remade.has(defs[0])) continue;
      // A copy can itself load or store, but not both.
      const direct =
        opcode === 'copy' &&
        (isIdleCopy(instruction) ||
          !(remade.has(uses[0]) || (isSpilled(uses[0]) && isSpilled(defs[0]))));
      if (direct || !(uses.some(isSpilled) || defs.some(isSpilled))) {
        rewritten.push(instruction);
        continue;
      }
      const stored = opcode === 'copy' ? [] : defs.filter(isSpilled);
      const loaded = [...new Set(uses.filter(isSpilled))];
      const temporaries = new Map<Register, Register>();
      for (const register of new Set([...loaded, ...stored])) {
        temporaries.set(register, this.sibling(register));
        this.temporaries.add(temporaries.get(register)!);
      }
      instruction.defs = defs.map((register) => temporaries.get(register) ?? register);
      instruction.uses = uses.map((register) => temporaries.get(register) ?? register);
      rewritten.push(
        ...loaded.map((register) => this.load(temporaries.get(register)!, register, instruction)),
        instruction,
        ...stored.map((register) => this.store(register, temporaries.get(register)!, instruction)),
      );
    }
    block.instructions = rewritten;
  }

  private sibling(register: Register): Register {
    const { kind, name } = virtualOf(this.fn, register);
    return newVirtual(this.fn, kind, name);
  }

  private load(to: Register, from: Register, near: MachineInstruction): MachineInstruction {
    const constant = this.constants.get(from);
    if (constant) return { ...constant, defs: [to], origin: near.origin };
    return this.store(to, from, near);
  }

  private store(to: Register, from: Register, near: MachineInstruction): MachineInstruction {
    const { kind, name } = virtualOf(this.fn, from);
    return { ...newCopy(kind, to, from, near.origin), comment: name };
  }
}
