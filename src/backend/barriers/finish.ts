/**
 * The last word on barriers, over the final instructions and registers. Wherever one would overwrite
 * an input or outgrow a limit, that instruction becomes the barrier, so no earlier decision about
 * registers can make a region unsafe.
 *
 * Functions need know nothing of each other. Each starts with a barrier, and returns in a region that
 * has read only $ra.
 */

import type { Boundary, RegionLimits } from '../../../passes/program/boundary.ts';
import type { Machine } from '../../machine/machine.ts';
import { INSTRUCTION_BYTES } from '../../machine/registers.ts';
import { fallsThrough } from '../emit/statements.ts';
import { isMarker } from '../extents.ts';
import type { Frame } from '../frame.ts';
import type { MachineBlock, MachineFunction, MachineInstruction } from '../machine-ir.ts';
import { definitionOf, isCall, lastOf } from '../machine-ir.ts';
import { isFloatRegister, RA, registerName, SP, ZERO, type Register } from '../registers.ts';
import { longestLatency } from '../vliw/target.ts';
import { cutCycles, keepVanishedBarriers } from './boundaries.ts';
import { Exposure } from './exposure.ts';
import { unlatch } from './latches.ts';
import { Length } from './length.ts';
import { endsRegion, walkRegions } from './walk.ts';

interface BarrierSetting {
  readonly machine: Machine;
  readonly limits: RegionLimits;
  /** Their time is measured, so none of the caller's work may be repeated inside them. */
  readonly kernels: ReadonlySet<string>;
}

interface State {
  readonly exposure: Exposure;
  readonly length: Length;
}

function isImplicitBarrier(instruction: MachineInstruction): boolean {
  return instruction.opcode === 'syscall' || isMarker(instruction);
}

function makeBarrier(block: MachineBlock, index: number, barrier: Boundary): void {
  const instruction = block.instructions[index];
  if (instruction.barrier || isImplicitBarrier(instruction)) return;
  instruction.barrier = barrier;
  unlatch(instruction, block.instructions[index + 1]);
}

function markCallsAndReturns(fn: MachineFunction, { kernels }: BarrierSetting): void {
  const call = (message: string): Boundary => ({ cause: 'call', message });
  const stack: Boundary = { cause: 'stack pointer', message: 'it moves the stack pointer' };
  for (const block of fn.blocks) {
    block.instructions.forEach(({ opcode, defs, symbol }, index) => {
      if (defs.includes(SP)) makeBarrier(block, index, stack);
      if (opcode === 'jal' && kernels.has(symbol!))
        makeBarrier(block, index, call(`it calls ${symbol}, whose time may be measured`));
      if (opcode === 'jr' && !block.instructions[index - 1]?.defs.includes(SP))
        makeBarrier(block, index, call(`it returns from ${fn.source.name}`));
    });
  }
  const first = fn.blocks.find(
    (block, k) => block.instructions.length > 1 || !fallsThrough(lastOf(block), fn.blocks[k + 1]),
  )!;
  // A loop that starts the function is not made to pay for that in every iteration.
  const entry = first.loop ? fn.blocks[0] : first;
  if (first.loop)
    entry.instructions.unshift({ opcode: 'nop', defs: [], uses: [], origin: fn.source.origin });
  makeBarrier(entry, 0, call(`it is the first instruction of ${fn.source.name}`));
}

/** The registers and spill slots that an instruction reads or writes, a double as its two halves. */
function placesOf(
  instruction: MachineInstruction,
  use: 'read' | 'write',
  slots: ReadonlyMap<unknown, Register>,
): Register[] {
  const { opcode, defs, uses, frame, syntax } = instruction;
  // A call's arguments are read, and its results written, in other regions.
  if (isCall(instruction)) return use === 'write' ? [RA] : uses.slice(0, Number(opcode === 'jalr'));
  const { operands, access } = definitionOf(instruction);
  const slot = access && (access.direction === 'load') === (use === 'read') && slots.get(frame);
  const isUpperHalf = syntax?.includes('%h') === true;
  const wide = operands.some(
    ({ kind, role }) => kind === 'double' && (role === use || role === 'update'),
  );
  const registers = (use === 'read' ? uses : defs)
    .filter((register) => register > ZERO)
    .flatMap((register) => {
      if (!isFloatRegister(register)) return [register];
      return isUpperHalf ? [register + 1] : wide ? [register, register + 1] : [register];
    });
  return slot ? [...registers, slot] : registers;
}

function overwrites(place: Register, { comment }: MachineInstruction, frame: Frame): Boundary {
  const slot = frame.spillSlots.get(place);
  if (slot) {
    const message = `it spills to ${slot.offset}($sp), which the region has reloaded`;
    return { cause: 'spill', message };
  }
  if (place === RA) return { cause: 'call', message: 'it overwrites the return address' };
  const value = comment && /^\w+$/.test(comment) ? ` with ${comment}` : '';
  const message = `it overwrites ${registerName(place)}${value}, and the region has read it`;
  return { cause: 'register', message };
}

/** An upper bound on where each block starts and ends, as a VLIW machine may pad its instructions. */
function blockAddresses(fn: MachineFunction, { vliw }: Machine): Map<MachineBlock, number[]> {
  const bytes = INSTRUCTION_BYTES * (vliw ? longestLatency(vliw) : 1);
  let address = 0;
  return new Map(
    fn.blocks.map((block) => {
      const start = address;
      // Markers and pipelined loops stand for any amount of code.
      const opaque = block.instructions.some(({ pipeline, region }) => pipeline ?? region);
      address += opaque ? 2 ** 32 : bytes * (block.instructions.length + 1);
      return [block, [start, address]];
    }),
  );
}

/** Every instruction must be a real one, and the layout final. */
export function finishBarriers(fn: MachineFunction, frame: Frame, setting: BarrierSetting): void {
  const { machine, limits } = setting;
  cutCycles(fn);
  keepVanishedBarriers(fn);
  markCallsAndReturns(fn, setting);
  const slots = new Map([...frame.spillSlots].map(([register, slot]) => [slot, register]));
  const addresses = blockAddresses(fn, machine);
  const following = new Map(fn.blocks.map((block, k) => [block, fn.blocks[k + 1]]));

  walkRegions<State>(fn, {
    begin(after) {
      const state = { exposure: new Exposure(), length: new Length(machine) };
      if (after && isCall(after)) {
        state.exposure.read(RA);
        state.length.addReturn();
      }
      return state;
    },
    join: (states, sources, block) => ({
      exposure: Exposure.join(states.map(({ exposure }) => exposure)),
      length: Length.join(
        states.map(({ length }) => length),
        sources.map((source) => Math.abs(addresses.get(block)![0] - addresses.get(source)![1])),
      ),
    }),
    visit({ exposure, length }, block, index) {
      const instruction = block.instructions[index];
      if (fallsThrough(instruction, following.get(block))) return;
      for (const place of placesOf(instruction, 'read', slots)) exposure.read(place);
      const written = placesOf(instruction, 'write', slots);
      const [input] = written.filter((place) => exposure.write(place));
      if (input !== undefined) makeBarrier(block, index, overwrites(input, instruction, frame));
      if (endsRegion(instruction) && !isCall(instruction)) return;
      length.add(instruction);
      const message = length.fullBecause(limits);
      if (message) makeBarrier(block, index, { cause: 'bound', message });
    },
  });
}
