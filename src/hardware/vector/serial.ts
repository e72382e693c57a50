/**
 * One vector instruction at a time, as in the IBM System/370 vector facility and in Smith and
 * Pleszkun's in-order completion for vectors. Nothing chains, and no scalar instruction overlaps it.
 * An access that faults resumes from a saved element number.
 */
import type { Mechanism } from '../../sim/mechanism.ts';
import { numberOf } from '../../sim/parameter.ts';

const ELEMENT_NUMBER_BYTES = 4;

export const serial: Mechanism = {
  name: 'serial',
  summary: 'runs one vector instruction at a time, and nothing beside it',
  machines: ['vector'],
  keepsState: true,
  bufferBytes: () => ELEMENT_NUMBER_BYTES,
  savedBytes: () => ELEMENT_NUMBER_BYTES,
  join(run) {
    const refillCycles = numberOf(run.target, 'vector.startup.load');
    return {
      afterVector: () => run.waitUntil(run.vectorIdleAt),
      enterHandler(cause) {
        if (cause === 'vector miss') run.charge(refillCycles);
        else run.waitUntil(run.vectorIdleAt);
        return 0;
      },
    };
  },
};
