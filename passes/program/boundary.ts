/** Why a region ends where it does, under `--scope program`, and how long it may be. */

import type { Origin } from '../../src/ir/ir.ts';
import { pageCapacity } from '../../src/machine/paging.ts';
import type { PassOptions } from '../pass.ts';

export type Cause =
  | 'antidependence'
  | 'volatile'
  | 'call'
  | 'host call'
  | 'stack pointer'
  | 'register'
  | 'spill'
  | 'loop'
  | 'bound';

export interface Boundary {
  readonly cause: Cause;
  readonly message: string;
  /** For an antidependence, one of the pairs that the boundary separates. */
  readonly load?: Origin;
  readonly store?: Origin;
}

export interface RegionLimits {
  /** The pages that can be mapped together without a fault. */
  readonly pages: number;
  /** With every access hitting the cache, as it does once a restart has brought its line in. */
  readonly warmCycles: number;
  /** With every access missing it. */
  readonly coldCycles: number;
}

/** Barriers are free, so a longer region would only lose more work. */
const MOST_WARM_CYCLES = 1000;
/** After a context switch each page restarts the region once, so it must fit the interval many times. */
const RUNS_IN_AN_INTERVAL = 8;

export function coversProgram({ scope, markers }: PassOptions): boolean {
  return scope === 'program' && markers !== 'none';
}

export function regionLimits(options: PassOptions): RegionLimits {
  const { machine, faultInterval = Infinity, maxRegionCycles = Infinity } = options;

  return {
    pages: pageCapacity(machine),
    warmCycles: Math.min(MOST_WARM_CYCLES, Math.floor(faultInterval / RUNS_IN_AN_INTERVAL)),
    coldCycles: maxRegionCycles,
  };
}
