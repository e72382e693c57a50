/** Checks statements. Blocks are flattened, and `break` and `continue` become jumps to labels. */

import type * as Ast from '../parse/ast.ts';
import type { Token } from '../preprocess/lexer.ts';
import { fail } from '../reporter.ts';
import type { Context, Fence, FunctionContext, Jumps, NamedLabel, OpenSwitch } from './context.ts';
import { convert, convertImplicitly } from './convert.ts';
import { checkDeclaration, checkStaticAssert } from './declarations.ts';
import { checkCondition, checkInteger, checkValue } from './expressions.ts';
import { integerConstant, wrap } from './fold.ts';
import type { Expr, Label, Stmt } from './tree.ts';
import * as C from './types.ts';

const LONGEST_CASE_RANGE = 4096n;

export function checkItems(
  context: Context,
  items: readonly Ast.Statement[],
  code: Stmt[],
): Stmt[] {
  for (const item of items) context.reporter.attempt(() => checkStatement(context, item, code));
  return code;
}

function checkBody(context: Context, node: Ast.Statement, jumps: Jumps = {}): Stmt[] {
  const fn = context.function!;
  if (node.kind === 'declaration') fail('a declaration here needs braces around it', node.at);
  const outer = fn.jumps;
  fn.jumps = { ...outer, ...jumps };
  const code = checkItems(context, [node], []);
  fn.jumps = outer;
  return code;
}

/** After an error there is a stand-in, so that the statement's body is still checked. */
function checkTest(context: Context, node: Ast.Expression): Expr {
  const checked = context.reporter.attempt(() => checkCondition(context, node));
  return checked ?? integerConstant(0, C.INT, node.at);
}

function checkStatement(context: Context, node: Ast.Statement, code: Stmt[]): unknown {
  const { at } = node;
  const fn = context.function!;
  switch (node.kind) {
    case 'declaration':
      return checkDeclaration(context, node, code);
    case 'staticAssert':
      return checkStaticAssert(context, node);
    case 'compound':
      return context.inScope(() => checkItems(context, node.items, code));
    case 'expression':
      return (
        node.value && code.push({ kind: 'expression', value: checkValue(context, node.value), at })
      );
    case 'if': {
      const arms = node.arms.map(({ condition, body }) => ({
        condition: checkTest(context, condition),
        body: checkBody(context, body),
      }));
      const otherwise = node.otherwise ? checkBody(context, node.otherwise) : [];
      return code.push({ kind: 'if', arms, otherwise, at });
    }
    case 'loop':
      return context.inScope(() => checkLoop(context, node, code));
    case 'switch':
      return checkSwitch(context, node, code);
    case 'labelled': {
      const shared: Label = { name: 'case' };
      if (node.labels.some(({ kind }) => kind !== 'name')) {
        code.push({ kind: 'label', label: shared, at });
      }
      for (const label of node.labels) {
        context.reporter.attempt(() => {
          if (label.kind !== 'name') return addCase(context, label, shared);
          code.push({ kind: 'label', label: defineLabel(fn, label.at), at: label.at });
        });
      }
      return node.body && checkStatement(context, node.body, code);
    }
    case 'goto': {
      const label = namedLabel(fn, node.label.text);
      label.uses.push({ at: node.label, fence: fn.fence });
      return code.push({ kind: 'goto', label, at });
    }
    case 'break':
    case 'continue': {
      const places = node.kind === 'break' ? 'a loop or a switch' : 'a loop';
      const label = fn.jumps[node.kind] ?? fail(`'${node.kind}' is not inside ${places}`, at);
      return code.push({ kind: 'goto', label, at });
    }
    case 'return':
      return checkReturn(context, node, code);
  }
}

function checkLoop(context: Context, node: Ast.StatementOf<'loop'>, code: Stmt[]): void {
  const { at } = node;
  const fn = context.function!;
  if (node.init) checkItems(context, [node.init], code);
  const before = fn.statementExpressions;
  const condition = node.condition && checkTest(context, node.condition);
  const test = at.text === 'do' ? 'after' : fn.statementExpressions > before ? 'once' : 'before';
  const step = node.step && context.reporter.attempt(() => checkValue(context, node.step!));
  const [next, exit] = [{ name: 'next' }, { name: 'exit' }];
  const body = checkBody(context, node.body, { break: exit, continue: next });
  code.push({ kind: 'loop', test, condition, step, body, next, exit, at });
}

