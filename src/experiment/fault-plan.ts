/** What the compiler is told of the faults to come. */

import type { BuildOptions } from '../compiler/compile.ts';
import type { Fault } from '../sim/faults/spec.ts';

export function faultPlan(
  faults: readonly Fault[],
): Pick<BuildOptions, 'faultInterval' | 'keepsTlb'> {
  const rate = faults.reduce((sum, fault) => sum + ('cycles' in fault ? 1 / fault.cycles : 0), 0);
  if (rate === 0) return {};
  return {
    faultInterval: Math.max(1, Math.round(1 / rate)),
    // A log may hold context switches.
    keepsTlb: !faults.some(({ kind }) => kind === 'switch' || kind === 'replay'),
  };
}
