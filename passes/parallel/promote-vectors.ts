/**
 * Once an outer loop is vectorised, an inner loop may load and store the same elements each time
 * round, as for `y[i] += a[i][j] * x[j]`. This keeps them in a vector register instead, with one
 * load before the inner loop and one store after it.
 */

import { Builder } from '../../src/ir/builder.ts';
import {
  addIncoming,
  appendInstruction,
  removeInstruction,
  replaceUses,
} from '../../src/ir/edit.ts';
import { mayWrite } from '../../src/ir/effects.ts';
import type {
  Block,
  IrFunction,
  MemoryInstruction,
  Value,
  VectorLoad,
  VectorStore,
} from '../../src/ir/ir.ts';
import { sizeOf } from '../../src/ir/types.ts';
import { isMemoryInstruction, phisOf, sameValue } from '../../src/ir/values.ts';
import { aliasAnalysis, type AliasAnalysis } from '../analysis/alias.ts';
import { dominators } from '../analysis/dominators.ts';
import { stripOf } from '../analysis/induction.ts';
import { isInvariant, preheaderOf, type Loop } from '../analysis/loops.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { vectorPressure } from './pressure.ts';
import { exitOf } from './versions.ts';

export function promoteVectors(fn: IrFunction, context: PassContext): void {
  for (const loop of canonicalizeLoops(fn)) {
    if (loop.blocks.size > 1 || stripOf(loop)) continue;
    const { instructions } = loop.header;
    const stores = instructions.filter((each) => each.op === 'vstore');
    if (stores.length === 0) continue;
    const alias = aliasAnalysis(fn, context);
    const spare = context.options.machine.vector!.registers - vectorPressure(instructions);
    const cells = stores.flatMap((store) => cellOf(store, loop, alias) ?? []);
    for (const cell of cells.slice(0, Math.max(0, spare)))
      promote(fn, loop, cell, storedBefore(fn, loop, cell.load, alias));
  }
}

interface Cell {
  readonly load: VectorLoad;
  readonly store: VectorStore;
}

/**
 * The vectoriser has shown that the store's elements are distinct. A narrow one is left out, since it
 * wraps its value.
 */
function cellOf(store: VectorStore, loop: Loop, alias: AliasAnalysis): Cell | undefined {
  const place = store.args.slice(0, -1);
  if (sizeOf(store.access.type) < 4 || !place.every((arg) => isInvariant(loop, arg)))
    return undefined;
  const accesses: MemoryInstruction[] = loop.header.instructions.filter(isMemoryInstruction);
  const [load, ...others] = accesses.filter(
    (each) => each === store || !alias.distinctObjects(store, each, loop),
  );
  return load.op === 'vload' && areTwins(load, store) && others.length === 1
    ? { load, store }
    : undefined;
}

function areTwins(load: VectorLoad, store: VectorStore): boolean {
  return (
    load.access.type === store.access.type &&
    load.args.every((arg, k) => sameValue(arg, store.args[k]))
  );
}

/** What the load would first read, if the strip has just stored it. A region then has no such input. */
function storedBefore(
  fn: IrFunction,
  loop: Loop,
  load: VectorLoad,
  alias: AliasAnalysis,
): Value | undefined {
  const { predecessors } = dominators(fn);
  for (
    let sources: readonly Block[] = loop.entries;
    sources.length === 1;
    sources = predecessors.get(sources[0])!
  ) {
    for (const each of sources[0].instructions.filter(mayWrite).reverse()) {
      if (each.op === 'vstore' && areTwins(load, each)) return each.args.at(-1);
      if (!isMemoryInstruction(each) || !alias.distinctObjects(each, load, loop.parent))
        return undefined;
    }
  }
  return undefined;
}

function promote(fn: IrFunction, loop: Loop, { load, store }: Cell, start?: Value): void {
  const { header } = loop;
  const carried = new Builder(fn, header, load.origin).phi(load.type);
  replaceUses(fn, new Map([[load, carried]]));
  addIncoming(carried, preheaderOf(loop), start ?? load);
  addIncoming(carried, header, store.args.at(-1)!);
  removeInstruction(load);
  if (!start) appendInstruction(preheaderOf(loop), load);
  removeInstruction(store);
  store.block = exitOf(loop);
  store.block.instructions.splice(phisOf(store.block).length, 0, store);
}
