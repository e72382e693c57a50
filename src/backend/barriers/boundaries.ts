/**
 * Puts barriers at the ends of blocks, and in every cycle. A jump may vanish when the blocks are laid
 * out, so a `nop` stands in for it until a real instruction can take the barrier over.
 */

import type { Boundary } from '../../../passes/program/boundary.ts';
import { fallsThrough } from '../emit/statements.ts';
import { isMarker } from '../extents.ts';
import type { MachineBlock, MachineFunction, MachineInstruction } from '../machine-ir.ts';
import { isIdleCopy, lastOf, predecessorsOf, targetsOf } from '../machine-ir.ts';
import { endsRegion, openBlocks } from './walk.ts';

function addStandIn(block: MachineBlock, barrier: Boundary): void {
  const { origin } = lastOf(block);
  block.instructions.splice(-1, 0, { opcode: 'nop', defs: [], uses: [], origin, barrier });
}

export function endRegionWith(block: MachineBlock, barrier: Boundary): void {
  if (lastOf(block).opcode === 'j') addStandIn(block, barrier);
  else lastOf(block).barrier = barrier;
}

/** Steps a variable, which would end the region anyway. */
function updatesInPlace({ opcode, defs, uses }: MachineInstruction): boolean {
  return opcode !== 'copy' && !opcode.startsWith('mov') && defs[0] > 0 && uses.includes(defs[0]);
}

/** A region that could go round a cycle would have no bound. */
export function cutCycles(fn: MachineFunction): void {
  const barrier: Boundary = { cause: 'loop', message: 'every trip round a loop ends a region' };
  const predecessors = predecessorsOf(fn);
  const open = new Set(openBlocks(fn));
  const passed = new Set<MachineBlock>();
  const cut = new Set<MachineBlock>();
  for (const block of open) {
    passed.add(block);
    if (!targetsOf(block).some((target) => passed.has(target) && !cut.has(target))) continue;
    const [source, other] = predecessors.get(block)!;
    const isEdge = !other && open.has(source) && block.instructions.slice(0, -1).every(isIdleCopy);
    const last = isEdge ? source : block;
    if (cut.has(last)) continue;
    cut.add(last);
    const step = last.instructions.findLast(updatesInPlace);
    if (step) step.barrier = barrier;
    else endRegionWith(last, barrier);
  }
}

/**
 * Hands each stand-in's barrier to the instruction before it, which moves no boundary. If there is
 * none in its block, a branch that leads there takes it, unless that would put it inside a loop.
 */
export function removeStandIns(fn: MachineFunction): void {
  const predecessors = predecessorsOf(fn);
  const open = new Set(openBlocks(fn));
  for (const block of fn.blocks) {
    const { instructions } = block;
    const index = instructions.findIndex(({ opcode }) => opcode === 'nop');
    if (index < 0) continue;
    const [source, other] = predecessors.get(block)!;
    const isOutside = source && (open.has(source) || source.instructions.some((i) => i.barrier));
    const branches = source && !other && source.loop === block.loop && targetsOf(source).length > 1;
    const heir =
      instructions.slice(0, index).findLast((each) => !isIdleCopy(each)) ??
      (branches && isOutside && !source.instructions.some(isMarker) ? lastOf(source) : undefined);
    if (!heir && source) continue;
    if (heir && !endsRegion(heir)) heir.barrier = instructions[index].barrier;
    instructions.splice(index, 1);
  }
}

/** Once the layout is final: a branch whose two ways have become one emits nothing. */
export function keepVanishedBarriers(fn: MachineFunction): void {
  fn.blocks.forEach((block, index) => {
    const last = lastOf(block);
    if (!last.barrier || !fallsThrough(last, fn.blocks[index + 1])) return;
    addStandIn(block, last.barrier);
    last.barrier = undefined;
  });
}
