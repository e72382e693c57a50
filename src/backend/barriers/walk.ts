/**
 * Follows the regions that barriers delimit through a function's machine code. Every cycle has a
 * boundary, so the paths within regions form an acyclic graph, and one sweep visits each instruction
 * once, with all that leads to it known. A visitor may so add barriers as it goes.
 */

import { postorder } from '../../../passes/analysis/graph.ts';
import { isMarker } from '../extents.ts';
import type { MachineBlock, MachineFunction, MachineInstruction } from '../machine-ir.ts';
import { isCall, predecessorsOf, targetsOf } from '../machine-ir.ts';

/** What is known of the region so far, along the paths that lead to a point. */
export interface Visitor<State> {
  /** `after` is the instruction that ended the last region, and absent at the function's entry. */
  begin(after?: MachineInstruction): State;
  /** Gives a new state. `states[k]` comes from `sources[k]`. */
  join(states: readonly State[], sources: readonly MachineBlock[], block: MachineBlock): State;
  visit(state: State, block: MachineBlock, index: number): void;
}

/** A call ends one too, since every function starts with a barrier and has one as it returns. */
export function endsRegion(instruction: MachineInstruction): boolean {
  const { barrier, opcode } = instruction;
  return !!barrier || opcode === 'syscall' || isCall(instruction) || isMarker(instruction);
}

/** The blocks that can be entered with no parallel loop's region open. */
function enteredOutside(fn: MachineFunction): Set<MachineBlock> {
  const lastMarker = (block: MachineBlock): string | undefined =>
    block.instructions.findLast(isMarker)?.opcode;
  const closing = fn.blocks.filter((block) => lastMarker(block) === 'restart_off');
  const entered = new Set([fn.blocks[0], ...closing.flatMap(targetsOf)]);
  for (const block of entered)
    if (!lastMarker(block)) for (const target of targetsOf(block)) entered.add(target);
  return entered;
}

/** The blocks that regions run right through, each before its successors unless they form a cycle. */
export function openBlocks(fn: MachineFunction): MachineBlock[] {
  const outside = enteredOutside(fn);
  const isOpen = (block: MachineBlock): boolean =>
    outside.has(block) && !block.instructions.some(endsRegion);
  const successors = (block: MachineBlock): MachineBlock[] => targetsOf(block).filter(isOpen);
  return postorder(fn.blocks.filter(isOpen), successors).reverse();
}

/** Code that only a parallel loop's region reaches is not visited. */
export function walkRegions<State>(fn: MachineFunction, visitor: Visitor<State>): void {
  const predecessors = predecessorsOf(fn);
  const leaving = new Map<MachineBlock, State | undefined>();
  const after = (last: MachineInstruction): State | undefined =>
    last.opcode === 'restart_on' ? undefined : visitor.begin(last);

  function run(block: MachineBlock, from: number, to: number, start?: State): State | undefined {
    let state = start;
    for (let index = from; index < to; index++) {
      if (state) visitor.visit(state, block, index);
      const instruction = block.instructions[index];
      if (endsRegion(instruction)) state = after(instruction);
    }
    return state;
  }
  function entering(block: MachineBlock): State | undefined {
    if (block === fn.blocks[0]) return visitor.begin();
    const sources = predecessors.get(block)!.filter((source) => leaving.get(source));
    const states = sources.map((source) => leaving.get(source)!);
    return sources.length > 0 ? visitor.join(states, sources, block) : undefined;
  }

  const open = openBlocks(fn);
  const heads = fn.blocks
    .map((block) => ({ block, end: block.instructions.findLastIndex(endsRegion) + 1 }))
    .filter(({ end }) => end > 0);
  for (const { block, end } of heads) {
    const { instructions } = block;
    leaving.set(block, run(block, end, instructions.length, after(instructions[end - 1])));
  }
  for (const block of open)
    leaving.set(block, run(block, 0, block.instructions.length, entering(block)));
  for (const { block, end } of heads) run(block, 0, end, entering(block));
}
