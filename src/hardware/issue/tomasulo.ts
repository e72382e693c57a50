/**
 * Tomasulo's scheme. Each kind of unit has its own reservation stations, and an instruction keeps one
 * until it writes. Several instructions can start in one cycle, on different units.
 */
import type { Entry } from '../core/entry.ts';
import { UNIT_KINDS, type Operation } from '../core/operation.ts';
import type { Window } from '../core/window.ts';
import { Stations } from './stations.ts';

export class Tomasulo extends Stations {
  /** By kind of unit. */
  private readonly limits: Int32Array;
  private readonly taken = new Int32Array(UNIT_KINDS.length);

  constructor(window: Window) {
    super(window);
    this.limits = Int32Array.from(UNIT_KINDS, (kind) => window.parameters.stations[kind]);
  }

  admits({ unit }: Operation): boolean {
    return this.taken[unit] < this.limits[unit];
  }

  override issue(entry: Entry): void {
    this.taken[entry.operation.unit]++;
    super.issue(entry);
  }

  override clear(): void {
    this.taken.fill(0);
    super.clear();
  }

  protected override finish(entry: Entry): void {
    this.taken[entry.operation.unit]--;
    super.finish(entry);
  }

  protected mayStart(): boolean {
    return true;
  }
}
