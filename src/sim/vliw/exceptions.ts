/**
 * What becomes of the results in flight at an exception: they are lost, drained or kept. What that
 * costs the hardware schemes is in mechanisms.ts, and the fault handler does the rest.
 */
import { saveFields, type Restore } from '../checkpoint.ts';
import type { Mechanism } from '../mechanism.ts';
import type { Meter } from '../meter.ts';
import type { State } from '../state.ts';
import type { Pipeline } from './pipeline.ts';
import { targetName } from './results.ts';

export class PipelineExceptions {
  /** The bundles executed up to the last decrement of `lc`. */
  lastCount = -Infinity;
  private readonly pipeline: Pipeline;

  constructor(
    private readonly mechanism: Mechanism,
    state: State,
    private readonly meter: Meter,
  ) {
    this.pipeline = state.pipeline!;
  }

  /** Clears the way for a handler, and gives the cycles that pass before it starts. */
  take(restarts: boolean): number {
    const { pipeline, meter, mechanism } = this;
    if (mechanism.name === 'precise') return 0;
    if (restarts) {
      this.report('lost');
      pipeline.lose();
      return 0;
    }
    if (!mechanism.keepsState) {
      const drainCycles = pipeline.drainCycles();
      this.report('drained');
      pipeline.drain();
      meter.chargeHandler(drainCycles);
      return drainCycles;
    }
    this.report('saved');
    // The handler's own operations take over the pipeline in between.
    const buffer = pipeline.copy();
    pipeline.lose();
    pipeline.deliver(buffer);
    return 0;
  }

  checkpoint(): Restore {
    return saveFields(this);
  }

  private report(fate: 'lost' | 'drained' | 'saved'): void {
    const { targets, writes, count } = this.pipeline;
    this.meter.observer?.damage?.({
      kind: 'results',
      fate,
      destinations: [...targets.subarray(0, count)].filter((_, k) => writes[k]).map(targetName),
    });
  }
}
