/** The three ways in which a VLIW machine's hardware can protect its results in flight. */
import type { Mechanism, Target } from '../mechanism.ts';
import { numberOf } from '../parameter.ts';
import { STAGE_BYTES, swapping } from '../swapping.ts';

/** An entry of a replay buffer is a double and its destination. */
const RESULT_BYTES = 9;
/** The most bundles after a loop's last count for which interrupts wait for an empty pipeline. */
const LONGEST_TAIL = 256;

/** Each slot is as deep as its slowest operation. */
function resultStages(target: Target): number {
  const value = (key: string): number => numberOf(target, `vliw.${key}`);
  const latencies = ['integer', 'multiply', 'divide', 'float'].map((of) => value(`latency.${of}`));
  return (
    value('slots.arithmetic') * Math.max(...latencies) + value('slots.load') * value('latency.load')
  );
}

const replayBytes = (target: Target): number => RESULT_BYTES * resultStages(target);

const snapshotBytes = (target: Target): number =>
  STAGE_BYTES * (resultStages(target) + numberOf(target, 'vliw.slots.store'));

const deferred: Mechanism = {
  name: 'deferred',
  summary: 'holds interrupts until a pipelined loop has ended',
  machines: ['vliw'],
  keepsState: false,
  bufferBytes: () => 0,
  savedBytes: () => 0,
  join: (run) => ({
    // A loop's last operations may come after its last count, so the wait goes on until they land.
    heldFor() {
      if (run.loopCounter > 0) return run.loopCounter;
      return run.sinceLoopCount < LONGEST_TAIL && run.resultsInFlight > 0 ? 1 : 0;
    },
    masks(pageFault) {
      if (run.loopCounter <= 0) return undefined;
      const [what, advice] = pageFault
        ? ['page fault', 'keep every page resident']
        : ['TLB miss', 'use --tlb hardware or --tlb off'];
      return `${what} inside a pipelined loop, where --exceptions deferred can take no exception; ${advice}`;
    },
  }),
};

const replay: Mechanism = {
  name: 'replay',
  summary: 'collects the results in flight in a buffer, and delivers them after the handler',
  machines: ['vliw'],
  keepsState: true,
  bufferBytes: replayBytes,
  savedBytes: replayBytes,
  join: (run) => ({
    enterHandler(cause) {
      // The buffer fills while the handler runs; only saving it has to wait for that.
      if (cause === 'switch') run.charge(run.drainCycles);
      return 0;
    },
  }),
};

const snapshot: Mechanism = {
  name: 'snapshot',
  summary: 'saves and restores every stage of the pipeline at each exception',
  machines: ['vliw'],
  keepsState: true,
  bufferBytes: () => 0,
  savedBytes: snapshotBytes,
  join: (run) => swapping(run, snapshotBytes(run.target), () => true),
};

export const VLIW_MECHANISMS = [deferred, replay, snapshot];
