/** What the `snapshot` mechanisms of the vector unit and of the VLIW machine do alike. */
import type { Cause, Hooks, Run } from './mechanism.ts';
import { numberOf } from './parameter.ts';

/** A stage of a pipeline holds two doubles and an operation. */
export const STAGE_BYTES = 20;

/** Saves `bytes` before each handler that finds the pipelines busy, and restores them after it. */
export function swapping(run: Run, bytes: number, isBusy: (cause: Cause) => boolean): Hooks {
  const cycles = Math.ceil(bytes / numberOf(run.target, 'handlers.saveBytesPerCycle'));
  return {
    enterHandler(cause) {
      // A context switch pays for these bytes along with the registers.
      if (cause === 'switch') return cycles;
      if (!isBusy(cause)) return 0;
      run.charge(2 * cycles);
      return cycles;
    },
  };
}
