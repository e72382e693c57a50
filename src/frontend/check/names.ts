/** Declares names. All the declarations of a name with linkage agree, and at most one defines it. */

import type { Token } from '../preprocess/lexer.ts';
import { fail, type Location } from '../reporter.ts';
import type { Context, Entity } from './context.ts';
import type { Variable } from './tree.ts';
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

export function define(variable: Variable, at: Location): void {
  if (variable.defined === 'yes') {
    const { file, line } = variable.at;
    fail(`'${variable.name}' is already defined at ${file.name}:${line}`, at);
  }
  variable.defined = 'yes';
  variable.at = at;
}
