/** Natural loops. A cycle with several entries is not one, and every loop pass leaves it alone. */

import type { Block, IrFunction, Origin, Value } from '../../src/ir/ir.ts';
import { isInstruction, successors, terminatorOf } from '../../src/ir/values.ts';
import { dominators, type Dominators } from './dominators.ts';

export interface Loop {
  readonly header: Block;
  /** In reverse postorder, those of inner loops included. */
  readonly blocks: Set<Block>;
  /** The blocks that branch back to the header. */
  readonly latches: Block[];
  /** The blocks outside that branch to the header. */
  readonly entries: Block[];
  parent?: Loop;
  readonly children: Loop[];
  /** 1 for an outermost loop. */
  depth: number;
}

export interface Edge {
  readonly from: Block;
  readonly to: Block;
}

/** Inner loops come before the loops around them, and otherwise in program order. */
export function findLoops(fn: IrFunction, tree: Dominators = dominators(fn)): Loop[] {
  const places = new Map(tree.order.map((block, place) => [block, place]));
  const byPlace = (a: Block, b: Block): number => places.get(a)! - places.get(b)!;
  const sourcesOf = (block: Block): Block[] =>
    tree.predecessors.get(block)!.filter((source) => places.has(source));
  const innermost = new Map<Block, Loop>();
  const roots: Loop[] = [];
  for (const header of tree.order) {
    const closesLoop = (source: Block): boolean => tree.dominates(header, source);
    if (!tree.predecessors.get(header)!.some(closesLoop)) continue;
    const sources = sourcesOf(header);
    const latches = sources.filter(closesLoop).sort(byPlace);
    const body = new Set([header, ...latches]);
    for (const block of body) {
      if (block !== header) for (const source of sourcesOf(block)) body.add(source);
    }
    const parent = innermost.get(header);
    const loop: Loop = {
      header,
      blocks: new Set([...body].sort(byPlace)),
      latches,
      entries: sources.filter((source) => !body.has(source)),
      parent,
      children: [],
      depth: (parent?.depth ?? 0) + 1,
    };
    (parent?.children ?? roots).push(loop);
    for (const block of body) innermost.set(block, loop);
  }
  const innerFirst = (loop: Loop): Loop[] => [...loop.children.flatMap(innerFirst), loop];
  return roots.flatMap(innerFirst);
}

/** The innermost loop of each block that is in one. */
export function innermostLoops(loops: readonly Loop[]): Map<Block, Loop> {
  const innermost = new Map<Block, Loop>();
  for (const loop of loops.toReversed())
    for (const block of loop.blocks) innermost.set(block, loop);
  return innermost;
}

export function hasPreheader({ entries }: Loop): boolean {
  return entries.length === 1 && terminatorOf(entries[0]).op === 'jump';
}

/** The one way in, which only jumps to the header. `canonicalizeLoops` gives every loop one. */
export function preheaderOf(loop: Loop): Block {
  if (!hasPreheader(loop)) throw new Error(`the loop at ${loop.header.name} has no preheader`);
  return loop.entries[0];
}

export function exitEdges(loop: Loop): Edge[] {
  const edges: Edge[] = [];
  for (const from of loop.blocks)
    for (const to of successors(from)) if (!loop.blocks.has(to)) edges.push({ from, to });
  return edges;
}

/** Where the loop's keyword is. */
export function loopOrigin(loop: Loop): Origin {
  return terminatorOf(loop.latches.at(-1)!).origin;
}

/** Whether `value` is defined outside the loop. */
export function isInvariant(loop: Loop, value: Value): boolean {
  return !isInstruction(value) || !loop.blocks.has(value.block);
}
