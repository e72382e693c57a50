/**
 * Control flow and calls as graphlib graphs, and the orders that analyses walk them in. The walks
 * keep their own stack, where graphlib's recurse: a long function would overflow the host's.
 */

import { Graph } from '@dagrejs/graphlib';
import type { Block, Instruction, IrFunction, Module } from '../../src/ir/ir.ts';
import { instructionsOf, successors } from '../../src/ir/values.ts';

/** A graph whose nodes are labelled with `Node`s. */
export type GraphOf<Node> = Graph<unknown, Node>;
type Neighbours<Node> = (node: Node) => readonly Node[];

/** Nodes are named by their place in `nodes`, and edges that leave the list are left out. */
export function buildGraph<Node>(nodes: readonly Node[], next: Neighbours<Node>): GraphOf<Node> {
  const graph: GraphOf<Node> = new Graph();
  const names = new Map(nodes.map((node, index) => [node, String(index)]));
  for (const [node, name] of names) graph.setNode(name, node);
  for (const [node, name] of names) {
    for (const target of next(node)) if (names.has(target)) graph.setEdge(name, names.get(target)!);
  }
  return graph;
}

/** The reachable blocks, with the entry first. */
export function controlFlowGraph(fn: IrFunction): GraphOf<Block> {
  return buildGraph(reversePostorder(fn), successors);
}

/** The name of the function that a direct call reaches. */
export function calleeName(instruction: Instruction): string | undefined {
  const callee = instruction.args[0];
  return instruction.op === 'call' && callee.op === 'symbol' ? callee.name : undefined;
}

/** Direct calls, from caller to callee. */
export function callGraph(module: Module): GraphOf<IrFunction> {
  const byName = new Map<string | undefined, IrFunction>(
    module.functions.map((fn) => [fn.name, fn]),
  );
  return buildGraph(module.functions, (fn) =>
    instructionsOf(fn)
      .map((instruction) => byName.get(calleeName(instruction)))
      .filter((callee) => callee !== undefined),
  );
}

/** Visits a node's last neighbour first, so that the reversed order has its first one first. */
export function postorder<Node>(
  roots: Iterable<Node>,
  next: Neighbours<Node>,
  seen = new Set<Node>(),
): Node[] {
  const order: Node[] = [];
  const path: Node[] = [];
  // Nodes to visit. Below each node's neighbours lies a gap, which says that it is finished.
  const pending: (Node | undefined)[] = [...roots].reverse();
  while (pending.length > 0) {
    const node = pending.pop();
    if (node === undefined) {
      order.push(path.pop()!);
    } else if (!seen.has(node)) {
      seen.add(node);
      path.push(node);
      pending.push(undefined);
      for (const neighbour of next(node)) pending.push(neighbour);
    }
  }
  return order;
}

/** The reachable blocks, each before its successors except along the edges that close cycles. */
export function reversePostorder(fn: IrFunction): Block[] {
  return postorder([fn.blocks[0]], successors).reverse();
}

interface Component<Node> {
  readonly nodes: Node[];
  readonly cyclic: boolean;
}

/** The strongly connected components, each before those that it has edges to (Kosaraju). */
export function components<Node>(graph: GraphOf<Node>): Component<Node>[] {
  const seen = new Set<string>();
  return postorder(graph.nodes(), (name) => graph.successors(name)!)
    .reverse()
    .map((root) => postorder([root], (name) => graph.predecessors(name)!, seen))
    .filter((names) => names.length > 0)
    .map((names) => ({
      nodes: names.map((name) => graph.node(name)),
      cyclic: names.length > 1 || graph.hasEdge(names[0], names[0]),
    }));
}
