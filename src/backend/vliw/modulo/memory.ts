/** Which of a counted loop's accesses must stay in order, and over how many iterations. */

import type { AliasAnalysis } from '../../../../passes/analysis/alias.ts';
import { BOTH_WAYS, dependence, type Dependence } from '../../../../passes/analysis/dependence.ts';
import { dominators } from '../../../../passes/analysis/dominators.ts';
import { findLoops } from '../../../../passes/analysis/loops.ts';
import { Nest } from '../../../../passes/analysis/nest.ts';
import type { Block, IrFunction, MemoryInstruction } from '../../../ir/ir.ts';

/** `first` comes before `second` in the body. */
export interface MemoryOrder extends Dependence {
  readonly first: MemoryInstruction;
  readonly second: MemoryInstruction;
}

/** Returns a function from a loop's header to its orders. */
export function memoryOrders(
  fn: IrFunction,
  alias: AliasAnalysis,
): (header: Block) => MemoryOrder[] {
  const tree = dominators(fn);
  const loops = new Map(findLoops(fn, tree).map((loop) => [loop.header, loop]));
  return (header) => {
    const nest = new Nest(loops.get(header)!, { fn, tree, alias });
    const orders = nest.conflicts().map(([a, b]) => ({
      first: a.instruction,
      second: b.instruction,
      ...(dependence(nest, a, b) ?? BOTH_WAYS),
    }));
    const volatile = nest.patterns.map((p) => p.instruction).filter((i) => i.access.volatile);
    const inTurn = volatile.flatMap((first, k) =>
      volatile.slice(k + 1).map((second) => ({ first, second, ...BOTH_WAYS })),
    );
    return [...orders, ...inTurn];
  };
}
