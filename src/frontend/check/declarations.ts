/** Checks declarations, at file scope and in blocks. */

import type * as Ast from '../parse/ast.ts';
import { fail } from '../reporter.ts';
import { declareVariableArray } from './array-stack.ts';
import type { Attributes } from './attributes.ts';
import type { Context } from './context.ts';
import { resolveDeclarator } from './declarators.ts';
import { checkInteger } from './expressions.ts';
import { declareLinked, declareName, define } from './names.ts';
import { initialize, requireStorable } from './objects.ts';
import { resolveSpecifiers, type Specifiers } from './specifiers.ts';
import type { Stmt, Variable } from './tree.ts';
import * as C from './types.ts';

export function checkStaticAssert(context: Context, node: Ast.StaticAssert): void {
  if (checkInteger(context, node.condition, 'a static assertion') !== 0n) return;
  const message = node.message.map(({ text }) => text).join(' ');
  fail(`static assertion failed${message && `: ${message}`}`, node.at);
}

/** Appends to `code` what a declaration in a block does at run time. */
export function checkDeclaration(context: Context, node: Ast.Declaration, code: Stmt[]): void {
  const { reporter, names } = context;
  const alone = node.declarators.length === 0;
  const base = reporter.attempt(() =>
    evaluatingLengths(context, code, () =>
      resolveSpecifiers(context, node.specifiers, node.at, alone),
    ),
  );
  for (const item of node.declarators) {
    if (base) reporter.attempt(() => declare(context, base, item, code));
    const name = item.declarator.name!.text;
    if (!names.getInnermost(name)) names.set(name, { kind: 'invalid' });
  }
}

function evaluatingLengths<T>(context: Context, code: Stmt[], resolve: () => T): T {
  const [result, lengths] = context.withLengths(resolve);
  for (const value of lengths) code.push({ kind: 'expression', value, at: value.at });
  if (lengths.length > 0 && context.function) {
    const outer = context.function.fence;
    context.function.fence = { what: 'the scope of a variable-length type', outer };
  }
  return result;
}

export function applyAttributes(variable: Variable, { align, weak, inline }: Attributes): void {
  if (align) variable.align = Math.max(variable.align ?? 1, align);
  if (weak) variable.yields = 'weak';
  if (inline) variable.inline = inline;
}

function declare(context: Context, base: Specifiers, item: Ast.InitDeclarator, code: Stmt[]): void {
  const { declarator, initializer } = item;
  const name = declarator.name!;
  const { storage } = base;
  const { type, attributes } = evaluatingLengths(context, code, () =>
    resolveDeclarator(context, base, declarator),
  );
  const inBlock = context.names.depth > 0;
  const onlyDeclares = storage === 'typedef' || type.kind === 'function';
  if (initializer && (onlyDeclares || (inBlock && storage === 'extern'))) {
    fail(`'${name.text}' cannot have an initialiser`, name);
  }
  if (storage === 'typedef') {
    const named = { ...type, alias: name.text, align: attributes.align ?? type.align };
    return declareName(context, name, { kind: 'typedef', type: named });
  }
  if (C.hasVariableSize(type) && context.function && storage !== 'static' && storage !== 'extern') {
    if (initializer) fail('a variable-length array cannot have an initialiser', name);
    return void code.push(declareVariableArray(context, name, type, attributes.align));
  }

  let variable: Variable;
  if (inBlock && storage !== 'extern' && type.kind !== 'function') {
    requireStorable(type, name, initializer !== undefined);
    variable =
      storage === 'static'
        ? context.newStatic(name.text, type, name)
        : { name: name.text, type, at: name };
    declareName(context, name, { kind: 'variable', variable });
  } else {
    if (storage === 'auto' || storage === 'register') {
      fail(`'${name.text}' cannot be '${storage}' here`, name);
    }
    variable = declareLinked(context, name, type, storage === 'static');
    if (initializer) {
      requireStorable(variable.type, name, true);
      define(variable, name);
    } else if (storage !== 'extern' && type.kind !== 'function') {
      variable.defined ??= 'tentative';
    }
  }
  applyAttributes(variable, attributes);
  if (!initializer) return;
  const stores = initialize(context, variable, initializer);
  if (!variable.symbol) code.push({ kind: 'initialize', variable, stores, at: name });
}

/** At the end of the file an array still without a length has one element. */
export function completeTentative(variable: Variable): void {
  const { type } = variable;
  if (type.kind === 'array' && !C.isComplete(type)) variable.type = { ...type, length: 1 };
  requireStorable(variable.type, variable.at, false);
}
