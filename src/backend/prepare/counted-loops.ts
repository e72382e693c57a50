/** Shapes the loops that `brlc` will close, which counts an iteration at the very end of its block. */

import { inputError } from '../../diagnostics/errors.ts';
import { replaceUses, usersOf } from '../../ir/edit.ts';
import type { IrFunction, Value } from '../../ir/ir.ts';
import { instructionsOf, phisOf, terminatorOf } from '../../ir/values.ts';

export function prepareCountedLoops(fn: IrFunction): void {
  const counts = instructionsOf(fn).filter(({ op }) => op === 'counter.next');
  if (counts.length === 0) return;
  const users = usersOf(fn);
  for (const count of counts) {
    const { block, origin } = count;
    const branch = terminatorOf(block);
    const using = users.get(count) ?? [];
    if (branch.op !== 'branch' || using.length !== 1 || using[0] !== branch) {
      throw inputError("only the branch that ends its block may test 'counter.next'", origin);
    }
    // A copy would hide where a pointer starts, and selection copies a phi's inputs anyway.
    const copied = new Map<Value, Value>();
    for (const input of phisOf(block).flatMap(({ args }) => args)) {
      if (input.op === 'copy' && users.get(input)!.length === 1) copied.set(input, input.args[0]);
    }
    replaceUses([block], copied);
  }
}
