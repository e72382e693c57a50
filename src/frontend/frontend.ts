/** One C file to IR: preprocess, parse, check, lower. Errors come as one InputError. */

import { inputError, type Diagnostic } from '../diagnostics/errors.ts';
import type { SourceFile, SourcePosition } from '../diagnostics/source.ts';
import type { Instruction, Module } from '../ir/ir.ts';
import { check } from './check/check.ts';
import type { Variable } from './check/tree.ts';
import { lowerFunction, lowerGlobal } from './lower/lower.ts';
import type { ExternalDeclaration } from './parse/ast.ts';
import { parse } from './parse/parse.ts';
import { printTree } from './parse/print.ts';
import { preprocess, type PreprocessOptions } from './preprocess/preprocess.ts';
import { positionOf, Reporter } from './reporter.ts';
import { signatureOf, type Signature } from './signature.ts';

export type { NumberType, Signature, ValueDescription } from './signature.ts';

export interface TranslateOptions extends PreprocessOptions {
  /** True for a file of the bundled C library. */
  readonly library?: boolean;
}

/** What the linker needs to know about a symbol, beyond what the module says. */
export interface SymbolInfo {
  /** Of the definition, or else of the first use. */
  readonly position: SourcePosition;
  /** How the definition gives way to another; absent if a second one is an error. */
  readonly yields?: 'tentative' | 'weak' | 'inline';
  readonly isFunction: boolean;
  readonly variadic: boolean;
  /** A header's static or inline function, or a string: left out unless something uses it. */
  readonly optional: boolean;
}

export interface Translation {
  readonly module: Module;
  readonly signatures: Signature[];
  readonly warnings: Diagnostic[];
  readonly symbols: ReadonlyMap<string, SymbolInfo>;
  /** Calls made without a prototype, which the linker fits to the function that they reach. */
  readonly looseCalls: readonly Instruction[];
}

function read(
  file: SourceFile,
  options: TranslateOptions,
  reporter: Reporter,
): ExternalDeclaration[] {
  const tokens = preprocess(file, options, reporter);
  reporter.stopIfFailed();
  return parse(tokens, reporter);
}

function symbolInfo(variable: Variable): SymbolInfo {
  const { type, at, defined, exported, yields } = variable;
  const isFunction = type.kind === 'function';
  const fromHeader =
    isFunction && at.includedAt !== undefined && (!exported || yields === 'inline');
  return {
    position: positionOf(defined ? at : (variable.firstUse ?? at)),
    yields: defined === 'tentative' ? defined : yields,
    isFunction,
    variadic: isFunction && type.variadic,
    optional: fromHeader || Boolean(variable.string),
  };
}

/** The nesting limits keep the stack shallow, unless many kinds of nesting multiply. */
function withinStack<T>(file: SourceFile, action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (!(error instanceof RangeError && error.message.includes('call stack'))) throw error;
    throw inputError('the code in this file is nested too deeply', { file, line: 1, column: 1 });
  }
}

export function translate(file: SourceFile, options: TranslateOptions): Translation {
  return withinStack(file, () => checkAndLower(file, options));
}

function checkAndLower(file: SourceFile, options: TranslateOptions): Translation {
  const reporter = new Reporter();
  const { functions, statics } = check(read(file, options, reporter), reporter);
  const looseCalls: Instruction[] = [];
  const objects = statics.filter(({ defined, type }) => defined && type.kind !== 'function');
  return {
    module: {
      functions: functions.map((fn) => lowerFunction(fn, options.library ?? false, looseCalls)),
      globals: objects.map(lowerGlobal),
    },
    signatures: functions.map(signatureOf),
    warnings: reporter.warnings,
    symbols: new Map(statics.map((variable) => [variable.symbol!, symbolInfo(variable)])),
    looseCalls,
  };
}

export function printAst(file: SourceFile, options: TranslateOptions): string {
  return withinStack(file, () => printTree(read(file, options, new Reporter())));
}
