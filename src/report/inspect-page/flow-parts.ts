/**
 * Cuts a large control-flow graph into parts. Laying out a graph takes far more than linear time,
 * and nobody can read one of a thousand nodes.
 */

import type { FlowNode } from '../flow-graph.ts';

const FEWEST_NODES = 15;
const MOST_NODES = 40;
/** A cut through a region counts as this many cut edges. */
const REGION_WEIGHT = 100;

/** Each cut is where it breaks least. */
export function flowParts(nodes: readonly FlowNode[]): FlowNode[][] {
  const changes = new Float64Array(nodes.length + 1);
  for (const node of nodes) {
    for (const { to } of node.edges) {
      const weight = node.member && node.member.region === to.member?.region ? REGION_WEIGHT : 1;
      changes[Math.min(node.index, to.index) + 1] += weight;
      changes[Math.max(node.index, to.index) + 1] -= weight;
    }
  }
  let running = 0;
  const costBefore = changes.map((change) => (running += change));

  const parts: FlowNode[][] = [];
  let start = 0;
  while (nodes.length - start > MOST_NODES) {
    let cut = start + FEWEST_NODES;
    for (let at = cut; at <= start + MOST_NODES; at++) {
      if (costBefore[at] <= costBefore[cut]) cut = at;
    }
    parts.push(nodes.slice(start, cut));
    start = cut;
  }
  return [...parts, nodes.slice(start)];
}
