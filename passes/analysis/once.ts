import type { Module } from '../../src/ir/ir.ts';
import type { PassContext } from '../pass.ts';

/** Lets a function pass use a fact about the module without working it out for every function. */
export function oncePerRun<T>(
  compute: (module: Module, context: PassContext) => T,
): (context: PassContext) => T {
  const results = new WeakMap<PassContext, T>();
  return (context) => {
    if (!results.has(context)) results.set(context, compute(context.module, context));
    return results.get(context)!;
  };
}