function checkSwitch(context: Context, node: Ast.StatementOf<'switch'>, code: Stmt[]): void {
  const { at } = node;
  const value = checkTest(context, node.value);
  const type = C.promoted(value.type);
  if (type.kind !== 'integer') fail(`cannot switch on ${C.quoteType(type)}`, node.value.at);
  const open: OpenSwitch = { type, cases: new Map(), fence: context.function!.fence };
  const exit = { name: 'endswitch' };
  const body = checkBody(context, node.body, { break: exit, switch: open });
  const { cases, otherwise = exit } = open;
  code.push({ kind: 'switch', value: convert(value, type), cases, otherwise, at });
  for (const statement of body) code.push(statement);
  code.push({ kind: 'label', label: exit, at });
}

function addCase(context: Context, node: Ast.Label, label: Label): void {
  const { at } = node;
  const { jumps, fence } = context.function!;
  const open = jumps.switch ?? fail(`'${at.text}' is not inside a switch`, at);
  if (fence !== open.fence) fail(`the switch jumps into ${fence!.what}`, at);
  if (node.kind !== 'case') {
    if (open.otherwise) fail("the switch already has a 'default'", at);
    open.otherwise = label;
    return;
  }
  const [first, last] = [node.value, node.last ?? node.value].map((value) =>
    wrap(checkInteger(context, value, 'a case label'), open.type),
  );
  if (last - first >= LONGEST_CASE_RANGE) {
    fail(`case ranges of more than ${LONGEST_CASE_RANGE} values are not supported`, at);
  }
  for (let value = first; value <= last; value++) {
    if (open.cases.has(value)) fail(`the switch already has a case for ${value}`, node.value.at);
    open.cases.set(value, label);
  }
}

function checkReturn(context: Context, node: Ast.StatementOf<'return'>, code: Stmt[]): void {
  const { at } = node;
  const { name, type } = context.function!;
  const value = node.value && checkValue(context, node.value);
  if (value && type.result.kind !== 'void') {
    const result = convertImplicitly(context, value, type.result, "a 'return'");
    code.push({ kind: 'return', value: result, at });
    return;
  }
  if ((value?.type.kind ?? 'void') !== type.result.kind) {
    const problem = value ? 'but is given a value' : 'but is given no value';
    context.reporter.warn(`'${name}' returns ${C.quoteType(type.result)}, ${problem}`, at);
  }
  if (value) code.push({ kind: 'expression', value, at });
  code.push({ kind: 'return', at });
}

function namedLabel({ labels }: FunctionContext, name: string): NamedLabel {
  if (!labels.has(name)) labels.set(name, { name: 'label', uses: [] });
  return labels.get(name)!;
}

function defineLabel(fn: FunctionContext, at: Token): Label {
  const label = namedLabel(fn, at.text);
  if (label.definedAt) fail(`label '${at.text}' is defined twice`, at);
  return Object.assign(label, { definedAt: at, fence: fn.fence });
}

export function checkGotos({ reporter }: Context, fn: FunctionContext): void {
  for (const [name, { definedAt, fence, uses }] of fn.labels) {
    if (!definedAt) reporter.error(`label '${name}' is not defined`, uses[0].at);
    if (!fence) continue;
    for (const use of uses) {
      let around: Fence | undefined = use.fence;
      while (around && around !== fence) around = around.outer;
      if (!around) reporter.error(`the goto jumps into ${fence.what}`, use.at);
    }
  }
}

export function checkStatementExpression(
  context: Context,
  { body: { items }, at }: Ast.ExpressionOf<'statementExpression'>,
): Expr {
  const fn = context.function ?? fail('a statement expression must be inside a function', at);
  fn.statementExpressions++;
  return context.inScope(() => {
    fn.fence = { what: 'a statement expression', outer: fn.fence };
    const last = items.at(-1);
    const bare = last?.kind === 'labelled' ? last.body : last;
    const final = bare?.kind === 'expression' ? bare.value : undefined;
    const labels = last?.kind === 'labelled' ? [{ ...last, body: undefined }] : [];
    const body = checkItems(context, final ? [...items.slice(0, -1), ...labels] : items, []);
    const result = final && checkValue(context, final);
    return { kind: 'statements', body, result, type: C.unqualified(result?.type ?? C.VOID), at };
  });
}
