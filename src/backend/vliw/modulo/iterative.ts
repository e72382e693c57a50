/**
 * Rau's iterative modulo scheduling. The highest node goes to the first cycle that suits the
 * predecessors placed so far; if that breaks a dependence or overfills a resource, the nodes in the
 * way are taken out again, until all are placed or the budget is spent.
 */

import { heightsAt } from './bounds.ts';
import { edgesAt, gapOf, type Graph } from './graph.ts';
import { ReservationTable } from './reservations.ts';

/** How often a node may be placed, on average. */
const BUDGET = 12;

/** A time for each node. `interval` must be at least the recurrence bound. */
export function scheduleAt(graph: Graph, interval: number): number[] | undefined {
  const heights = heightsAt(graph, interval)!;
  const order = [...graph.nodes.keys()].sort((a, b) => heights[b] - heights[a] || a - b);
  const [incoming, outgoing] = [edgesAt(graph, 'to'), edgesAt(graph, 'from')];
  const table = new ReservationTable(graph, interval);
  const placed = graph.nodes.map(() => false);
  /** Where each node is, or last was. */
  const times = graph.nodes.map(() => -1);
  const evict = (node: number): void => {
    table.remove(node, times[node]);
    placed[node] = false;
  };

  for (let budget = BUDGET * order.length; budget >= 0; budget--) {
    const node = order.find((each) => !placed[each]);
    if (node === undefined) return times;
    let earliest = 0;
    for (const edge of incoming[node]) {
      if (placed[edge.from])
        earliest = Math.max(earliest, times[edge.from] + gapOf(edge, interval));
    }
    let time = earliest;
    while (time < earliest + interval && !table.fits(node, time)) time++;
    // Never the same cycle twice running, or two nodes could evict each other for ever.
    if (time === earliest + interval) time = Math.max(earliest, times[node] + 1);

    table.add(node, time);
    for (let crowd; (crowd = table.crowd(node, time));) {
      const others = crowd.filter((other) => other !== node);
      if (others.length === 0) return undefined;
      evict(others.reduce((a, b) => (heights[b] < heights[a] ? b : a)));
    }
    [times[node], placed[node]] = [time, true];
    for (const edge of outgoing[node]) {
      if (placed[edge.to] && times[edge.to] < time + gapOf(edge, interval)) evict(edge.to);
    }
  }
  return undefined;
}
