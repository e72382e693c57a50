/**
 * The dependence graph of a loop body. Vector code runs one instruction for a whole strip before the
 * next, so it is correct in any order that follows this graph, and impossible if there is a cycle.
 */

import { mayTrap } from '../../src/ir/effects.ts';
import type { Block, Instruction, Phi } from '../../src/ir/ir.ts';
import { incoming, isInstruction, isTerminator, terminatorOf } from '../../src/ir/values.ts';
import type { Dependence } from '../analysis/dependence.ts';
import { buildGraph, components, postorder } from '../analysis/graph.ts';
import { bodyOf, type Nest, type Pattern } from '../analysis/nest.ts';
import { nameOf, type Carried } from './carried.ts';
import { Refusal } from './refusal.ts';

/** `to` touches what `from` did, `distance` or more iterations later. */
export interface MemoryEdge {
  readonly from: Pattern;
  readonly to: Pattern;
  readonly distance: number;
}

type Forms = ReadonlyMap<Phi, Carried | Refusal>;

/** Shorter strips than this are no faster than scalar code. */
const SHORTEST_STRIP = 4;

export function memoryEdges(a: Pattern, b: Pattern, found: Dependence): MemoryEdge[] {
  return [
    ...(found.forward === undefined ? [] : [{ from: a, to: b, distance: found.forward }]),
    ...(found.backward === undefined ? [] : [{ from: b, to: a, distance: found.backward }]),
  ];
}

export function isUnconditional(nest: Nest, block: Block): boolean {
  return nest.facts.tree.dominates(block, nest.root.latches[0]);
}

/** The branches that decide whether `block` runs, or that lead into it if `always`. */
export function branchesBefore(nest: Nest, block: Block, always = false): Instruction[] {
  if (block === nest.root.header || (!always && isUnconditional(nest, block))) return [];
  return nest.facts.tree.predecessors.get(block)!.map(terminatorOf);
}

/** The body in an order that vector code can keep, and the longest strip that allows one. */
export function orderBody(
  nest: Nest,
  carried: Forms,
  edges: readonly MemoryEdge[],
  longest: number,
): { order: Instruction[]; step: number } {
  const body = bodyOf(nest.root);
  const distances = edges.map(({ distance }) => distance);
  const shorter = distances.filter((d) => d >= SHORTEST_STRIP && d < longest).sort((a, b) => b - a);
  let cycle: Instruction[] = [];
  for (const step of new Set([longest, ...shorter])) {
    const sourcesOf = dependenceGraph(nest, carried, edges, step);
    const cyclic = components(buildGraph(body, sourcesOf)).find((component) => component.cyclic);
    if (!cyclic) return { order: postorder(body, sourcesOf), step };
    cycle = cyclic.nodes;
  }
  throw explainCycle(cycle, edges);
}

/** The instructions that have no vector form with strips of `step` elements. */
export function cyclicInstructions(
  nest: Nest,
  carried: Forms,
  edges: readonly MemoryEdge[],
  step: number,
): Set<Instruction> {
  const graph = buildGraph(bodyOf(nest.root), dependenceGraph(nest, carried, edges, step));
  const refused = [...carried.keys()].filter((phi) => carried.get(phi) instanceof Refusal);
  return new Set([
    ...components(graph).flatMap(({ nodes, cyclic }) => (cyclic ? nodes : [])),
    ...refused,
  ]);
}

/** What must come before each instruction. */
function dependenceGraph(
  nest: Nest,
  carried: Forms,
  edges: readonly MemoryEdge[],
  step: number,
): (node: Instruction) => Instruction[] {
  const sources = new Map(bodyOf(nest.root).map((node) => [node, neededBy(node, nest, carried)]));
  for (const { from, to, distance } of edges) {
    // Strips run in order, so a dependence that spans one needs no help.
    if (distance < step) sources.get(to.instruction)!.push(from.instruction);
  }
  return (node) => sources.get(node)!;
}

function neededBy(node: Instruction, nest: Nest, carried: Forms): Instruction[] {
  const loop = nest.root;
  let { args } = node;
  if (node.op === 'phi' && node.block === loop.header) {
    const form = carried.get(node)!;
    args =
      'kind' in form && form.kind === 'previous value' ? [incoming(node, loop.latches[0])] : [];
  }
  const needsMask = isTerminator(node) || mayTrap(node);
  return [
    ...args.filter(isInstruction).filter((arg) => loop.blocks.has(arg.block)),
    ...(node.op === 'phi' || needsMask ? branchesBefore(nest, node.block, node.op === 'phi') : []),
  ];
}

function explainCycle(cycle: readonly Instruction[], edges: readonly MemoryEdge[]): Refusal {
  const inside = edges.filter(
    ({ from, to }) => cycle.includes(from.instruction) && cycle.includes(to.instruction),
  );
  const carried = inside.filter(({ distance }) => distance > 0);
  const edge = carried.find(({ from, to }) => from.writes && !to.writes) ?? carried[0];
  if (!edge) {
    const phi = cycle.find(({ op }) => op === 'phi')!;
    return new Refusal(`each iteration needs ${nameOf(phi)} from the one before`, phi.name);
  }
  const { from, to, distance } = edge;
  const access = ({ name, writes, instruction }: Pattern): string =>
    `the ${writes ? 'store to' : 'load of'} '${name}' at line ${instruction.origin.line}`;
  const isExact =
    !from.indexed && !to.indexed && from.regular.minus(to.regular).constant !== undefined;
  const when = distance === 1 ? 'one iteration' : `${distance} iterations`;
  const message = isExact
    ? `${access(to)} depends on ${access(from)}, ${when} earlier`
    : `${access(to)} may depend on ${access(from)} in an earlier iteration`;
  const hint = from.name === to.name ? '' : '; if they never overlap, declare them restrict';
  return new Refusal(message + hint, to.name);
}
