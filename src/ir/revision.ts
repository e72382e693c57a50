/**
 * Tells whether a function has changed, so that work on it need not be done twice. It compares the
 * function with a list of its parts, which costs far less than any pass and asks nothing of them.
 */

import type { Instruction, IrFunction } from './ir.ts';
import { terminatorOf } from './values.ts';

/** Stands for one state of one function. Compared by identity. */
export type Revision = readonly unknown[];

/** The fields that a pass may assign. `ir.ts` makes the others read-only, apart from `name`. */
interface Editable extends Pick<Instruction, 'op' | 'args' | 'block' | 'origin'> {
  readonly access?: unknown;
  readonly operation?: unknown;
  readonly region?: unknown;
  readonly targets?: readonly unknown[];
  readonly from?: readonly unknown[];
  readonly cases?: unknown;
}

// The loops are plain and the pushes few, since these run hundreds of times before they are hot.
function codeParts(fn: IrFunction): unknown[] {
  const parts = ([fn.nextId] as unknown[]).concat(fn.parameters, fn.slots, fn.blocks);
  for (const { instructions } of fn.blocks) {
    parts.push(instructions.length);
    for (let k = 0; k < instructions.length; k++) {
      const each: Editable = instructions[k];
      const { args, targets } = each;
      parts.push(each, each.op, each.block, each.access ?? each.operation ?? each.region);
      for (let a = 0; a < args.length; a++) parts.push(args[a]);
      const blocks = targets ?? each.from;
      if (blocks === undefined) continue;
      for (let b = 0; b < blocks.length; b++) parts.push(blocks[b]);
      if (targets) parts.push(each.origin, each.cases);
    }
  }
  return parts;
}

function graphParts({ blocks }: IrFunction): unknown[] {
  const parts: unknown[] = [];
  for (let k = 0; k < blocks.length; k++) {
    const { targets } = terminatorOf(blocks[k]);
    parts.push(blocks[k], targets.length);
    for (let t = 0; t < targets.length; t++) parts.push(targets[t]);
  }
  return parts;
}

function sameParts(a: Revision, b: Revision): boolean {
  if (a.length !== b.length) return false;
  for (let k = 0; k < a.length; k++) if (a[k] !== b[k]) return false;
  return true;
}

function revisions(partsOf: (fn: IrFunction) => Revision): (fn: IrFunction) => Revision {
  const latest = new WeakMap<IrFunction, Revision>();
  return (fn) => {
    const known = latest.get(fn);
    const parts = partsOf(fn);
    if (known && sameParts(known, parts)) return known;
    latest.set(fn, parts);
    return parts;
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
