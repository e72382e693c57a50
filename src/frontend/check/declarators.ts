/** Applies a declarator's pointers, arrays and parameter lists to a type. */

import { LIMITS } from '../limits.ts';
import type * as Ast from '../parse/ast.ts';
import { fail, type Location } from '../reporter.ts';
import { readAttributes, type Attributes } from './attributes.ts';
import type { Context } from './context.ts';
import { convert } from './convert.ts';
import { checkValue } from './expressions.ts';
import { variableExpr } from './fold.ts';
import { declareName } from './names.ts';
import { qualifiersOf, resolveSpecifiers, type Specifiers } from './specifiers.ts';
import type { Expr, Variable } from './tree.ts';
import * as C from './types.ts';

export function resolveDeclarator(
  context: Context,
  base: Specifiers,
  declarator: Ast.Declarator,
): { type: C.CType; attributes: Attributes } {
  let { type } = base;
  for (const derivation of declarator.derivations) {
    type = derive(context, type, derivation);
    if (C.typeDepth(type) > LIMITS.nesting) {
      context.reporter.fatal(`the type is nested more than ${LIMITS.nesting} deep`, derivation.at);
    }
  }
  return { type, attributes: readAttributes(context, declarator.attributes, base.attributes) };
}

function derive(context: Context, type: C.CType, derivation: Ast.Derivation): C.CType {
  switch (derivation.kind) {
    case 'pointer':
      return C.qualify(C.pointerTo(type), qualifiersOf(derivation.qualifiers));
    case 'array':
      return arrayOf(context, type, derivation);
    case 'function': {
      // The lengths in a prototype are never evaluated.
      const [parameters] = context.withLengths(() =>
        context.inScope(() => declareParameters(context, derivation)),
      );
      return functionReturning(type, derivation, parameters);
    }
  }
}

function arrayOf(
  context: Context,
  element: C.CType,
  { length, at }: Extract<Ast.Derivation, { kind: 'array' }>,
): C.CType {
  if (!C.isComplete(element)) fail(`an array cannot hold ${C.quoteType(element)}`, at);
  if (C.sizeOf(element) % C.alignOf(element) !== 0) {
    fail('the alignment of the elements is greater than their size', at);
  }
  if (length === undefined || length === '*') return { kind: 'array', element, length };
  const value = checkValue(context, length);
  if (value.type.kind !== 'integer') fail('the length of an array must be an integer', length.at);
  if (value.kind === 'integer') {
    if (value.value < 0n) fail('the length of an array cannot be negative', length.at);
    return requireFits({ kind: 'array', element, length: Number(value.value) }, at);
  }
  if (context.names.depth === 0) fail('the length of this array must be a constant', length.at);
  const name = value.kind === 'variable' ? value.variable.name : 'length';
  const variable: Variable = { name, type: C.UNSIGNED, at };
  const target = variableExpr(variable, at);
  context.lengths.push({
    kind: 'assign',
    target,
    value: convert(value, C.UNSIGNED),
    type: C.UNSIGNED,
    at,
  });
  return { kind: 'array', element, length: variable };
}

export function requireFits(type: C.CType, at: Location): C.CType {
  if (C.sizeOf(type) <= LIMITS.objectBytes) return type;
  return fail(`the array is larger than ${LIMITS.objectBytes} bytes`, at);
}

export function functionReturning(
  result: C.CType,
  { at, names, variadic }: Ast.FunctionDerivation,
  variables: readonly Variable[],
): C.FunctionType {
  if (result.kind === 'array' || result.kind === 'function') {
    fail(`a function cannot return ${C.quoteType(result)}`, at);
  }
  const parameters = names ? undefined : variables.map(({ type }) => C.unqualified(type));
  // Parameters add up, so that typedefs cannot make a type that takes exponential time to walk.
  const depth = (parameters ?? []).reduce(
    (sum, type) => sum + (mentionsFunction(type) ? C.typeDepth(type) : 0),
    C.typeDepth(result) + 1,
  );
  return { kind: 'function', result, parameters, variadic, depth };
}

function mentionsFunction(type: C.CType): boolean {
  if (type.kind === 'pointer') return mentionsFunction(type.target);
  return type.kind === 'array' ? mentionsFunction(type.element) : type.kind === 'function';
}

/** Declares one parameter in the current scope. Arrays and functions become pointers. */
export function declareParameter(
  context: Context,
  base: Specifiers,
  declarator: Ast.Declarator,
): Variable {
  const { at, name } = declarator;
  if (base.storage && base.storage !== 'register') {
    fail(`a parameter cannot be '${base.storage}'`, at);
  }
  let { type } = resolveDeclarator(context, base, declarator);
  if (type.kind === 'function') type = C.pointerTo(type);
  if (type.kind === 'array') {
    const outermost = declarator.derivations.at(-1);
    const qualifiers = outermost?.kind === 'array' ? outermost.qualifiers : [];
    type = C.qualify(C.pointerTo(type.element), qualifiersOf(qualifiers));
  }
  const variable: Variable = { name: name?.text ?? '', type, at };
  if (name) declareName(context, name, { kind: 'variable', variable });
  return variable;
}

export function declareParameters(context: Context, list: Ast.FunctionDerivation): Variable[] {
  const variables = list.parameters.map(({ specifiers, declarator }) =>
    declareParameter(context, resolveSpecifiers(context, specifiers, declarator.at), declarator),
  );
  const nothing = variables.find(({ type }) => type.kind === 'void');
  if (nothing && (nothing.name || variables.length > 1 || list.variadic)) {
    fail("a parameter cannot have type 'void'", nothing.at);
  }
  return nothing ? [] : variables;
}

/** The type, and the assignments of array lengths that must run before it is used. */
export function resolveTypeName(context: Context, node: Ast.TypeName): [C.CType, Expr[]] {
  const { at, name } = node.declarator;
  if (name) fail(`expected ')' before '${name.text}'`, name);
  return context.withLengths(() => {
    const base = resolveSpecifiers(context, node.specifiers, at);
    if (base.storage) fail(`'${base.storage}' is not allowed in a type name`, at);
    return resolveDeclarator(context, base, node.declarator).type;
  });
}
