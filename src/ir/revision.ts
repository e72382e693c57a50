/**
 * Tells whether a function has changed, so that work on it need not be done twice. It compares the
 * function with a list of its parts, which costs far less than any pass and asks nothing of them.
 */

import type { Instruction, IrFunction } from './ir.ts';
import { terminatorOf } from './values.ts';

/** Stands for one state of one function. Compared by identity. */
export type Revision = object;

/** Writes a function's parts over a list that is used again, since a long one is costly to grow. */
type Lister = (fn: IrFunction, parts: unknown[]) => void;

/** The fields that a pass may assign. `ir.ts` makes the others read-only, apart from `name`. */
interface Editable extends Pick<Instruction, 'op' | 'args' | 'block' | 'origin'> {
  readonly access?: unknown;
  readonly operation?: unknown;
  readonly region?: unknown;
  readonly targets?: readonly unknown[];
  readonly from?: readonly unknown[];
  readonly cases?: unknown;
}

// The loops are plain and make no calls, since these run hundreds of times before they are hot.
function codeParts(fn: IrFunction, parts: unknown[]): void {
  let n = 0;
  parts[n++] = fn.nextId;
  for (const list of [fn.parameters, fn.slots, fn.blocks])
    for (let k = 0; k < list.length; k++) parts[n++] = list[k];
  for (const { instructions } of fn.blocks) {
    parts[n++] = instructions.length;
    for (let k = 0; k < instructions.length; k++) {
      const each: Editable = instructions[k];
      const { args, targets } = each;
      parts[n++] = each;
      parts[n++] = each.op;
      parts[n++] = each.block;
      parts[n++] = each.access ?? each.operation ?? each.region;
      for (let a = 0; a < args.length; a++) parts[n++] = args[a];
      const blocks = targets ?? each.from;
      if (blocks === undefined) continue;
      for (let b = 0; b < blocks.length; b++) parts[n++] = blocks[b];
      if (targets === undefined) continue;
      parts[n++] = each.origin;
      parts[n++] = each.cases;
    }
  }
  parts.length = n;
}

function graphParts({ blocks }: IrFunction, parts: unknown[]): void {
  let n = 0;
  for (let k = 0; k < blocks.length; k++) {
    const { targets } = terminatorOf(blocks[k]);
    parts[n++] = blocks[k];
    parts[n++] = targets.length;
    for (let t = 0; t < targets.length; t++) parts[n++] = targets[t];
  }
  parts.length = n;
}

function sameParts(a: readonly unknown[], b: readonly unknown[]): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

function revisions(list: Lister): (fn: IrFunction) => Revision {
  const latest = new WeakMap<
    IrFunction,
    { revision: Revision; parts: unknown[]; spare: unknown[] }
  >();
  return (fn) => {
    const known = latest.get(fn);
    const parts = known?.spare ?? [];
    list(fn, parts);
    if (known && sameParts(known.parts, parts)) return known.revision;
    const revision = {};
    latest.set(fn, { revision, parts, spare: known?.parts ?? [] });
    return revision;
  };
}

/** New after any edit to the slots, blocks or code. Names, origins and `Region`s may not count. */
export const revisionOf = revisions(codeParts);

/** New after any edit to the list of blocks or to the edges between them. */
export const graphRevisionOf = revisions(graphParts);

/** `compute` must depend only on what `revision` covers, and callers share what it returns. */
export function oncePerRevision<T>(
  compute: (fn: IrFunction) => T,
  revision = revisionOf,
): (fn: IrFunction) => T {
  const results = new WeakMap<Revision, T>();
  return (fn) => {
    const current = revision(fn);
    if (!results.has(current)) results.set(current, compute(fn));
    return results.get(current)!;
  };
}
