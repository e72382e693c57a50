/** The loads of a parallel loop whose data a later store may replace, so that a restart would misread. */

import type { Instruction } from '../../src/ir/ir.ts';
import { isInstruction } from '../../src/ir/values.ts';
import { BOTH_WAYS, dependence, type Assumption } from '../analysis/dependence.ts';
import { stripOf } from '../analysis/induction.ts';
import { bodyOf, type Nest, type Pattern } from '../analysis/nest.ts';
import { memoryEdges, type MemoryEdge } from '../parallel/body-order.ts';
import { fitsBuffer } from './buffer.ts';

export class Overwrites {
  readonly edges: readonly MemoryEdge[];
  /** From a load to a store that overwrites what it read, unless that store commits its iteration. */
  readonly antidependences: readonly MemoryEdge[];
  readonly loads: readonly Pattern[];

  /** What all that takes for granted about run-time strides. */
  readonly assumptions: Assumption[] = [];

  constructor(private readonly nest: Nest) {
    this.edges = nest.conflicts().flatMap(([a, b]) => {
      const found = dependence(nest, a, b) ?? BOTH_WAYS;
      if (found.assumes) this.assumptions.push(found.assumes);
      return memoryEdges(a, b, found);
    });
    this.antidependences = this.edges.filter(
      ({ from, to }) => !from.writes && !to.instruction.access.commits,
    );
    const overwritten = new Set(this.antidependences.map(({ from }) => from));
    this.loads = nest.patterns.filter((pattern) => overwritten.has(pattern));
  }

  get names(): string[] {
    return [...new Set(this.loads.map(({ name }) => name))];
  }

  /**
   * Records the loads in the IR. Later passes cut the loop into chunks, and so lose the bounds that
   * showed its other loads to be safe: they must protect these, and not analyse it again.
   */
  mark(): void {
    for (const { instruction } of this.loads)
      instruction.access = { ...instruction.access, overwritten: true };
  }

  /** Why the overwritten data cannot be read ahead of the loop's work, if it cannot. */
  obstacle(): string | undefined {
    if (this.nest.root.blocks.size > 1) return 'the loop has loops inside';
    if (!fitsBuffer(this.loads)) return 'it overwrites more arrays than the buffer has room for';
    const scalar = this.loads.find(({ instruction }) => instruction.op === 'load');
    if (scalar) return `one element of '${scalar.name}' serves a whole strip`;
    const slice = sliceOf(this.nest, this.loads);
    if (slice.some(({ op }) => op === 'phi')) return 'its addresses depend on earlier iterations';
    const flow = this.edges.find(({ to }) => !to.writes && slice.includes(to.instruction));
    return flow && `the loop may read '${flow.to.name}' after writing it`;
  }
}

export function markedLoads({ patterns }: Nest): Pattern[] {
  return patterns.filter(({ instruction }) => instruction.access.overwritten);
}

/** The loads and all that they need, in order, without the index and the length. */
export function sliceOf({ root }: Nest, loads: readonly Pattern[]): Instruction[] {
  const strip = stripOf(root)!;
  const needed = new Set<Instruction>(loads.map(({ instruction }) => instruction));
  for (const { args } of needed) {
    for (const arg of args.filter(isInstruction)) {
      if (root.blocks.has(arg.block) && arg !== strip && arg !== strip.args[0]) needed.add(arg);
    }
  }
  return bodyOf(root).filter((each) => needed.has(each));
}
