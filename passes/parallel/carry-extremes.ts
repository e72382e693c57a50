/**
 * `if (a[i] > a[best]) best = i` reads the extreme from memory again in each iteration. This carries
 * it in a variable beside its place, which is the form that the vectoriser knows.
 */

import { Builder } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { addIncoming, replaceUses } from '../../src/ir/edit.ts';
import { isVolatile, mayWrite } from '../../src/ir/effects.ts';
import type { Instruction, IrFunction, Phi, Value } from '../../src/ir/ir.ts';
import { incoming, isArithmetic, isInstruction, phisOf, sameValue } from '../../src/ir/values.ts';
import { isInvariant, preheaderOf, type Loop } from '../analysis/loops.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';

/** A longer expression is no index and key, and comparing it could take exponential time. */
const DEEPEST = 8;

export function carryExtremes(fn: IrFunction): void {
  for (const loop of canonicalizeLoops(fn)) {
    if (loop.blocks.size > 1 || loop.header.instructions.some(mayWrite)) continue;
    for (const place of phisOf(loop.header)) carry(fn, loop, place);
  }
}

function carry(fn: IrFunction, loop: Loop, place: Phi): void {
  const update = incoming(place, loop.header);
  if (update.op !== 'select' || !update.args.slice(1).includes(place)) return;
  const [test, ...arms] = update.args;
  if (!isArithmetic(test) || test.args.length !== 2) return;
  const candidate = arms[1 - arms.indexOf(place)];

  /** Whether `fresh` is what `old` would be if the candidate were the place. */
  const mirrors = (old: Value, fresh: Value, depth = 0): boolean => {
    if (old === place) return fresh === candidate;
    if (isInvariant(loop, old)) return sameValue(old, fresh);
    if (!isInstruction(old) || !isInstruction(fresh) || depth > DEEPEST) return false;
    return (
      sameOperation(old, fresh) &&
      old.args.every((arg, k) => mirrors(arg, fresh.args[k], depth + 1))
    );
  };
  const side = test.args.findIndex((arg, k) => mirrors(arg, test.args[1 - k]));
  const [old, fresh] = [test.args[side], test.args[1 - side]];
  if (side < 0 || old === place || isInvariant(loop, old)) return;

  // The first iteration would do the same, so this cannot add a trap.
  const entry = preheaderOf(loop);
  const before = Builder.beforeTerminator(fn, entry);
  const initial = (value: Value): Value => {
    if (value === place) return incoming(place, entry);
    return isInvariant(loop, value)
      ? value
      : cloneInstruction(before, value as Instruction, initial);
  };
  const builder = Builder.before(fn, update);
  const extreme = builder.phi(old.type, [[entry, initial(old)]]);
  const next = builder.op('select', test, ...arms.map((arm) => (arm === place ? extreme : fresh)));
  addIncoming(extreme, loop.header, next);
  replaceUses(fn, new Map([[old, extreme]]));
}

function sameOperation(a: Instruction, b: Instruction): boolean {
  if (a.op === 'load' && b.op === 'load')
    return a.access.type === b.access.type && !isVolatile(a) && !isVolatile(b);
  return isArithmetic(a) && a.op === b.op && a.type === b.type;
}
