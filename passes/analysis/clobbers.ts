/** Whether memory can change between two accesses. The search is bounded, and gives up with a yes. */

import { isEffectfulCall, isRegionMarker, mayWrite } from '../../src/ir/effects.ts';
import type { Block, Instruction, IrFunction, MemoryInstruction } from '../../src/ir/ir.ts';
import { isMemoryInstruction } from '../../src/ir/values.ts';
import type { AliasAnalysis } from './alias.ts';
import type { Dominators } from './dominators.ts';

const MAX_STEPS = 200;

export class Clobbers {
  /** For each block, the instructions that can change memory or what is known of it. */
  private readonly barriers = new Map<Block, Instruction[]>();
  /** How many of its block's barriers come before an access, and how many up to and including it. */
  private readonly places = new Map<Instruction, { before: number; after: number }>();

  constructor(
    fn: IrFunction,
    private readonly tree: Dominators,
    private readonly alias: AliasAnalysis,
  ) {
    for (const block of fn.blocks) {
      const barriers: Instruction[] = [];
      for (const instruction of block.instructions) {
        const before = barriers.length;
        if (mayWrite(instruction) || isRegionMarker(instruction) || instruction.op === 'scope')
          barriers.push(instruction);
        if (isMemoryInstruction(instruction))
          this.places.set(instruction, { before, after: barriers.length });
      }
      this.barriers.set(block, barriers);
    }
  }

  /** Whether the bytes that `load` reads may have changed since `earlier`, which dominates it. */
  between(earlier: MemoryInstruction, load: MemoryInstruction): boolean {
    let steps = 0;
    const scan = (block: Block, end = this.barriers.get(block)!.length): boolean => {
      const start = block === earlier.block ? this.places.get(earlier)!.after : 0;
      steps += 1 + end - start;
      return (
        steps > MAX_STEPS ||
        this.barriers
          .get(block)!
          .slice(start, end)
          .some((barrier) => this.changes(barrier, load))
      );
    };
    if (scan(load.block, this.places.get(load)!.before)) return true;
    if (load.block === earlier.block) return false;
    const passed = new Set(this.tree.predecessors.get(load.block));
    for (const block of passed) {
      if (scan(block)) return true;
      if (block !== earlier.block)
        for (const source of this.tree.predecessors.get(block)!) passed.add(source);
    }
    return false;
  }

  private changes(barrier: Instruction, load: MemoryInstruction): boolean {
    if (isMemoryInstruction(barrier)) return this.alias.mayAliasInIteration(barrier, load);
    if (isEffectfulCall(barrier)) return this.alias.visibleToCalls(load);
    if (barrier.op !== 'scope') return true;
    // Stores from an earlier execution of the scope are not covered by its facts.
    return load.access.disjoint.some(({ scope }) => scope === barrier.scope);
  }
}
