/**
 * Microarchitectural swapping, as in the DEC vector VAX (thesis section 4.1). An exception that finds
 * the vector unit busy writes its pipelines and its queue to memory, and reads them back afterwards.
 */
import type { Mechanism, Target } from '../../sim/mechanism.ts';
import { PIPES } from '../../sim/meter.ts';
import { STAGE_BYTES } from '../../sim/vliw/mechanisms.ts';
import { numberOf } from '../parameter.ts';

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
  join(run) {
    const rate = numberOf(run.target, 'handlers.saveBytesPerCycle');
    const cycles = Math.ceil(snapshotBytes(run.target) / rate);
    return {
      enterHandler(cause) {
        // A context switch pays for these bytes along with the registers.
        if (cause === 'switch') return cycles;
        if (cause !== 'vector miss' && run.vectorIdleAt <= run.clock) return 0;
        run.charge(2 * cycles);
        return cycles;
      },
    };
  },
};
