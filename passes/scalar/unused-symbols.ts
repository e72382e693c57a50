/** Drops the static and library functions, and the static globals, that nothing exported can reach. */

import type { IrFunction, Module } from '../../src/ir/ir.ts';
import { symbolsOf } from '../analysis/provenance.ts';

/** Whether code outside the module may call it. */
export function isEntryPoint(fn: IrFunction): boolean {
  return fn.exported && !fn.library;
}

export function removeUnusedSymbols(module: Module): void {
  const { functions, globals } = module;
  const mentions = new Map([
    ...functions.map((fn) => [fn.name, symbolsOf(fn)] as const),
    ...globals.map(
      ({ name, relocations }) => [name, relocations.map(({ symbol }) => symbol)] as const,
    ),
  ]);
  const roots = [...functions.filter(isEntryPoint), ...globals.filter(({ exported }) => exported)];
  const used = new Set(roots.map(({ name }) => name));
  for (const name of used) for (const other of mentions.get(name) ?? []) used.add(other);
  module.functions = functions.filter(({ name }) => used.has(name));
  module.globals = globals.filter(({ name }) => used.has(name));
}
