/**
 * Microarchitectural swapping, as in the DEC vector VAX (thesis section 4.1). An exception that finds
 * the vector unit busy writes its pipelines and its queue to memory, and reads them back afterwards.
 */
import type { Mechanism, Target } from '../../sim/mechanism.ts';
import { PIPES } from '../../sim/meter.ts';
import { numberOf } from '../../sim/parameter.ts';
import { STAGE_BYTES, swapping } from '../../sim/swapping.ts';

/** An instruction that waits, and its scalar operand. */
const QUEUE_ENTRY_BYTES = 12;

/** In each lane, a pipeline has a stage for each cycle of its start-up. */
function snapshotBytes(target: Target): number {
  const shared = target.parameter('vector.sharedMemoryPipe') === true;
  const stages = PIPES.filter((pipe) => !shared || pipe !== 'store').reduce(
    (sum, pipe) => sum + numberOf(target, `vector.startup.${pipe}`),
    0,
  );
  return (
    stages * numberOf(target, 'vector.lanes') * STAGE_BYTES +
    numberOf(target, 'vector.queue') * QUEUE_ENTRY_BYTES
  );
}

export const snapshot: Mechanism = {
  name: 'snapshot',
  summary: "saves and restores the vector unit's pipelines at each exception",
  machines: ['vector'],
  keepsState: true,
  bufferBytes: () => 0,
  savedBytes: snapshotBytes,
  join: (run) =>
    swapping(
      run,
      snapshotBytes(run.target),
      (cause) => cause === 'vector miss' || run.vectorIdleAt > run.clock,
    ),
};
