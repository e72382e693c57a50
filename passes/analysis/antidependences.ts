/**
 * The pairs of a load and a later store that may touch the same byte with no boundary between them.
 * A restart would run the load again after the store. Code in a parallel loop's region is left out,
 * since the other restart passes protect it.
 */

import type { Block, Instruction, IrFunction, MemoryInstruction } from '../../src/ir/ir.ts';
import { isMemoryInstruction, isStore, isTerminator, successors } from '../../src/ir/values.ts';
import type { AliasAnalysis } from './alias.ts';
import { solve } from './dataflow.ts';
import { controlFlowGraph, reversePostorder } from './graph.ts';

export interface Antidependence {
  readonly load: MemoryInstruction;
  readonly store: MemoryInstruction;
}

/** The loads since the last boundary, each with whether a back edge may lie between it and here. */
type Loads = ReadonlyMap<MemoryInstruction, boolean>;

/** The instructions that can run outside the regions of parallel loops. */
export function outsideLoopRegions(fn: IrFunction): Set<Instruction> {
  const outside = new Set<Instruction>();
  const entered = new Set([fn.blocks[0]]);
  const scan = (block: Block, startsOutside: boolean): void => {
    let isOutside = startsOutside;
    for (const instruction of block.instructions) {
      if (isOutside) outside.add(instruction);
      if (instruction.op === 'region.begin') isOutside = false;
      if (instruction.op === 'region.end') isOutside = true;
    }
    if (isOutside) for (const target of successors(block)) entered.add(target);
  };
  for (const block of fn.blocks) scan(block, false);
  for (const block of entered) scan(block, true);
  return outside;
}

export class Antidependences {
  private readonly order: ReadonlyMap<Block, number>;

  /** `endsRegion` says which instructions are boundaries already. */
  constructor(
    private readonly fn: IrFunction,
    private readonly outside: ReadonlySet<Instruction>,
    private readonly endsRegion: (instruction: Instruction) => boolean,
  ) {
    this.order = new Map(reversePostorder(fn).map((block, place) => [block, place]));
  }

  /**
   * Offers each store or terminator at which more than `most` loads are open, back edges apart. The
   * caller makes it a boundary, which keeps the pairs few however long the function is.
   */
  forEachCrowded(most: number, cut: (instruction: Instruction) => void): void {
    const arriving = new Map<Block, Map<MemoryInstruction, boolean>>();
    for (const block of this.order.keys()) {
      const loads = this.through(block, arriving.get(block) ?? new Map(), (instruction, open) => {
        if (open.size > most && (isStore(instruction) || isTerminator(instruction)))
          cut(instruction);
      });
      arriving.delete(block);
      for (const target of successors(block)) {
        if (!arriving.has(target)) arriving.set(target, new Map());
        for (const load of loads.keys()) arriving.get(target)!.set(load, false);
      }
    }
  }

  /** Includes the pairs whose store is a boundary itself. */
  find(alias: AliasAnalysis): Antidependence[] {
    const { before } = solve<Block, Loads>(controlFlowGraph(this.fn), {
      direction: 'forward',
      initial: () => new Map(),
      join: (facts, block, sources) => this.join(facts, block, sources),
      transfer: (block, loads) => this.through(block, loads),
      equal: (a, b) => a.size === b.size && [...a].every(([load, far]) => b.get(load) === far),
    });
    const found: Antidependence[] = [];
    for (const block of this.order.keys()) {
      this.through(block, before.get(block)!, (store, open) => {
        if (!isMemoryInstruction(store) || !isStore(store)) return;
        for (const [load, far] of open) {
          if (far ? alias.mayAlias(load, store) : alias.mayAliasInIteration(load, store))
            found.push({ load, store });
        }
      });
    }
    return found;
  }

  private join(facts: readonly Loads[], block: Block, sources: readonly Block[]): Loads {
    const joined = new Map<MemoryInstruction, boolean>();
    facts.forEach((loads, k) => {
      const goesBack = this.order.get(sources[k])! >= this.order.get(block)!;
      for (const [load, far] of loads) joined.set(load, far || goesBack || !!joined.get(load));
    });
    return joined;
  }

  private through(
    block: Block,
    arriving: Loads,
    visit?: (instruction: Instruction, open: Loads) => void,
  ): Loads {
    const loads = new Map(arriving);
    for (const instruction of block.instructions) {
      if (!this.outside.has(instruction)) continue;
      visit?.(instruction, loads);
      if (this.endsRegion(instruction)) loads.clear();
      else if (isMemoryInstruction(instruction) && !isStore(instruction) && !loads.has(instruction))
        loads.set(instruction, false);
    }
    return loads;
  }
}
