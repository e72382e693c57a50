/** IR text as an input to the linker, which needs facts about symbols that only C states. */

import { inputError } from '../diagnostics/errors.ts';
import type { SourceFile, SourcePosition } from '../diagnostics/source.ts';
import type { SymbolInfo, Translation } from '../frontend/frontend.ts';
import { checkModule, InvalidIr } from '../ir/check.ts';
import type { Module } from '../ir/ir.ts';
import { parseModule } from '../ir/parse.ts';
import { instructionsOf, isVectorInstruction } from '../ir/values.ts';

function parseChecked(file: SourceFile): Module {
  const module = parseModule(file);
  try {
    checkModule(module);
  } catch (error) {
    throw error instanceof InvalidIr ? inputError(`${file.name}: ${error.message}`) : error;
  }
  return module;
}

/**
 * Whether the passes have been over this module already. They must not run again: they would move
 * code across its markers, and give no region to vector code that they did not make.
 */
export function isFinished({ functions }: Module): boolean {
  return functions
    .flatMap(instructionsOf)
    .some((instruction) => isVectorInstruction(instruction) || instruction.op === 'region.begin');
}

/** `isVariadic` answers for the functions that the file calls and does not define. */
export function translateIr(file: SourceFile, isVariadic: (name: string) => boolean): Translation {
  const module = parseChecked(file);
  const symbols = new Map<string, SymbolInfo>();
  const add = (name: string, position: SourcePosition, isFunction: boolean, used = false): void => {
    if (symbols.has(name)) return;
    symbols.set(name, {
      position,
      isFunction,
      variadic: used && isVariadic(name),
      optional: false,
    });
  };
  for (const { name, origin } of module.functions) add(name, origin, true);
  for (const { name } of module.globals) add(name, { file, line: 1, column: 1 }, false);
  for (const { op, args, origin } of module.functions.flatMap(instructionsOf)) {
    for (const arg of args) if (arg.op === 'symbol') add(arg.name, origin, op === 'call', true);
  }
  return { module, signatures: [], warnings: [], symbols, looseCalls: [] };
}
