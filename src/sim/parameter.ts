/** How our own mechanisms read the machine, of which they see no more than a plugin's do. */
import type { Target } from './mechanism.ts';

/** A numeric parameter that the target is known to have. */
export function numberOf(target: Target, key: string): number {
  return Number(target.parameter(key));
}
