/**
 * Keeps a region's register inputs intact. Where a loop would update an input in place, as it does a
 * pointer or an accumulator, it gets a working copy instead; and the back end is told to leave every
 * input's register or spill slot alone until the region ends.
 */

import { Builder } from '../../src/ir/builder.ts';
import type { Instruction, IrFunction } from '../../src/ir/ir.ts';
import { isVectorType } from '../../src/ir/types.ts';
import { instructionsOf, terminatorOf } from '../../src/ir/values.ts';
import { extentOf } from './region-loop.ts';
import { sourceNames } from './regions.ts';

export function copyRegisterInputs(fn: IrFunction): void {
  for (const begin of instructionsOf(fn)) {
    if (begin.op !== 'region.begin') continue;
    const { region } = begin;
    const { inside } = extentOf(begin);
    const names = new Set<string>();
    for (const phi of inside) {
      if (phi.op !== 'phi' || isVectorType(phi.type)) continue;
      phi.args.forEach((input, k) => {
        const edge = terminatorOf(phi.from[k]);
        if (input.op === 'constant' || inside.has(input as Instruction) || !inside.has(edge))
          return;
        const copy = Builder.before(fn, edge).emit({ op: 'copy', type: phi.type, args: [input] });
        copy.name = phi.name;
        phi.args[k] = copy;
        for (const name of sourceNames(input)) names.add(name);
      });
    }
    for (const name of names) region.copies.push({ name, kind: 'register' });
    region.preservesRegisters = true;
  }
}
