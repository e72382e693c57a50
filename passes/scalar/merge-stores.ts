/**
 * Where every way into a block ends by storing to one address, stores once, in that block. The
 * branches then often only choose a value, and a parallel loop needs no masked stores for them.
 */

import { Builder } from '../../src/ir/builder.ts';
import { predecessors, removeInstruction } from '../../src/ir/edit.ts';
import { isSpeculatable } from '../../src/ir/effects.ts';
import type { Block, IrFunction, Store } from '../../src/ir/ir.ts';
import { sameValue, terminatorOf } from '../../src/ir/values.ts';
import { reversePostorder } from '../analysis/graph.ts';

export function mergeStores(fn: IrFunction): void {
  const before = predecessors(fn);
  // Inner joins come first, and may leave a store at the end of a way into an outer one.
  for (const join of reversePostorder(fn)) {
    const sources = before.get(join)!;
    const stores = sources.flatMap((source) => finalStore(source) ?? []);
    if (stores.length < 2 || stores.length < sources.length) continue;
    const [{ args, access, origin }] = stores;
    const [address, { type }] = args;
    // A loop's header may itself define the address that its latch used.
    const isRedefined = 'block' in address && address.block === join;
    const isSame = (store: Store): boolean =>
      sameValue(store.args[0], address) && store.access.type === access.type;
    if (isRedefined || !stores.every(isSame)) continue;

    const builder = Builder.before(
      fn,
      join.instructions.find(({ op }) => op !== 'phi')!,
    );
    builder.origin = origin;
    const value = builder.phi(
      type,
      stores.map((store) => [store.block, store.args[1]]),
    );
    const disjoint = access.disjoint.filter(({ scope, group }) =>
      stores.every((store) =>
        store.access.disjoint.some((fact) => fact.scope === scope && fact.group === group),
      ),
    );
    builder.store({ ...access, disjoint }, address, value);
    stores.forEach(removeInstruction);
  }
}

function finalStore(block: Block): Store | undefined {
  if (terminatorOf(block).op !== 'jump') return undefined;
  const last = block.instructions.slice(0, -1).findLast((each) => !isSpeculatable(each));
  return last?.op === 'store' && !last.access.volatile ? last : undefined;
}
