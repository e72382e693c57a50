/**
 * The one dataflow solver. It sweeps the nodes in the order of the flow and visits only those whose
 * inputs changed, so a monotone problem takes about as many sweeps as its loops are deep.
 */

import { postorder, type GraphOf } from './graph.ts';

interface DataflowProblem<Node, Fact> {
  readonly direction: 'forward' | 'backward';
  /** What a node hands on before its first visit: the fact that `join` ignores. */
  initial(node: Node): Fact;
  /**
   * The fact that flows into `node`, from what its neighbours upstream hand on: `facts[k]` comes
   * from `neighbours[k]`. At the graph's boundary there are none.
   */
  join(facts: Fact[], node: Node, neighbours: readonly Node[]): Fact;
  /** Must not change `fact`. */
  transfer(node: Node, fact: Fact): Fact;
  equal(a: Fact, b: Fact): boolean;
}

/** The facts at each node's start and end, in program order whatever the direction. */
interface Solution<Node, Fact> {
  readonly before: Map<Node, Fact>;
  readonly after: Map<Node, Fact>;
}

export function solve<Node, Fact>(
  graph: GraphOf<Node>,
  problem: DataflowProblem<Node, Fact>,
): Solution<Node, Fact> {
  const forward = problem.direction === 'forward';
  const next = (name: string): string[] => graph.successors(name)!;
  const previous = (name: string): string[] => graph.predecessors(name)!;
  const names = postorder(graph.nodes(), next);
  if (forward) names.reverse();
  const places = new Map(names.map((name, place) => [name, place]));
  const placesOf = (list: string[]): number[] => list.map((name) => places.get(name)!);
  const upstream = names.map(forward ? previous : next).map(placesOf);
  const downstream = names.map(forward ? next : previous).map(placesOf);
  const nodes = names.map((name) => graph.node(name));

  const inputs = new Array<Fact>(nodes.length);
  const outputs = nodes.map((node) => problem.initial(node));
  const waiting = new Uint8Array(nodes.length).fill(1);
  for (let place = waiting.indexOf(1); place >= 0;) {
    waiting[place] = 0;
    const facts = upstream[place].map((other) => outputs[other]);
    const neighbours = upstream[place].map((other) => nodes[other]);
    inputs[place] = problem.join(facts, nodes[place], neighbours);
    const output = problem.transfer(nodes[place], inputs[place]);
    if (!problem.equal(output, outputs[place])) {
      outputs[place] = output;
      for (const other of downstream[place]) waiting[other] = 1;
    }
    place = waiting.indexOf(1, place + 1);
    if (place < 0) place = waiting.indexOf(1);
  }

  const byNode = (facts: Fact[]): Map<Node, Fact> =>
    new Map(nodes.map((node, place) => [node, facts[place]]));
  return { before: byNode(forward ? inputs : outputs), after: byNode(forward ? outputs : inputs) };
}

export function union<T>(sets: readonly ReadonlySet<T>[]): Set<T> {
  const result = new Set<T>();
  for (const set of sets) for (const member of set) result.add(member);
  return result;
}

export function sameSet<T>(a: ReadonlySet<T>, b: ReadonlySet<T>): boolean {
  if (a.size !== b.size) return false;
  for (const member of a) if (!b.has(member)) return false;
  return true;
}
