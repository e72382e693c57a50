/**
 * The scheduling problem: nodes that reserve resources, and edges that say
 * `time(to) >= time(from) + delay - distance * interval`.
 *
 * Operations whose distance in time is fixed form one node. A comparison or a division is read as
 * it lands, which holds the one fcc or hi/lo for as short a time as can be; and a committing store
 * issues with the count.
 */

import type { SlotKind, Vliw } from '../../../machine/machine.ts';
import { HI_LO, isSpecial } from '../../registers.ts';
import { isStore, slotFor } from '../target.ts';
import { floatingRange, type Body, type Operation } from './body.ts';
import type { MemoryOrder } from './memory.ts';

export type Resource = SlotKind | 'hi/lo' | 'fcc';

export interface Reservation {
  readonly resource: Resource;
  /** In cycles from the node's time. */
  readonly offset: number;
}

export interface Edge {
  readonly from: number;
  readonly to: number;
  readonly delay: number;
  readonly distance: number;
}

export interface Graph {
  /** What each node reserves. */
  readonly nodes: readonly (readonly Reservation[])[];
  readonly edges: readonly Edge[];
  readonly capacity: Readonly<Record<Resource, number>>;
}

interface Place {
  readonly node: number;
  readonly offset: number;
}

export interface BodyGraph extends Graph {
  readonly places: ReadonlyMap<Operation, Place>;
}

/** No schedule has this many stages. */
const FAR = 1000;

export function buildGraph(body: Body, orders: readonly MemoryOrder[], vliw: Vliw): BodyGraph {
  const { nodes, places } = formNodes(body, vliw);
  const edges: Edge[] = [];
  const connect: Connect = (first, second, delay, distance) => {
    const [from, to] = [places.get(first)!, places.get(second)!];
    edges.push({ from: from.node, to: to.node, delay: delay + from.offset - to.offset, distance });
  };
  connectRegisters(body, vliw, connect);
  connectAccesses(body, orders, connect);
  // An iteration counts once all of it has issued, and its pointers have stepped.
  for (const operation of body.operations) {
    connect(operation, body.count, operation.step ? operation.latency - 1 : 0, 0);
  }
  return { nodes, places, edges, capacity: { ...vliw.slots, 'hi/lo': 1, fcc: 1 } };
}

type Connect = (from: Operation, to: Operation, delay: number, distance: number) => void;

function formNodes(
  { operations, count }: Body,
  vliw: Vliw,
): { nodes: Reservation[][]; places: Map<Operation, Place> } {
  const nodes: Reservation[][] = [];
  const places = new Map<Operation, Place>();
  const commit = operations.find(({ instruction }) => instruction.source?.access.commits);
  const lastRead = new Map<Operation, number>();
  for (const operation of operations) {
    const { instruction, operands } = operation;
    const special = operands.find(({ register }) => isSpecial(register));
    let place: Place;
    if (special) {
      const writer = special.producer!;
      const offset = (lastRead.get(writer) ?? writer.latency - 1) + 1;
      place = { node: places.get(writer)!.node, offset };
      const resource = special.register === HI_LO ? 'hi/lo' : 'fcc';
      const early = vliw.model === 'LEQ' && !lastRead.has(writer);
      for (let held = early ? 1 : offset; held <= offset; held++) {
        nodes[place.node].push({ resource, offset: held });
      }
      lastRead.set(writer, offset);
    } else if (operation === count && commit) {
      place = places.get(commit)!;
    } else {
      place = { node: nodes.push([]) - 1, offset: 0 };
    }
    places.set(operation, place);
    nodes[place.node].push({ resource: slotFor(instruction), offset: place.offset });
  }
  return { nodes, places };
}

function connectRegisters({ operations }: Body, vliw: Vliw, connect: Connect): void {
  const updaters = new Map(operations.filter((o) => o.tied).map((o) => [o.tied!.producer, o]));
  for (const operation of operations) {
    for (const { producer, distance, floats } of operation.operands) {
      if (!producer) continue;
      if (floats) {
        const range = Math.min(floatingRange(operation, producer.step!), FAR);
        connect(producer, operation, producer.latency, range);
        connect(operation, producer, -producer.latency, range);
        continue;
      }
      connect(producer, operation, producer.latency, distance);
      // A value that is updated in place must be read before the update lands.
      const updater = updaters.get(producer);
      if (!updater) continue;
      const delay = vliw.model === 'EQ' ? 1 - updater.latency : 0;
      connect(operation, updater, delay, updater.tied!.distance - distance);
    }
  }
}

function connectAccesses(body: Body, orders: readonly MemoryOrder[], connect: Connect): void {
  const selected = new Map<unknown, Operation[]>();
  for (const operation of body.operations) {
    const { source } = operation.instruction;
    if (source) selected.set(source, [...(selected.get(source) ?? []), operation]);
  }
  for (const { first, second, forward, backward } of orders) {
    const volatile = first.access.volatile && second.access.volatile;
    // A bundle's loads see memory as it was before its stores.
    const delay = ({ instruction }: Operation): number => Number(volatile || isStore(instruction));
    for (const a of selected.get(first) ?? []) {
      for (const b of selected.get(second) ?? []) {
        if (forward !== undefined) connect(a, b, delay(a), Math.min(forward, FAR));
        if (backward !== undefined) connect(b, a, delay(b), Math.min(backward, FAR));
      }
    }
  }
}

/** The same problem with time running backwards. */
export function reversed({ nodes, edges, capacity }: Graph): Graph {
  return {
    nodes: nodes.map((node) => node.map(({ resource, offset }) => ({ resource, offset: -offset }))),
    edges: edges.map((edge) => ({ ...edge, from: edge.to, to: edge.from })),
    capacity,
  };
}

/** For each node, the edges that start or end at it, leaving out those that do both. */
export function edgesAt({ nodes, edges }: Graph, end: 'from' | 'to'): Edge[][] {
  const lists = nodes.map((): Edge[] => []);
  for (const edge of edges) if (edge.from !== edge.to) lists[edge[end]].push(edge);
  return lists;
}

/** The least that `time(to) - time(from)` may be. */
export function gapOf({ delay, distance }: Edge, interval: number): number {
  return delay - distance * interval;
}
