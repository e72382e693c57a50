/** What a machine's TLB and page frames allow a region. */

import type { Machine } from './machine.ts';

/** The pages that can be mapped together without an exception. Infinity if nothing limits them. */
export function pageCapacity({ tlb, memory }: Machine): number {
  return Math.min(tlb.refill === 'software' ? tlb.entries : Infinity, memory.frames || Infinity);
}
