/** The modulo reservation table: which nodes hold each resource in each cycle of the kernel. */

import type { Graph, Reservation, Resource } from './graph.ts';

export function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}

export class ReservationTable {
  private readonly rows: Partial<Record<Resource, number[]>>[];

  constructor(
    private readonly graph: Graph,
    private readonly interval: number,
  ) {
    this.rows = Array.from({ length: interval }, () => ({}));
  }

  add(node: number, time: number): void {
    for (const reservation of this.graph.nodes[node]) this.holders(reservation, time).push(node);
  }

  remove(node: number, time: number): void {
    for (const reservation of this.graph.nodes[node]) {
      const holders = this.holders(reservation, time);
      holders.splice(holders.lastIndexOf(node), 1);
    }
  }

  /** The holders of a resource that `node`, which has been added, overfills. */
  crowd(node: number, time: number): readonly number[] | undefined {
    for (const reservation of this.graph.nodes[node]) {
      const holders = this.holders(reservation, time);
      if (holders.length > this.graph.capacity[reservation.resource]) return holders;
    }
    return undefined;
  }

  fits(node: number, time: number): boolean {
    this.add(node, time);
    const fits = !this.crowd(node, time);
    this.remove(node, time);
    return fits;
  }

  private holders({ resource, offset }: Reservation, time: number): number[] {
    return (this.rows[modulo(time + offset, this.interval)][resource] ??= []);
  }
}
