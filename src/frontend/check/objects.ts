/** Gives objects, compound literals among them, their initial values. */

import type * as Ast from '../parse/ast.ts';
import { fail, type Location } from '../reporter.ts';
import type { Context } from './context.ts';
import { addressOf } from './convert.ts';
import { resolveTypeName } from './declarators.ts';
import { isConstant, sequence, variableExpr } from './fold.ts';
import { checkInitializer } from './initializers.ts';
import { staticData } from './static-data.ts';
import type { Expr, InitialStore, Variable } from './tree.ts';
import * as C from './types.ts';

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
