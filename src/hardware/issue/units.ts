/** Functional units that take a new instruction in every cycle, except for the dividers. */
import { UNIT_KINDS, type Operation } from '../core/operation.ts';
import type { Window } from '../core/window.ts';

export const NO_UNIT = -1;

export class Units {
  /** By kind, and then by unit. */
  private readonly freeAt: number[][];

  constructor(private readonly window: Window) {
    this.freeAt = UNIT_KINDS.map((kind) =>
      Array.from({ length: window.parameters.units[kind] }, () => 0),
    );
  }

  find({ unit: kind }: Operation): number {
    const { window } = this;
    const freeAt = this.freeAt[kind];
    for (let unit = 0; unit < freeAt.length; unit++) if (freeAt[unit] <= window.now) return unit;
    for (let unit = 0; unit < freeAt.length; unit++) window.wakeAt(freeAt[unit]);
    return NO_UNIT;
  }

  occupy({ unit: kind, latency, divides }: Operation, unit: number): void {
    this.freeAt[kind][unit] = this.window.now + (divides === true ? latency : 1);
  }

  clear(): void {
    for (const freeAt of this.freeAt) freeAt.fill(0);
  }
}
