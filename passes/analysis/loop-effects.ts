/** What a loop does to memory, and which of its instructions are sure to run once it is entered. */

import { isEffectfulCall, isRegionMarker } from '../../src/ir/effects.ts';
import type { Instruction, MemoryInstruction } from '../../src/ir/ir.ts';
import { instructionsOf, isMemoryInstruction } from '../../src/ir/values.ts';
import type { Dominators } from './dominators.ts';
import { exitEdges, type Loop } from './loops.ts';

interface LoopEffects {
  readonly accesses: readonly MemoryInstruction[];
  readonly hasCalls: boolean;
  readonly hasRegionMarkers: boolean;
  /** Those that every iteration reaches before it can leave the loop or call anything. */
  readonly certain: ReadonlySet<Instruction>;
}

export function loopEffects(loop: Loop, tree: Dominators): LoopEffects {
  const ends = [...loop.latches, ...exitEdges(loop).map(({ from }) => from)];
  const instructions = instructionsOf(loop);
  const firstCall = instructions.findIndex(isEffectfulCall);
  const always = new Set(
    [...loop.blocks].filter((block) => ends.every((end) => tree.dominates(block, end))),
  );
  return {
    accesses: instructions.filter(isMemoryInstruction),
    hasCalls: firstCall >= 0,
    hasRegionMarkers: instructions.some(isRegionMarker),
    certain: new Set(
      instructions
        .slice(0, firstCall < 0 ? undefined : firstCall)
        .filter(({ block }) => always.has(block)),
    ),
  };
}
