/** A region's extent: what its `restart_on` reaches without passing another marker. */

import type {
  MachineBlock,
  MachineFunction,
  MachineInstruction,
  MachineRegion,
} from './machine-ir.ts';
import { targetsOf } from './machine-ir.ts';

/** The instructions `from` to `to` of a block, both included. */
interface Span {
  readonly block: MachineBlock;
  readonly from: number;
  readonly to: number;
  /** Whether the region is still open at the end of the block. */
  readonly open: boolean;
}

export interface Extent {
  readonly begin: MachineInstruction;
  readonly region: MachineRegion;
  /**
   * The first starts just after the begin. The marker that ends the region is included, since a
   * fault can still restart the region while that marker waits.
   */
  readonly spans: readonly Span[];
}

/** Whether it opens or closes a parallel loop's region. */
export function isMarker({ opcode }: MachineInstruction): boolean {
  return opcode === 'restart_on' || opcode === 'restart_off';
}

export function regionExtents(fn: MachineFunction): Extent[] {
  const extents: Extent[] = [];
  for (const block of fn.blocks) {
    block.instructions.forEach((begin, index) => {
      if (!begin.region) return;
      extents.push({ begin, region: begin.region, spans: spansFrom(block, index + 1) });
    });
  }
  return extents;
}

function spansFrom(first: MachineBlock, start: number): Span[] {
  const spans = [spanFrom(first, start)];
  const entered = new Set<MachineBlock>();
  for (const span of spans) {
    for (const target of span.open ? targetsOf(span.block) : []) {
      if (!entered.has(target)) spans.push(spanFrom(target, 0));
      entered.add(target);
    }
  }
  return spans;
}

function spanFrom(block: MachineBlock, from: number): Span {
  const { instructions } = block;
  let to = from;
  while (to < instructions.length - 1 && !isMarker(instructions[to])) to++;
  return { block, from, to, open: !isMarker(instructions[to]) };
}

export function instructionsIn({ spans }: Extent): MachineInstruction[] {
  return spans.flatMap(({ block, from, to }) => block.instructions.slice(from, to + 1));
}
