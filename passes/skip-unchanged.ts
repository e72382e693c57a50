/**
 * The tidying passes run after everything that might leave work for them, and mostly find none.
 * This spares them the functions that they have already seen, as they now are, and left alone.
 */

import type { IrFunction } from '../src/ir/ir.ts';
import { revisionOf, type Revision } from '../src/ir/revision.ts';
import { moduleFacts } from './analysis/alias.ts';
import { oncePerRun } from './analysis/once.ts';
import type { FunctionPass, PassContext } from './pass.ts';

/** For a pass that makes no remarks, and depends only on the function, the options and `facts`. */
export function skipUnchanged(
  pass: FunctionPass,
  facts: (context: PassContext) => string = () => '',
): FunctionPass {
  const seen = new WeakMap<Revision, { options: object; facts: string }>();
  return (fn: IrFunction, context: PassContext) => {
    const revision = revisionOf(fn);
    const now = { options: context.options, facts: facts(context) };
    const last = seen.get(revision);
    if (last?.options === now.options && last.facts === now.facts) return;
    // If the pass changes the function, this revision is never asked about again.
    seen.set(revision, now);
    pass(fn, context);
  };
}

const unescapedNames = oncePerRun((_, context) => [...moduleFacts(context).unescaped].join());

/** For such a pass that uses alias analysis, whose answers depend on the other functions. */
export function skipUnchangedAliasing(pass: FunctionPass): FunctionPass {
  return skipUnchanged(pass, unescapedNames);
}
