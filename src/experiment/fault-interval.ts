/** The rate of faults that the compiler plans for. */

import type { Fault } from '../sim/faults/spec.ts';

/** The mean cycles between the interrupts and context switches of all the timers together. */
export function faultInterval(faults: readonly Fault[]): number | undefined {
  const rate = faults.reduce((sum, fault) => sum + ('cycles' in fault ? 1 / fault.cycles : 0), 0);
  return rate > 0 ? Math.max(1, Math.round(1 / rate)) : undefined;
}
