/** `inspect --dot`: one Graphviz graph, with a cluster for each function and for each region in it. */

import { groupBy } from '../experiment/groups.ts';
import type { IrFunction } from '../ir/ir.ts';
import { printInstruction } from '../ir/print.ts';
import { flowGraph, nodeRole, type FlowNode } from './flow-graph.ts';
import { printable } from './html/markup.ts';
import { regionColour, tint } from './html/palette.ts';
import type { InspectedRegion, Inspection } from './inspection.ts';
import { regionFacts, regionPlace } from './inspection-text.ts';

const CLUSTER_FACTS = ['inputs', 'copies', 'page bound'];

/** Each line is set flush left. Graphviz reads entities even in quoted text. */
function label(lines: readonly string[]): string {
  const escaped = lines.map((line) =>
    printable(line).replace(/["\\]/g, '\\$&').replaceAll('&', '&amp;').replaceAll('\n', ' '),
  );
  return `label="${escaped.join('\\l')}\\l"`;
}

function block(opening: string, statements: readonly string[]): string[] {
  return [`${opening} {`, ...statements.map((statement) => `  ${statement}`), '}'];
}

function regionCluster(inspected: InspectedRegion, nodes: readonly string[]): string[] {
  const { id, scheme } = inspected.region;
  const facts = regionFacts(inspected).filter(([heading]) => CLUSTER_FACTS.includes(heading));
  return block(`subgraph cluster_region_${id}`, [
    label([
      `R${id}, ${regionPlace(inspected)}: ${scheme}`,
      ...facts.map((fact) => fact.join(': ')),
    ]),
    `style=filled color="${regionColour(id)}" fillcolor="${tint(regionColour(id), 0.15)}"`,
    ...nodes,
  ]);
}

function functionCluster(
  fn: IrFunction,
  number: number,
  regions: ReadonlyMap<number, InspectedRegion>,
): string[] {
  const nodes = flowGraph(fn);
  const name = ({ index }: FlowNode): string => `f${number}_${index}`;
  const declare = (node: FlowNode): string => {
    const role = nodeRole(node);
    const lines = [`${node.label}:${role ? ` (${role})` : ''}`];
    for (const instruction of node.instructions) lines.push(`  ${printInstruction(instruction)}`);
    return `${name(node)} [${label(lines)}${node.member?.fixup ? ' style="filled,dashed"' : ''}]`;
  };
  const groups = [...groupBy(nodes, ({ member }) => String(member?.region)).values()];
  return block(`subgraph cluster_function_${number}`, [
    label([fn.name]),
    ...groups.flatMap((group) => {
      const region = group[0].member && regions.get(group[0].member.region);
      return region ? regionCluster(region, group.map(declare)) : group.map(declare);
    }),
    ...nodes.flatMap((node) =>
      node.edges.map(({ to, label }) => {
        // An edge that closes a loop has no say in the ranks, so that the code reads downwards.
        const attributes = [label && `label=${label}`, to.index < node.index && 'constraint=false'];
        return `${name(node)} -> ${name(to)} [${attributes.filter((each) => each).join(' ')}]`;
      }),
    ),
  ]);
}

export function inspectionDot({ functions, regions }: Inspection): string {
  const byId = new Map(regions.map((inspected) => [inspected.region.id, inspected]));
  const lines = block('digraph program', [
    'graph [fontname=Helvetica labeljust=l]',
    'node [shape=box style=filled fillcolor=white fontname=Courier fontsize=10]',
    'edge [fontname=Helvetica fontsize=10]',
    ...functions.flatMap((fn, number) => functionCluster(fn, number, byId)),
  ]);
  return `${lines.join('\n')}\n`;
}
