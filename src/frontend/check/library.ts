/** Uses of the library that need no header: gcc's built-in functions, and what the compiler calls. */

import { fail, type Location } from '../reporter.ts';
import type { Context } from './context.ts';
import { decay } from './convert.ts';
import { variableExpr } from './fold.ts';
import type { Expr } from './tree.ts';
import * as C from './types.ts';

/** Leaves the name out of the program's scopes. */
export function fromLibrary(context: Context, name: string, type: C.CType, at: Location): Expr {
  let variable = context.linked.get(name);
  if (!variable) {
    variable = { name, symbol: name, type, at, exported: true };
    context.linked.set(name, variable);
    context.statics.push(variable);
  }
  if (!C.compatible(variable.type, type)) fail(`the name '${name}' is reserved`, variable.at);
  return decay(variableExpr(variable, at));
}

export function functionType(result: C.CType, ...parameters: C.CType[]): C.FunctionType {
  return { kind: 'function', result, parameters, variadic: false };
}

const ANY = C.pointerTo(C.VOID);
const SOURCE = C.pointerTo(C.qualify(C.VOID, { const: true }));
const TEXT = C.pointerTo(C.qualify(C.CHAR, { const: true }));
const WIDE = C.UNSIGNED_LONG_LONG;

/** By what follows `__builtin_`: the library's function, and its type. */
export const LIBRARY_BUILTINS: ReadonlyMap<string, readonly [string, C.FunctionType]> = new Map([
  ['memcpy', ['memcpy', functionType(ANY, ANY, SOURCE, C.UNSIGNED)]],
  ['memmove', ['memmove', functionType(ANY, ANY, SOURCE, C.UNSIGNED)]],
  ['memset', ['memset', functionType(ANY, ANY, C.INT, C.UNSIGNED)]],
  ['memcmp', ['memcmp', functionType(C.INT, SOURCE, SOURCE, C.UNSIGNED)]],
  ['strlen', ['strlen', functionType(C.UNSIGNED, TEXT)]],
  ['abort', ['abort', functionType(C.VOID)]],
  ['barrier', ['__barrier', functionType(C.VOID)]],
  ['isnan', ['__isnan', functionType(C.INT, C.DOUBLE)]],
  ['bswap16', ['__bswap16', functionType(C.UNSIGNED_SHORT, C.UNSIGNED_SHORT)]],
  ['bswap32', ['__bswap32', functionType(C.UNSIGNED, C.UNSIGNED)]],
  ['bswap64', ['__bswap64', functionType(WIDE, WIDE)]],
  ...['clz', 'ctz', 'popcount'].flatMap((name): [string, [string, C.FunctionType]][] => [
    [name, [`__${name}32`, functionType(C.INT, C.UNSIGNED)]],
    [`${name}l`, [`__${name}32`, functionType(C.INT, C.UNSIGNED)]],
    [`${name}ll`, [`__${name}64`, functionType(C.INT, WIDE)]],
  ]),
]);
