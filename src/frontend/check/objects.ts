/** Declaring names, with or without linkage, and giving objects their initial values. */

import type * as Ast from '../parse/ast.ts';
import type { Token } from '../preprocess/lexer.ts';
import { fail, type Location } from '../reporter.ts';
import type { Context, Entity } from './context.ts';
import { addressOf } from './convert.ts';
import { resolveTypeName } from './declarators.ts';
import { isConstant, sequence, variableExpr } from './fold.ts';
import { checkInitializer } from './initializers.ts';
import { staticData } from './static-data.ts';
import type { Expr, InitialStore, Variable } from './tree.ts';
import * as C from './types.ts';

export function declareName(context: Context, name: Token, entity: Entity): void {
  const earlier = context.names.getInnermost(name.text);
  if (earlier && !mayRedeclare(earlier, entity)) fail(`'${name.text}' is already declared`, name);
  context.names.set(name.text, entity);
}

function mayRedeclare(earlier: Entity, entity: Entity): boolean {
  if (earlier.kind === 'typedef' && entity.kind === 'typedef') {
    return C.equallyQualified(earlier.type, entity.type);
  }
  if (earlier.kind === 'variable' && entity.kind === 'variable') {
    return earlier.variable === entity.variable;
  }
  return earlier.kind === 'invalid';
}

/** Declares a function or an object that all declarations of that name in the file share. */
export function declareLinked(
  context: Context,
  name: Token,
  type: C.CType,
  isStatic: boolean,
): Variable {
  if (C.isVariablyModified(type)) fail(`'${name.text}' cannot have a variable length`, name);
  let variable = context.linked.get(name.text);
  if (!variable) {
    variable = { name: name.text, symbol: name.text, type, at: name, exported: !isStatic };
    context.linked.set(name.text, variable);
    context.statics.push(variable);
  } else if (!C.equallyQualified(variable.type, type) && !refinesImplicitInt(variable, type)) {
    const { file, line } = variable.at;
    const earlier = `${C.quoteType(variable.type)} at ${file.name}:${line}`;
    fail(`conflicting types for '${name.text}': ${C.quoteType(type)} here, but ${earlier}`, name);
  } else if (saysMore(type)) {
    variable.type = type;
  }
  if (isStatic) variable.exported = false;
  declareName(context, name, { kind: 'variable', variable });
  return variable;
}

/** Old programs call a function first, and only later say that it returns nothing. */
function refinesImplicitInt({ type: earlier, at, firstUse }: Variable, type: C.CType): boolean {
  const implicit = earlier.kind === 'function' && at === firstUse;
  return implicit && type.kind === 'function' && type.result.kind === 'void';
}

function saysMore(type: C.CType): boolean {
  return type.kind === 'function' ? type.parameters !== undefined : C.isComplete(type);
}

/** With `initialized`, an array may leave its length to the initialiser. */
export function requireStorable(type: C.CType, at: Location, initialized: boolean): void {
  if (C.hasVariableSize(type)) {
    fail('only a local variable that is not static can be a variable-length array', at);
  }
  if (!C.isComplete(type) && !(initialized && type.kind === 'array')) {
    fail(`an object cannot have ${C.quoteType(type)}, an incomplete type`, at);
  }
}

/** A static object gets its data now; for a local one the result says what to store. */
export function initialize(
  context: Context,
  variable: Variable,
  node: Ast.Initializer,
): InitialStore[] {
  const outer = context.staticInitializer;
  context.staticInitializer = variable.symbol !== undefined;
  try {
    const { type, stores } = checkInitializer(context, variable.type, node);
    variable.type = type;
    if (variable.symbol) variable.data = staticData(stores);
    const value = stores.at(0)?.value;
    if (C.isArithmetic(type) && type.const && !type.volatile && variable.yields !== 'weak') {
      if (value && isConstant(value)) variable.constant = value;
    }
    return stores;
  } finally {
    context.staticInitializer = outer;
  }
}

export function checkCompoundLiteral(
  context: Context,
  node: Ast.ExpressionOf<'compoundLiteral'>,
): Expr {
  const { at } = node;
  const [type, lengths] = resolveTypeName(context, node.type);
  requireStorable(type, at, true);
  const isStatic = !context.function || context.staticInitializer;
  const variable: Variable = isStatic
    ? context.newStatic('literal', type, at)
    : { name: 'literal', type, at };
  variable.literal = true;
  const stores = initialize(context, variable, node.initializer);
  if (isStatic) return variableExpr(variable, at);
  const literal: Expr = { kind: 'literal', variable, stores, type: variable.type, at };
  if (lengths.length === 0) return literal;
  const pointer = sequence(lengths, addressOf(literal, C.pointerTo(literal.type), at));
  return { kind: 'deref', pointer, type: literal.type, at };
}
