/**
 * Moves invariant work to the preheader, inner loops first. Arithmetic that cannot trap always
 * moves. A division or a load moves only if the loop was sure to run it or it cannot fail, a load
 * only if nothing in the loop can change it, and neither crosses a region marker.
 */

import { appendInstruction } from '../../src/ir/edit.ts';
import { isPureCall, isSpeculatable } from '../../src/ir/effects.ts';
import type { Instruction, IrFunction, Load } from '../../src/ir/ir.ts';
import { isArithmetic, isStore } from '../../src/ir/values.ts';
import { aliasAnalysis, type AliasAnalysis } from '../analysis/alias.ts';
import { dominators, type Dominators } from '../analysis/dominators.ts';
import { loopEffects } from '../analysis/loop-effects.ts';
import { isInvariant, preheaderOf, type Loop } from '../analysis/loops.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from './canonical-loops.ts';

/** Every candidate load is compared with every store, so a loop with more keeps its loads. */
const MAX_STORES = 200;

export function hoistInvariants(fn: IrFunction, context: PassContext): void {
  const loops = canonicalizeLoops(fn);
  if (loops.length === 0) return;
  const tree = dominators(fn);
  const alias = aliasAnalysis(fn, context);
  for (const loop of loops) hoistFrom(loop, tree, alias);
}

function hoistFrom(loop: Loop, tree: Dominators, alias: AliasAnalysis): void {
  const { accesses, hasCalls, hasRegionMarkers, certain } = loopEffects(loop, tree);
  const stores = accesses.filter(isStore);
  const isUnchanging = (load: Load): boolean =>
    !load.access.volatile &&
    !(hasCalls && alias.visibleToCalls(load)) &&
    stores.length <= MAX_STORES &&
    !stores.some((store) => alias.mayAlias(store, load, loop));

  function canMove(instruction: Instruction): boolean {
    if (!instruction.args.every((arg) => isInvariant(loop, arg))) return false;
    if (isSpeculatable(instruction)) return true;
    if (hasRegionMarkers) return false;
    if (instruction.op !== 'load')
      return (isArithmetic(instruction) || isPureCall(instruction)) && certain.has(instruction);
    return (
      (certain.has(instruction) || alias.isDereferenceable(instruction)) &&
      isUnchanging(instruction)
    );
  }

  const preheader = preheaderOf(loop);
  for (const block of loop.blocks) {
    // A region comes in several versions, and the set-up of those that do not run would crowd the registers.
    if (hasRegionMarkers && !tree.dominates(block, loop.latches[0])) continue;
    block.instructions = block.instructions.filter((instruction) => {
      if (!canMove(instruction)) return true;
      appendInstruction(preheader, instruction);
      if (instruction.op === 'load') {
        // The program promised nothing about a load that it might never have made.
        const disjoint = certain.has(instruction) ? alias.factsWithin(instruction, loop) : [];
        instruction.access = { ...instruction.access, disjoint };
      }
      return false;
    });
  }
}
