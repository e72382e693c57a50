/**
 * Joins translations, which it consumes, into one module. Of the library it takes only what the
 * program reaches. Every symbol in the result is unique, and is defined or named in `external`.
 */

import { InputError, type Diagnostic } from '../diagnostics/errors.ts';
import type { Module } from '../ir/ir.ts';
import { instructionsOf, symbol } from '../ir/values.ts';
import type { Translation } from './frontend.ts';
import { spellingHint } from './hints.ts';
import { LIMITS } from './limits.ts';
import { callerOf, fitCall, replaceIntrinsic } from './link/calls.ts';
import { exitFromMain } from './link/main.ts';
import { SymbolTable, type Definition, type Unit } from './link/symbols.ts';

const UNSUPPORTED = /^_?(sig)?(set|long)jmp$/;

export function link(
  translations: readonly Translation[],
  loadLibrary: (symbol: string) => Translation | undefined,
  external: ReadonlySet<string> = new Set(),
): Module {
  const errors: Diagnostic[] = [];
  const table = new SymbolTable(errors);
  const units = translations.map((translation) => table.add(translation, false));
  const reached = new Set<Definition>(
    units.flatMap((unit) => table.definitionsOf(unit)).filter(({ info }) => !info.optional),
  );
  const missing = new Set<string>();
  /** Run once every definition has its final name. */
  const renames: (() => void)[] = [];

  function resolve(unit: Unit, name: string): Definition | undefined {
    let definition = table.find(unit, name);
    if (!definition && !external.has(name) && !missing.has(name)) {
      const library = loadLibrary(name);
      if (library) table.add(library, true);
      definition = table.find(unit, name);
      if (!definition) reportMissing(unit, name);
    }
    if (definition) reached.add(definition);
    return definition;
  }

  function reportMissing(unit: Unit, name: string): void {
    missing.add(name);
    if (errors.length >= LIMITS.errors) return;
    const hint = spellingHint(name, table.exportedNames());
    const message = UNSUPPORTED.test(name)
      ? `'${name}' is not supported`
      : `'${name}' is not defined in the program or the library${hint}`;
    errors.push({ severity: 'error', message, position: unit.symbols.get(name)?.position });
  }

  let mainIsUsed = false;
  // A set's iterator also visits what is added on the way.
  for (const { item, unit } of reached) {
    const follow = (name: string, rename: (name: string) => void): Definition | undefined => {
      const target = resolve(unit, name);
      if (target) renames.push(() => rename(target.item.name));
      mainIsUsed ||= name === 'main';
      return target;
    };
    if ('relocations' in item) {
      item.relocations.forEach((old, k) =>
        follow(old.symbol, (symbol) => (item.relocations[k] = { ...old, symbol })),
      );
      continue;
    }
    const caller = callerOf(item, unit);
    for (const call of instructionsOf(item)) {
      const callee = call.op === 'call' ? call.args[0] : undefined;
      if (callee?.op !== 'symbol' || external.has(callee.name)) continue;
      const own = table.find(unit, callee.name)?.unit.library === false;
      if (!own && replaceIntrinsic(call, callee.name)) continue;
      const target = resolve(unit, callee.name);
      const problem = target && fitCall(caller, call, target);
      if (problem) errors.push({ severity: 'error', message: problem, position: call.origin });
    }
    for (const { args } of instructionsOf(item)) {
      args.forEach((value, k) => {
        if (value.op === 'symbol') follow(value.name, (name) => (args[k] = symbol(name)));
      });
    }
  }
  if (errors.length > 0) throw new InputError(errors.slice(0, LIMITS.errors));

  const kept = table.all().filter((definition) => reached.has(definition));
  const unique = table.nameUniquely(kept, external);
  const module: Module = { functions: [], globals: [] };
  for (const { item } of kept) {
    if ('relocations' in item) module.globals.push(item);
    else module.functions.push(item);
  }
  const main = module.functions.find(({ name }) => name === 'main');
  if (main) exitFromMain(module, main, mainIsUsed ? unique('main') : undefined);
  for (const rename of renames) rename();
  return module;
}
