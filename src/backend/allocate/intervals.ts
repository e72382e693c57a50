/**
 * Where each register is live. Instruction k reads at position 2k and writes at 2k + 1, so a result
 * may take the register of an operand that dies.
 *
 * A region's inputs are the registers live just after its begin. Their intervals are stretched over
 * the region's extent, and that alone keeps everything else out of their places. The stretching
 * follows liveness and does not feed it, so an input of one region is not made an input of the next.
 */

import { inputError } from '../../diagnostics/errors.ts';
import { instructionsIn, regionExtents } from '../extents.ts';
import type { MachineBlock, MachineFunction, MachineRegion } from '../machine-ir.ts';
import { isIdleCopy, predecessorsOf, registerCount, virtualOf } from '../machine-ir.ts';
import { isVirtual, registerName, SP, ZERO, type Register } from '../registers.ts';
import { covers, normalize, type Range } from './ranges.ts';

export interface Intervals {
  /** By register. */
  readonly ranges: Range[][];
  /** Whether the value is needed later, which stretching does not affect. */
  readonly isLiveIn: (register: Register, block: MachineBlock) => boolean;
  readonly inputs: ReadonlyMap<MachineRegion, readonly Register[]>;
}

export function startPositions(fn: MachineFunction): Map<MachineBlock, number> {
  const starts = new Map<MachineBlock, number>();
  let position = 0;
  for (const block of fn.blocks) {
    starts.set(block, position);
    position += 2 * block.instructions.length;
  }
  return starts;
}

export function liveIntervals(fn: MachineFunction): Intervals {
  const blockStarts = startPositions(fn);
  const { ranges, inputs } = scan(fn, blockStarts);
  const unstretched = [...ranges];
  stretchInputs(fn, ranges, inputs, blockStarts);
  const isLiveIn = (register: Register, block: MachineBlock): boolean =>
    covers(unstretched[register], blockStarts.get(block)!);
  return { ranges, isLiveIn, inputs };
}

/** Walks the code backwards, opening a range at a register's last use and closing it at its def. */
function scan(
  fn: MachineFunction,
  blockStarts: ReadonlyMap<MachineBlock, number>,
): Pick<Intervals, 'ranges' | 'inputs'> {
  const ranges = Array.from({ length: registerCount(fn) }, (): Range[] => []);
  const inputs = new Map<MachineRegion, Register[]>();
  const liveOut = liveOnExit(fn);
  /** The end of each register's open range; 0 when it is dead. */
  const ends = new Int32Array(ranges.length);

  function close(owner: Register, start: number): void {
    const end = ends[owner] || start + 1;
    const next = ranges[owner].at(-1);
    if (next && next.start <= end) next.start = start;
    else ranges[owner].push({ start, end, owner });
    ends[owner] = 0;
  }

  for (let b = fn.blocks.length - 1; b >= 0; b--) {
    const { instructions } = fn.blocks[b];
    const start = blockStarts.get(fn.blocks[b])!;
    let opened = liveOut[b];
    for (const register of opened) ends[register] = start + 2 * instructions.length;
    for (let k = instructions.length - 1; k >= 0; k--) {
      const instruction = instructions[k];
      if (isIdleCopy(instruction)) continue;
      if (instruction.region) {
        opened = [...new Set(opened)].filter((register) => ends[register] !== 0);
        inputs.set(instruction.region, [...opened]);
      }
      const write = start + 2 * k + 1;
      const written = instruction.pipeline ? write - 1 : write;
      for (const register of instruction.defs) close(register, written);
      for (const register of instruction.clobbers ?? []) close(register, write);
      for (const register of instruction.uses) {
        if (ends[register] !== 0 || register === ZERO || register === SP) continue;
        ends[register] = write;
        opened.push(register);
      }
    }
    for (const register of opened) if (ends[register] !== 0) close(register, start);
  }
  for (const list of ranges) list.reverse();
  return { ranges, inputs };
}

/**
 * The virtual registers live at the end of each block. Walking up from each use costs only as much
 * as the answer is long, where a set for each block would cost blocks times registers.
 */
function liveOnExit(fn: MachineFunction): Register[][] {
  const indices = new Map(fn.blocks.map((block, index) => [block, index]));
  const predecessors = [...predecessorsOf(fn).values()].map((list) =>
    list.map((block) => indices.get(block)!),
  );
  const { readFirstIn, writtenIn } = occurrences(fn);
  const liveOut = fn.blocks.map((): Register[] => []);
  // Each holds, by block, the last register for which the fact was found.
  const [writes, entered, left] = [0, 1, 2].map(() => new Int32Array(fn.blocks.length));
  for (const [register, work] of readFirstIn) {
    for (const block of writtenIn.get(register) ?? []) writes[block] = register;
    for (const block of work) entered[block] = register;
    for (const block of work) {
      for (const from of predecessors[block]) {
        if (left[from] === register) continue;
        left[from] = register;
        liveOut[from].push(register);
        if (writes[from] === register || entered[from] === register) continue;
        entered[from] = register;
        work.push(from);
      }
    }
  }
  return liveOut;
}

/** For each virtual register, the blocks that read it before writing it, and those that write it. */
function occurrences(
  fn: MachineFunction,
): Record<'readFirstIn' | 'writtenIn', Map<Register, number[]>> {
  const readFirstIn = new Map<Register, number[]>();
  const writtenIn = new Map<Register, number[]>();
  const note = (blocks: Map<Register, number[]>, register: Register, block: number): void => {
    if (!isVirtual(register)) return;
    const list = blocks.get(register);
    if (!list) blocks.set(register, [block]);
    else if (list.at(-1) !== block) list.push(block);
  };
  fn.blocks.forEach(({ instructions }, block) => {
    for (const instruction of instructions) {
      if (isIdleCopy(instruction)) continue;
      for (const register of instruction.uses) {
        if (writtenIn.get(register)?.at(-1) !== block) note(readFirstIn, register, block);
      }
      for (const register of instruction.defs) note(writtenIn, register, block);
    }
  });
  return { readFirstIn, writtenIn };
}

function stretchInputs(
  fn: MachineFunction,
  ranges: Range[][],
  inputs: Intervals['inputs'],
  blockStarts: ReadonlyMap<MachineBlock, number>,
): void {
  const stretched = new Map<Register, Range[]>();
  for (const extent of regionExtents(fn)) {
    const { region } = extent.region;
    if (!region.preservesRegisters) continue;
    const working = instructionsIn(extent).filter((instruction) => !isIdleCopy(instruction));
    const written = new Set(working.flatMap((instruction) => instruction.defs));
    for (const owner of inputs.get(extent.region)!) {
      if (written.has(owner)) {
        const name = virtualOf(fn, owner).name ?? registerName(owner);
        const message = `region ${region.id} overwrites its own input '${name}'`;
        throw inputError(message, extent.begin.origin);
      }
      const list = stretched.get(owner) ?? ranges[owner].map((range) => ({ ...range }));
      stretched.set(owner, list);
      for (const { block, from, to } of extent.spans) {
        const start = blockStarts.get(block)!;
        list.push({ start: start + 2 * from, end: start + 2 * to + 2, owner });
      }
    }
  }
  for (const [register, list] of stretched) ranges[register] = normalize(list);
}
