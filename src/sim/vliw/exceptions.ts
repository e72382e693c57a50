/**
 * What each exception scheme does with the results in flight, and what it pays for that. The fault
 * handler does the rest, as on the other targets.
 */
import type { Machine, Vliw } from '../../machine/machine.ts';
import { saveFields, type Restore } from '../checkpoint.ts';
import type { Meter } from '../meter.ts';
import { MachineStop, type ExceptionScheme } from '../result.ts';
import type { State } from '../state.ts';
import type { Pipeline } from './pipeline.ts';
import { PLACE, targetName } from './results.ts';

const ESC_BYTES = 4;
/** An entry of a replay buffer is a double and its destination. */
const RESULT_BYTES = 9;
/** A stage of a pipeline holds two doubles and an operation. */
const STAGE_BYTES = 20;
/** The most bundles after a loop's last count for which interrupts wait for an empty pipeline. */
const LONGEST_TAIL = 256;

/** Each slot is as deep as its slowest operation. */
function resultStages({ slots, latency: { load, ...arithmetic } }: Vliw): number {
  return slots.arithmetic * Math.max(...Object.values(arithmetic)) + slots.load * load;
}

export class PipelineExceptions {
  /** What a context switch saves beyond the scalar registers. */
  readonly contextBytes: number;
  /** The bundles executed up to the last decrement of `lc`. */
  lastCount = -Infinity;
  private readonly pipeline: Pipeline;
  private readonly snapshotCycles: number;

  constructor(
    { vliw, handlers }: Machine,
    private readonly scheme: ExceptionScheme,
    private readonly state: State,
    private readonly meter: Meter,
  ) {
    this.pipeline = state.pipeline!;
    const snapshotBytes = STAGE_BYTES * (resultStages(vliw!) + vliw!.slots.store);
    const saved: Partial<Record<ExceptionScheme, number>> = {
      replay: RESULT_BYTES * resultStages(vliw!),
      snapshot: snapshotBytes,
    };
    this.contextBytes = ESC_BYTES + (saved[scheme] ?? 0);
    this.snapshotCycles = Math.ceil(snapshotBytes / handlers.saveBytesPerCycle);
  }

  /**
   * The least number of bundles for which interrupts are still held. A loop's last operations may
   * come after its last count, so the wait goes on until they have landed.
   */
  heldFor(): number {
    if (this.scheme !== 'deferred') return 0;
    const counter = this.state.general[PLACE.counter];
    if (counter > 0) return counter;
    const inTail = this.meter.instructions - this.lastCount < LONGEST_TAIL;
    return inTail && this.pipeline.count > 0 ? 1 : 0;
  }

  /** Stops the machine if it cannot take an exception for a missing page now. */
  checkMiss(pageFault: boolean): void {
    if (this.scheme !== 'deferred' || this.state.general[PLACE.counter] <= 0) return;
    const [what, advice] = pageFault
      ? ['page fault', 'keep every page resident']
      : ['TLB miss', 'use --tlb hardware or --tlb off'];
    throw new MachineStop(
      'masked fault',
      `${what} inside a pipelined loop, where --exceptions deferred can take no exception; ${advice}`,
    );
  }

  /** Clears the way for a handler, and gives the cycles that pass before it starts. */
  take(restarts: boolean, contextSwitch: boolean): number {
    const { pipeline, meter, scheme } = this;
    if (scheme === 'precise') return 0;
    if (restarts) {
      this.report('lost');
      pipeline.lose();
      return 0;
    }
    const drainCycles = pipeline.drainCycles();
    if (scheme !== 'replay' && scheme !== 'snapshot') {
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
    if (scheme === 'replay') {
      // The buffer fills while the handler runs; only saving it has to wait for that.
      if (contextSwitch) meter.chargeHandler(drainCycles);
      return 0;
    }
    // A context switch pays for these bytes along with the registers.
    if (!contextSwitch) meter.chargeHandler(2 * this.snapshotCycles);
    return this.snapshotCycles;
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
