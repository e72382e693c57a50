/** Gives expressions their types. Chains of infix operators are walked without recursion. */

import type { BinaryOperator } from '../operators.ts';
import type * as Ast from '../parse/ast.ts';
import type { Token } from '../preprocess/lexer.ts';
import { fail } from '../reporter.ts';
import {
  checkAssignment,
  checkBinary,
  checkConditional,
  checkUpdate,
  requireModifiable,
  sizeExpr,
} from './arithmetic.ts';
import { checkCall } from './calls.ts';
import type { Context } from './context.ts';
import {
  addressOf,
  convert,
  convertExplicitly,
  decay,
  isLvalue,
  requireScalar,
} from './convert.ts';
import { resolveTypeName } from './declarators.ts';
import * as fold from './fold.ts';
import { checkCompoundLiteral } from './objects.ts';
import {
  checkCharacter,
  checkIdentifier,
  checkNumber,
  checkString,
  stringUnits,
} from './primaries.ts';
import { findMember } from './records.ts';
import { checkStatementExpression } from './statements.ts';
import type { Expr } from './tree.ts';
import * as C from './types.ts';

export function checkValue(context: Context, node: Ast.Expression): Expr {
  return decay(checkExpression(context, node));
}

export function checkCondition(context: Context, node: Ast.Expression): Expr {
  return requireScalar(checkValue(context, node));
}

/** `what` completes "... must be an integer constant". */
export function checkInteger(context: Context, node: Ast.Expression, what: string): bigint {
  const value = checkValue(context, node);
  if (value.kind === 'integer' && value.type.kind === 'integer') return value.value;
  return fail(`${what} must be an integer constant`, node.at);
}

/** Leaves arrays, functions and lvalues as they are. */
export function checkExpression(context: Context, node: Ast.Expression): Expr {
  const { at } = node;
  switch (node.kind) {
    case 'identifier':
      return checkIdentifier(context, at);
    case 'number':
      return checkNumber(at);
    case 'character':
      return checkCharacter(at);
    case 'string':
      return checkString(context, stringUnits(node.pieces), at);
    case 'prefix':
      return checkPrefix(context, at, checkExpression(context, node.operand));
    case 'postfix':
      return checkStep(context, at, checkExpression(context, node.operand), true);
    case 'infix':
      return checkInfixChain(context, node);
    case 'conditional':
      return checkChoice(context, node);
    case 'index':
      return checkIndex(
        context,
        checkValue(context, node.base),
        checkValue(context, node.index),
        at,
      );
    case 'member':
      return checkMember(checkExpression(context, node.base), at, node.name);
    case 'call':
      return checkCall(context, node);
    case 'cast': {
      const [type, lengths] = resolveTypeName(context, node.type);
      return fold.sequence(lengths, convertExplicitly(checkValue(context, node.operand), type, at));
    }
    case 'compoundLiteral':
      return checkCompoundLiteral(context, node);
    case 'sizeof':
    case 'alignof':
      return checkMeasure(context, node);
    case 'statementExpression':
      return checkStatementExpression(context, node);
    case 'generic':
      return checkGeneric(context, node);
    case 'vaArg':
      return checkVaArg(context, node);
    case 'offsetof':
      return checkOffsetof(context, node);
    case 'typesCompatible': {
      const [a, b] = [node.first, node.second].map((type) => resolveTypeName(context, type)[0]);
      return fold.integerConstant(C.compatible(a, b), C.INT, at);
    }
  }
}

function checkInfixChain(context: Context, node: Ast.Expression): Expr {
  const chain: Ast.ExpressionOf<'infix'>[] = [];
  for (; node.kind === 'infix'; node = node.left) chain.push(node);
  let result = checkExpression(context, node);
  for (const { at, right } of chain.reverse()) {
    result = checkInfix(context, at, result, checkValue(context, right));
  }
  return result;
}

function checkInfix(context: Context, at: Token, left: Expr, right: Expr): Expr {
  const operator = at.text;
  if (operator === '=') return checkAssignment(context, left, right, at);
  if (operator === ',') {
    if (left.kind !== 'sequence') return fold.sequence([decay(left)], right);
    left.effects.push(left.result);
    return fold.sequence(left.effects, right);
  }
  if (operator === '&&' || operator === '||') {
    return fold.logical(operator, requireScalar(decay(left)), requireScalar(right), at);
  }
  if (/^([-+*/%&|^]|<<|>>)=$/.test(operator)) {
    return checkUpdate(context, operator.slice(0, -1) as BinaryOperator, left, right, at);
  }
  return checkBinary(context, operator as BinaryOperator, decay(left), right, at);
}

function checkStep(context: Context, at: Token, target: Expr, postfix: boolean): Expr {
  const one = fold.integerConstant(1, C.INT, at);
  return checkUpdate(context, at.text === '++' ? '+' : '-', target, one, at, postfix);
}

function dereference(pointer: Expr, at: Token): Expr {
  const { type } = pointer;
  if (type.kind !== 'pointer') fail(`'${at.text}' needs a pointer, not ${C.quoteType(type)}`, at);
  return { kind: 'deref', pointer, type: type.target, at };
}

