/**
 * Writes a pipelined loop's dependences on its accesses, for the back end. They are known best here,
 * beside the run-time checks that they rest on; strip-mining and stepping pointers later blur them.
 */

import type { Instruction, Value } from '../../src/ir/ir.ts';
import { isMemoryInstruction } from '../../src/ir/values.ts';
import type { VectorPlan } from './plan.ts';

/** `imageOf` gives an access's copy in the checked version of the loop. */
export function recordOrder(
  { nest: { patterns }, edges = [] }: VectorPlan,
  imageOf: (access: Instruction) => Value,
): void {
  patterns.forEach((pattern, id) => {
    const image = imageOf(pattern.instruction);
    if (!isMemoryInstruction(image)) return;
    const precedes = edges
      .filter(({ from }) => from === pattern)
      .map(({ to, distance }) => ({ id: patterns.indexOf(to), distance }));
    image.access = { ...image.access, order: { id, precedes } };
  });
}
