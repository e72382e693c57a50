/** Checks a file: its function definitions here, the rest through the other files of this folder. */

import type * as Ast from '../parse/ast.ts';
import { fail, type Reporter } from '../reporter.ts';
import { Context, type FunctionContext } from './context.ts';
import {
  applyAttributes,
  checkDeclaration,
  checkStaticAssert,
  completeTentative,
} from './declarations.ts';
import {
  declareParameter,
  declareParameters,
  functionReturning,
  resolveDeclarator,
} from './declarators.ts';
import { declareLinked, declareName, define } from './names.ts';
import { requireStorable } from './objects.ts';
import { resolveSpecifiers } from './specifiers.ts';
import { checkGotos, checkItems } from './statements.ts';
import type { CheckedFile, Stmt, Variable } from './tree.ts';
import * as C from './types.ts';

export function check(file: readonly Ast.ExternalDeclaration[], reporter: Reporter): CheckedFile {
  const context = new Context(reporter);
  for (const node of file) {
    reporter.attempt(() => {
      if (node.kind === 'declaration') checkDeclaration(context, node, []);
      else if (node.kind === 'staticAssert') checkStaticAssert(context, node);
      else checkFunction(context, node);
    });
  }
  for (const variable of context.statics) {
    if (variable.defined === 'tentative') reporter.attempt(() => completeTentative(variable));
  }
  reporter.stopIfFailed();
  return { functions: context.functions, statics: context.statics };
}

function checkFunction(context: Context, node: Ast.FunctionDefinition): void {
  const { declarator } = node;
  const name = declarator.name!;
  const list = declarator.derivations.at(-1) as Ast.FunctionDerivation;
  const base = resolveSpecifiers(context, node.specifiers, node.at);
  if (base.storage && base.storage !== 'static' && base.storage !== 'extern') {
    fail(`a function cannot be '${base.storage}'`, name);
  }
  const head = { ...declarator, derivations: declarator.derivations.slice(0, -1) };
  const { type: result, attributes } = resolveDeclarator(context, base, head);
  if (result.kind === 'record') requireStorable(result, name, false);

  context.inScope(() => {
    const [variables, lengths] = context.withLengths(() =>
      list.names ? declareOldStyle(context, node, list) : declareParameters(context, list),
    );
    for (const parameter of variables) requireStorable(parameter.type, parameter.at, false);
    const stated = functionReturning(result, list, variables);
    const variable = context.names.inOuterScope(() =>
      declareLinked(context, name, stated, base.storage === 'static'),
    );
    define(variable, name);
    if (base.inline) variable.yields ??= 'inline';
    applyAttributes(variable, attributes);

    const prototype = (variable.type as C.FunctionType).parameters;
    const passed = prototype ?? variables.map(({ type }) => C.promotedArgument(type));
    const agrees = (type: C.CType, k: number): boolean =>
      C.compatible(C.promotedArgument(type), C.promotedArgument(variables[k].type));
    if (passed.length !== variables.length || !passed.every(agrees)) {
      fail(`the parameters of '${name.text}' do not match its prototype`, name);
    }
    const type = { ...stated, variadic: (variable.type as C.FunctionType).variadic };
    const fn: FunctionContext = {
      name: name.text,
      type,
      labels: new Map(),
      jumps: {},
      statementExpressions: 0,
    };
    context.function = fn;
    const prologue = lengths.map((value): Stmt => ({ kind: 'expression', value, at: name }));
    const body = checkItems(context, node.body.items, prologue);
    context.function = undefined;
    checkGotos(context, fn);
    const parameters = variables.map((variable, k) => ({ variable, passed: passed[k] }));
    if (fn.arrayStack) body.unshift(fn.arrayStack.save);
    const epilogue = fn.arrayStack ? [fn.arrayStack.restore] : [];
    context.functions.push({ variable, type, parameters, body, epilogue, end: node.body.end });
  });
}

/** The parameters of `f(a, b) double b; {...}`, where one left undeclared is an `int`. */
function declareOldStyle(
  context: Context,
  node: Ast.FunctionDefinition,
  list: Ast.FunctionDerivation,
): Variable[] {
  const names = new Set(list.names!.map(({ text }) => text));
  const declared = new Map<string, Variable>();
  for (const { specifiers, declarators, at } of node.parameters) {
    const base = resolveSpecifiers(context, specifiers, at);
    for (const { declarator, initializer } of declarators) {
      const name = declarator.name!;
      if (!names.has(name.text)) fail(`'${name.text}' is not a parameter`, name);
      if (initializer) fail('a parameter cannot have an initialiser', name);
      declared.set(name.text, declareParameter(context, base, declarator));
    }
  }
  return list.names!.map((at) => {
    if (!names.delete(at.text)) fail(`parameter '${at.text}' is named twice`, at);
    const variable = declared.get(at.text) ?? { name: at.text, type: C.INT, at };
    declareName(context, at, { kind: 'variable', variable });
    return variable;
  });
}
