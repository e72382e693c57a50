/** The figures of one function's control flow, linked to its source and IR. */

import type { IrFunction } from '../../ir/ir.ts';
import type { Region } from '../../ir/region.ts';
import { flowGraph, type FlowNode } from '../flow-graph.ts';
import { markup, type Markup } from '../html/markup.ts';
import { figure } from '../html/page.ts';
import { counted } from '../table.ts';
import { flowParts } from './flow-parts.ts';
import { flowPicture, type Scene } from './flow-picture.ts';
import type { IrLine } from './listings.ts';
import type { Sources } from './sources.ts';

/** `lines` are the function's IR as its pane shows it. */
export function flowFigures(
  fn: IrFunction,
  lines: readonly IrLine[],
  regions: ReadonlyMap<number, Region>,
  sources: Sources,
): Markup[] {
  const nodes = flowGraph(fn);
  const parts = flowParts(nodes);
  const partNumbers = parts.flatMap((part, index) => part.map(() => index + 1));
  const predecessors: FlowNode[][] = nodes.map(() => []);
  for (const node of nodes) for (const { to } of node.edges) predecessors[to.index].push(node);
  const rows = new Map(lines.map(({ instruction }, row) => [instruction, row]));

  const scene: Scene = {
    regions,
    partOf: ({ index }) => partNumbers[index],
    before: ({ index }) => predecessors[index],
    describe({ instructions }) {
      const keys = new Set(instructions.flatMap(({ origin }) => sources.key(origin) ?? []));
      const place = sources.describe(instructions.at(-1)!.origin);
      return {
        summary: `${place}, ${counted(instructions.length, 'op')}`,
        attributes: markup` data-line="${[...keys].join(' ')}" data-row="${rows.get(instructions[0])}"`,
      };
    },
  };
  return parts.map((part, index) =>
    figure(
      flowPicture(part, scene),
      `Control flow of ${fn.name}${parts.length > 1 ? `, part ${index + 1} of ${parts.length}` : ''}`,
    ),
  );
}
