/**
 * A function's control flow after the last pass. Blocks are cut at the markers, so that each node
 * lies wholly in one region or outside them all.
 */

import { reversePostorder } from '../../passes/analysis/graph.ts';
import type { Block, Instruction, IrFunction } from '../ir/ir.ts';
import { isTerminator } from '../ir/values.ts';
import { irMembership, type Membership } from './region-members.ts';

export interface FlowNode {
  /** Its place in the graph. Only an edge that closes a loop leads to an earlier or equal one. */
  readonly index: number;
  readonly label: string;
  readonly instructions: Instruction[];
  readonly member: Membership | undefined;
  /** At most one to each node. */
  edges: readonly FlowEdge[];
}

interface FlowEdge {
  readonly to: FlowNode;
  /** `yes` or `no` after a branch. */
  readonly label?: string;
}

export function blockLabel({ name, id }: Block): string {
  return `${name}.${id}`;
}

/** What a node does for its region, beyond the region's own work. */
export function nodeRole({ instructions: [first], member }: FlowNode): string | undefined {
  const roles = [first.op === 'region.begin' && 'restart point', member?.fixup && 'fixup'];
  return roles.filter((role) => role).join(', ') || undefined;
}

export function flowGraph(fn: IrFunction): FlowNode[] {
  const members = irMembership(fn);
  const nodes: FlowNode[] = [];
  const firstNodes = new Map<Block, FlowNode>();
  for (const block of reversePostorder(fn)) {
    let node: FlowNode | undefined;
    for (const instruction of block.instructions) {
      const member = members.get(instruction);
      const differs =
        member?.region !== node?.member?.region || member?.fixup !== node?.member?.fixup;
      if (!node || differs || instruction.op === 'region.begin') {
        const label = node ? `${node.label}'` : blockLabel(block);
        const next = { index: nodes.length, label, instructions: [], member, edges: [] };
        if (node) node.edges = [{ to: next }];
        else firstNodes.set(block, next);
        nodes.push((node = next));
      }
      node.instructions.push(instruction);
    }
  }
  for (const node of nodes) {
    const last = node.instructions.at(-1)!;
    if (!isTerminator(last)) continue;
    node.edges = [...new Set(last.targets)].map((target, k) => ({
      to: firstNodes.get(target)!,
      label: last.op === 'branch' ? ['yes', 'no'][k] : undefined,
    }));
  }
  return nodes;
}
