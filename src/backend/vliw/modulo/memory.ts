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

function recorded(first: MemoryInstruction, second: MemoryInstruction): Dependence | undefined {
  const [a, b] = [first.access.order, second.access.order];
  if (!a || !b) return undefined;
  const forward = a.precedes.find(({ id }) => id === b.id)?.distance;
  const backward = b.precedes.find(({ id }) => id === a.id)?.distance;
  return { forward, backward: backward === 0 ? 1 : backward };
}

/** Nothing shows that a stride which is assumed only now was checked at run time. */
function proven(found: Dependence | undefined): Dependence {
  return found && !found.assumes ? found : BOTH_WAYS;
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
      ...(recorded(a.instruction, b.instruction) ?? proven(dependence(nest, a, b))),
    }));
    const volatile = nest.patterns.map((p) => p.instruction).filter((i) => i.access.volatile);
    const inTurn = volatile.flatMap((first, k) =>
      volatile.slice(k + 1).map((second) => ({ first, second, ...BOTH_WAYS })),
    );
    return [...orders, ...inTurn];
  };
}
