/** The arithmetic of a measurement: a row's overhead by cause, and how good the baseline is. */

import type { Stats } from '../sim/simulate.ts';
import type { Entry } from './entries.ts';
import type { BaselineQuality, Figures } from './measurement.ts';

export function figuresOf({ name, trial, undisturbed }: Entry, baselineCycles: number): Figures {
  const { cycles, handlerCycles } = trial.stats;
  const overhead = name === 'scalar' ? 0 : cycles - baselineCycles;
  const markerCycles = name === 'scalar' ? 0 : undisturbed.stats.cycles - baselineCycles;
  const reexecutionCycles = overhead - markerCycles - handlerCycles;
  const reduction = 1 - baselineCycles / cycles;
  return { cycles, reduction, markerCycles, handlerCycles, reexecutionCycles };
}

export function qualityOf(baseline: Stats, scalar: Stats | undefined): BaselineQuality {
  const [[boundResource, boundCycles]] = Object.entries(baseline.resourceCycles).sort(
    ([, a], [, b]) => b - a,
  );
  const { cycles, vectorElements, scalarInstructions, operations, pipelinedOperations } = baseline;
  return {
    speedup: scalar ? scalar.cycles / cycles : null,
    boundResource,
    boundCycles,
    boundRatio: cycles / boundCycles,
    vectorShare: vectorElements / (vectorElements + scalarInstructions),
    pipelinedShare: pipelinedOperations / operations,
  };
}
