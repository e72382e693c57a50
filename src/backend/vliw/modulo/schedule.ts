/**
 * Schedules a body at one interval, from the top or from the bottom, and then moves each node to
 * the free cycle where it keeps registers busy for the shortest time.
 */

import type { Vliw } from '../../../machine/machine.ts';
import type { Body, Operation } from './body.ts';
import { edgesAt, gapOf, reversed, type BodyGraph, type Edge } from './graph.ts';
import { scheduleAt } from './iterative.ts';
import { lifetimeOf, type Timing, type Web } from './lifetimes.ts';
import { ReservationTable } from './reservations.ts';

/** The count issues in the last cycle of the last stage. */
export interface Schedule extends Timing {
  readonly stages: number;
}

export interface Problem {
  readonly body: Body;
  readonly graph: BodyGraph;
  readonly webs: ReadonlyMap<Operation, Web>;
}

const SHORTENING_ROUNDS = 4;

export function schedulesAt(problem: Problem, interval: number, vliw: Vliw): Schedule[] {
  const { body, graph } = problem;
  const attempts = [
    scheduleAt(graph, interval),
    scheduleAt(reversed(graph), interval)?.map((time) => -time),
  ];
  return attempts.flatMap((times) => {
    if (!times) return [];
    const timeOf = (operation: Operation): number => {
      const { node, offset } = graph.places.get(operation)!;
      return times[node] + offset;
    };
    shortenLifetimes(problem, times, { interval, timeOf }, vliw);
    const end = timeOf(body.count) + 1;
    const stages = Math.ceil((end - Math.min(...times)) / interval);
    times.forEach((time, node) => (times[node] = time + stages * interval - end));
    return [{ interval, stages, timeOf }];
  });
}

function shortenLifetimes(
  { body, graph, webs }: Problem,
  times: number[],
  timing: Timing,
  { model }: Vliw,
): void {
  const { interval } = timing;
  const [incoming, outgoing] = [edgesAt(graph, 'to'), edgesAt(graph, 'from')];
  const table = new ReservationTable(graph, interval);
  times.forEach((time, node) => table.add(node, time));
  const touched = graph.nodes.map(() => new Set<Web>());
  for (const web of new Set(webs.values())) {
    for (const operation of [...web.writers, ...web.reads.map(({ reader }) => reader)]) {
      touched[graph.places.get(operation)!.node].add(web);
    }
  }
  const count = graph.places.get(body.count)!.node;

  for (let round = 0, moved = true; moved && round < SHORTENING_ROUNDS; round++) {
    moved = false;
    for (const node of [...times.keys()].sort((a, b) => times[b] - times[a])) {
      const gap = (edge: Edge): number => gapOf(edge, interval);
      const earliest = Math.max(
        Math.min(...times),
        ...incoming[node].map((edge) => times[edge.from] + gap(edge)),
      );
      const latest = Math.min(times[count], ...outgoing[node].map((e) => times[e.to] - gap(e)));
      const was = times[node];
      table.remove(node, was);
      // Of equal places a later one lets the operands follow, and the count ends the iteration.
      const drift = node === count ? 1 : -1;
      let [best, least] = [was, Infinity];
      for (let time = earliest; time <= latest; time++) {
        if (!table.fits(node, time)) continue;
        times[node] = time;
        let cost = 0;
        for (const web of touched[node]) cost += lifetimeOf(web, timing, model).length;
        if (cost < least || (cost === least && drift < 0)) [best, least] = [time, cost];
      }
      times[node] = best;
      table.add(node, best);
      moved ||= best !== was;
    }
  }
}
