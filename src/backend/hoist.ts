/**
 * Selection makes a constant at each use. This pass moves them out of loops and shares the rest
 * within a block. It can afford to be greedy: the allocator remakes a constant that finds no room.
 */

import { regionExtents } from './extents.ts';
import type {
  MachineBlock,
  MachineFunction,
  MachineInstruction,
  MachineLoop,
} from './machine-ir.ts';
import { constantRegisters, isCall, lastOf, renameRegisters } from './machine-ir.ts';
import type { Register } from './registers.ts';

export function hoistConstants(fn: MachineFunction): void {
  const constants = constantRegisters(fn);
  const barred = loopsReenteredByOwnRegion(fn);
  const hoisted = new Map<MachineLoop, Map<string, MachineInstruction>>();
  const replacements = new Map<Register, Register>();

  for (const block of fn.blocks) {
    const loop = loopToLeave(block, barred);
    const made = (loop && hoisted.get(loop)) ?? new Map<string, MachineInstruction>();
    if (loop) hoisted.set(loop, made);
    block.instructions = block.instructions.filter((instruction) => {
      // Remaking a constant is cheaper than keeping it through a call or a whole region.
      if (!loop && (isCall(instruction) || instruction.region)) made.clear();
      const [register] = instruction.defs;
      if (!instruction.constant || !constants.has(register)) return true;
      const earlier = made.get(instruction.constant);
      if (earlier) replacements.set(register, earlier.defs[0]);
      else made.set(instruction.constant, instruction);
      return !loop && !earlier;
    });
  }
  for (const [{ preheader }, made] of hoisted) {
    const terminator = lastOf(preheader);
    const moved = [...made.values()].map((constant) => ({
      ...constant,
      origin: terminator.origin,
    }));
    preheader.instructions = [...preheader.instructions.slice(0, -1), ...moved, terminator];
  }
  renameRegisters(fn.blocks, (register) => replacements.get(register) ?? register);
}

/** The block's own loop, or the outermost one around it that makes no call. */
function loopToLeave(block: MachineBlock, barred: Set<MachineLoop>): MachineLoop | undefined {
  let chosen: MachineLoop | undefined;
  for (let loop = block.loop; loop; loop = loop.parent) {
    if (loop.hasCall && loop !== block.loop) break;
    if (!barred.has(loop)) chosen = loop;
  }
  return chosen;
}

/** A constant made in the preheader of such a loop would be an input that its own region writes. */
function loopsReenteredByOwnRegion(fn: MachineFunction): Set<MachineLoop> {
  const barred = new Set<MachineLoop>();
  for (const { spans } of regionExtents(fn)) {
    const open = new Set(spans.filter((span) => span.open).map((span) => span.block));
    for (let loop = spans[0].block.loop; loop; loop = loop.parent) {
      if (open.has(loop.preheader)) barred.add(loop);
    }
  }
  return barred;
}
