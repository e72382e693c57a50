/** The two lower bounds on a loop's initiation interval. */

import { gapOf, type Graph, type Resource } from './graph.ts';

export interface Bounds {
  readonly resourceBound: number;
  /** The resource that sets it. */
  readonly busiest: Resource;
  readonly recurrenceBound: number;
  /** The larger of the two. */
  readonly minimum: number;
}

export function boundsOf(graph: Graph): Bounds {
  const uses = new Map<Resource, number>();
  for (const { resource } of graph.nodes.flat()) uses.set(resource, (uses.get(resource) ?? 0) + 1);
  const load = (resource: Resource): number => uses.get(resource)! / graph.capacity[resource];
  const busiest = [...uses.keys()].reduce((a, b) => (load(b) > load(a) ? b : a));
  const resourceBound = Math.ceil(load(busiest));
  const recurrenceBound = leastFeasibleInterval(graph);
  const minimum = Math.max(resourceBound, recurrenceBound);
  return { resourceBound, busiest, recurrenceBound, minimum };
}

function leastFeasibleInterval(graph: Graph): number {
  const most = graph.edges.reduce((sum, { delay }) => sum + Math.max(delay, 0), 1);
  let [low, high] = [1, 1];
  while (!heightsAt(graph, high)) {
    if (high > most) throw new Error('an iteration of a pipelined loop depends on itself');
    [low, high] = [high + 1, 2 * high];
  }
  while (low < high) {
    const middle = (low + high) >> 1;
    if (heightsAt(graph, middle)) high = middle;
    else low = middle + 1;
  }
  return low;
}

/** The longest path from each node, or undefined if a recurrence does not fit in `interval`. */
export function heightsAt({ nodes, edges }: Graph, interval: number): number[] | undefined {
  const heights = nodes.map(() => 0);
  for (let round = 0; round <= nodes.length; round++) {
    let changed = false;
    for (let k = 0; k < edges.length; k++) {
      // Edges are roughly in program order, or its reverse, so the rounds take turns.
      const edge = edges[round % 2 ? k : edges.length - 1 - k];
      const height = heights[edge.to] + gapOf(edge, interval);
      if (height <= heights[edge.from]) continue;
      heights[edge.from] = height;
      changed = true;
    }
    if (!changed) return heights;
  }
  return undefined;
}
