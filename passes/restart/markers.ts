import type { Module } from '../../src/ir/ir.ts';
import { instructionsOf } from '../../src/ir/values.ts';
import { reversePostorder } from '../analysis/graph.ts';

/** Numbers the regions that are left, in program order. The back end turns them into markers. */
export function numberRegions(module: Module): void {
  let next = 1;
  for (const fn of module.functions) {
    for (const instruction of instructionsOf({ blocks: reversePostorder(fn) })) {
      if (instruction.op === 'region.begin') instruction.region.id = next++;
    }
  }
}
