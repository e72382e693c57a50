import type { Target } from '../sim/mechanism.ts';

/** A numeric parameter that the target is known to have. */
export function numberOf(target: Target, key: string): number {
  return Number(target.parameter(key));
}
