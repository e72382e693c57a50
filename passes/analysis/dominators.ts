/** The dominator tree of the reachable blocks, by Cooper, Harvey and Kennedy's iteration. */

import { predecessors } from '../../src/ir/edit.ts';
import type { Block, IrFunction } from '../../src/ir/ir.ts';
import { graphRevisionOf, oncePerRevision } from '../../src/ir/revision.ts';
import { postorder, reversePostorder } from './graph.ts';

export interface Dominators {
  /** The reachable blocks in reverse postorder, which puts each after its dominators. */
  readonly order: readonly Block[];
  readonly predecessors: ReadonlyMap<Block, readonly Block[]>;
  /** The entry has none. */
  readonly idom: ReadonlyMap<Block, Block>;
  readonly children: ReadonlyMap<Block, readonly Block[]>;
  /** A block dominates itself. Takes constant time. */
  dominates(a: Block, b: Block): boolean;
}

/** Callers share the tree until the graph changes. */
export const dominators = oncePerRevision(findDominators, graphRevisionOf);

function findDominators(fn: IrFunction): Dominators {
  const order = reversePostorder(fn);
  const before = predecessors(fn);
  const places = new Map<Block, number>();
  order.forEach((block, place) => places.set(block, place));
  const parents = immediateDominators(
    order.map((block) =>
      before
        .get(block)!
        .map((source) => places.get(source))
        .filter((place) => place !== undefined),
    ),
  );

  // Number the tree in preorder, so that each subtree is an interval.
  const sizes = new Int32Array(order.length).fill(1);
  for (let place = order.length - 1; place > 0; place--) sizes[parents[place]] += sizes[place];
  const starts = new Int32Array(order.length);
  const used = new Int32Array(order.length).fill(1);
  const idom = new Map<Block, Block>();
  const children = new Map<Block, Block[]>();
  for (const block of order) children.set(block, []);
  for (let place = 1; place < order.length; place++) {
    const parent = parents[place];
    starts[place] = starts[parent] + used[parent];
    used[parent] += sizes[place];
    idom.set(order[place], order[parent]);
    children.get(order[parent])!.push(order[place]);
  }

  function dominates(a: Block, b: Block): boolean {
    const above = places.get(a);
    const below = places.get(b);
    if (above === undefined || below === undefined) return false;
    return starts[above] <= starts[below] && starts[below] < starts[above] + sizes[above];
  }
  return { order, predecessors: before, idom, children, dominates };
}

function immediateDominators(sources: readonly number[][]): Int32Array {
  const parents = new Int32Array(sources.length).fill(-1);
  parents[0] = 0;
  // Latest first: the common ancestor then only climbs, however many edges meet.
  for (const list of sources) if (list.length > 1) list.sort((a, b) => b - a);
  for (let changed = true; changed;) {
    changed = false;
    for (let place = 1; place < sources.length; place++) {
      let common = -1;
      for (let other of sources[place]) {
        if (parents[other] < 0) continue;
        if (common < 0) common = other;
        while (common !== other) {
          if (common > other) common = parents[common];
          else other = parents[other];
        }
      }
      changed ||= parents[place] !== common;
      parents[place] = common;
    }
  }
  return parents;
}

/** For each block, the joins where its dominance ends. */
export function dominanceFrontiers(tree: Dominators): Map<Block, Set<Block>> {
  const frontiers = new Map(tree.order.map((block) => [block, new Set<Block>()]));
  for (const join of tree.order) {
    for (let runner of tree.predecessors.get(join)!) {
      while (runner !== tree.idom.get(join) && frontiers.get(runner)?.has(join) === false) {
        frontiers.get(runner)!.add(join);
        runner = tree.idom.get(runner)!;
      }
    }
  }
  return frontiers;
}

/** The blocks in an order that finishes each subtree of the dominator tree before it starts another. */
export function treeOrder(tree: Dominators): Block[] {
  return postorder([tree.order[0]], (block) => tree.children.get(block)!).reverse();
}

/** For a walk in `treeOrder`: finds the latest entry made in a block that dominates the current one. */
export class DominatingTable<Key, Entry> {
  private readonly stacks = new Map<Key, [Block, Entry][]>();

  constructor(private readonly tree: Dominators) {}

  set(key: Key, block: Block, entry: Entry): void {
    if (!this.stacks.has(key)) this.stacks.set(key, []);
    this.stacks.get(key)!.push([block, entry]);
  }

  get(key: Key, block: Block): Entry | undefined {
    const stack = this.stacks.get(key) ?? [];
    while (stack.length > 0 && !this.tree.dominates(stack.at(-1)![0], block)) stack.pop();
    return stack.at(-1)?.[1];
  }
}