function checkPrefix(context: Context, at: Token, operand: Expr): Expr {
  if (at.text === '++' || at.text === '--') return checkStep(context, at, operand, false);
  if (at.text === '&') {
    if (!isLvalue(operand)) fail('cannot take the address of this: it is not an lvalue', at);
    if (C.bitFieldWidth(operand.type)) fail('cannot take the address of a bit-field', at);
    return addressOf(operand, C.pointerTo(operand.type), at);
  }
  const value = decay(operand);
  if (at.text === '*') return dereference(value, at);
  if (at.text === '!') return fold.not(requireScalar(value), at);
  if (!C.isArithmetic(value.type) || (at.text === '~' && value.type.kind === 'float')) {
    fail(`invalid operand to '${at.text}': ${C.quoteType(value.type)}`, at);
  }
  const type = C.promoted(value.type);
  const own = C.wideFieldType(value.type) ?? type;
  if (at.text === '+') return fold.cast(value, own);
  if (at.text === '-') return convert(fold.negate(convert(value, type), at), own);
  const ones = fold.integerConstant(-1, type, at);
  return convert(fold.binary('^', convert(value, type), ones, type, at), own);
}

function checkChoice(context: Context, node: Ast.ExpressionOf<'conditional'>): Expr {
  const { at } = node;
  const condition = checkCondition(context, node.condition);
  const whenTrue = node.whenTrue && checkValue(context, node.whenTrue);
  const whenFalse = checkValue(context, node.whenFalse);
  if (whenTrue || fold.isConstant(condition)) {
    return checkConditional(condition, whenTrue ?? condition, whenFalse, at);
  }
  // GNU's `a ?: b` evaluates `a` once.
  const type = C.unqualified(condition.type);
  const saved = fold.variableExpr({ name: 'condition', type: C.promoted(type), at }, at);
  const save = checkAssignment(context, saved, condition, at);
  return checkConditional(save, saved, whenFalse, at);
}

function checkIndex(context: Context, base: Expr, index: Expr, at: Token): Expr {
  const kinds = [base.type.kind, index.type.kind];
  if (!kinds.includes('pointer')) {
    fail(`cannot index ${C.quoteType(base.type)}: it is not an array or a pointer`, at);
  }
  if (!kinds.includes('integer')) fail('an array index must be an integer', index.at);
  return dereference(checkBinary(context, '+', base, index, at), at);
}

function checkMember(operand: Expr, selector: Token, name: Token): Expr {
  const arrow = selector.text === '->';
  if (operand.type.kind === (arrow ? 'record' : 'pointer')) {
    const other = arrow ? '.' : '->';
    fail(`'${selector.text}' on ${C.quoteType(operand.type)}; did you mean '${other}'?`, selector);
  }
  let base = arrow ? dereference(decay(operand), selector) : operand;
  for (const { member } of findMember(base.type, name)) {
    base = { kind: 'member', base, member, type: C.qualify(member.type, base.type), at: name };
  }
  return base;
}

function checkMeasure(context: Context, node: Ast.ExpressionOf<'sizeof' | 'alignof'>): Expr {
  const { at, operand } = node;
  const expr = operand.kind === 'typeName' ? undefined : checkExpression(context, operand);
  const [type, lengths] = expr
    ? [expr.type, []]
    : resolveTypeName(context, operand as Ast.TypeName);
  if (expr?.kind === 'member' && C.bitFieldWidth(type)) fail(`'${at.text}' of a bit-field`, at);
  const size = sizeExpr(type, at);
  if (node.kind === 'alignof') {
    const declared = expr?.kind === 'variable' ? expr.variable.align : undefined;
    return fold.integerConstant(Math.max(declared ?? 1, C.alignOf(type)), C.UNSIGNED, at);
  }
  if (!C.hasVariableSize(type)) return size;
  return fold.sequence(expr ? [decay(expr)] : lengths, size);
}

function checkGeneric(context: Context, node: Ast.ExpressionOf<'generic'>): Expr {
  const control = C.unqualified(checkValue(context, node.control).type);
  const matches = (type: Ast.TypeName): boolean =>
    C.equallyQualified(control, resolveTypeName(context, type)[0]);
  const choice =
    node.choices.find(({ type }) => type && matches(type)) ??
    node.choices.find(({ type }) => !type) ??
    fail(`_Generic has no choice for ${C.quoteType(control)}`, node.at);
  return checkExpression(context, choice.value);
}

export function checkVaList(context: Context, node: Ast.Expression): Expr {
  const list = checkExpression(context, node);
  if (list.type.kind !== 'pointer') fail('expected a va_list', node.at);
  requireModifiable(list, node.at);
  return list;
}

function checkVaArg(context: Context, node: Ast.ExpressionOf<'vaArg'>): Expr {
  const { at } = node;
  const list = checkVaList(context, node.list);
  const [type, lengths] = resolveTypeName(context, node.type);
  if (!C.isComplete(type) || type.kind === 'array') {
    fail(`va_arg cannot read ${C.quoteType(type)}`, at);
  }
  const passed: Expr = { kind: 'vaArg', list, type: C.promotedArgument(type), at };
  return fold.sequence(lengths, convert(passed, type));
}

function checkOffsetof(context: Context, node: Ast.ExpressionOf<'offsetof'>): Expr {
  const { at } = node;
  const [type] = resolveTypeName(context, node.type);
  let object = dereference(fold.integerConstant(0, C.pointerTo(type), at), at);
  for (const step of node.path) {
    object =
      step.kind === 'field'
        ? checkMember(object, at, step.at)
        : checkIndex(context, decay(object), checkValue(context, step.index), step.at);
  }
  if (C.bitFieldWidth(object.type)) fail('offsetof a bit-field', at);
  return fold.cast(addressOf(object, C.pointerTo(object.type), at), C.UNSIGNED);
}
