/** Lowers expressions, to a value or to a branch. Operands are evaluated from left to right. */

import type { Block, Value } from '../../ir/ir.ts';
import { constant, int } from '../../ir/values.ts';
import { truthOf } from '../check/fold.ts';
import type { Expr, ExprOf } from '../check/tree.ts';
import { lowerCall, lowerVaArg } from './calls.ts';
import type { Emitter } from './emitter.ts';
import { addressOfPlace, fill, read, write } from './memory.ts';
import { lowerPlace, valueOfPlace } from './places.ts';
import {
  applyOperator,
  convertValue,
  isNonZero,
  resultType,
  valueType,
  zeroOf,
} from './scalars.ts';
import { lowerStatements } from './statements.ts';

/** The value of an expression of type `void`, which nothing uses. */
const NO_VALUE = int(0);

export function lowerValue(b: Emitter, expr: Expr): Value {
  const { at, type } = expr;
  switch (expr.kind) {
    case 'integer':
    case 'float':
      return constant(valueType(type), expr.value);
    case 'placeholder':
      return b.placeholders.get(expr)!;
    case 'variable':
    case 'deref':
    case 'member':
    case 'literal': {
      const place = lowerPlace(b, expr);
      return valueOfPlace(b.at(at), place);
    }
    case 'address':
      return addressOfPlace(b, lowerPlace(b.at(at), expr.operand));
    case 'cast':
    case 'binary':
      return lowerChain(b, expr);
    case 'operation': {
      const operand = lowerValue(b, expr.operand);
      return b.at(at).op(expr.operation, operand);
    }
    case 'not': {
      const operand = lowerValue(b, expr.operand);
      return applyOperator(b.at(at), '==', expr.operand.type, operand, zeroOf(expr.operand.type));
    }
    case 'logical':
      return lowerChoice(
        b,
        expr,
        expr,
        () => int(1),
        () => int(0),
      );
    case 'conditional': {
      const arm = (value: Expr) => (): Value => lowerValue(b, value);
      return lowerChoice(b, expr, expr.condition, arm(expr.whenTrue), arm(expr.whenFalse));
    }
    case 'sequence':
      for (const effect of expr.effects) lowerValue(b, effect);
      return lowerValue(b, expr.result);
    case 'assign':
      return lowerAssignment(b, expr);
    case 'update':
      return lowerUpdate(b, expr);
    case 'call':
      return lowerCall(b, expr);
    case 'hostcall': {
      const args = expr.args.map((argument) => lowerValue(b, argument));
      return b.at(at).emit({ op: 'hostcall', service: expr.service, type: resultType(type), args });
    }
    case 'statements':
      lowerStatements(b, expr.body);
      return expr.result ? lowerValue(b, expr.result) : NO_VALUE;
    case 'extraArguments':
      return b.extraArguments!;
    case 'vaArg':
      return lowerVaArg(b, expr);
    case 'trap':
      b.at(at).emit({ op: 'unreachable', type: 'void', args: [], targets: [] });
      b.startUnreachable();
      return NO_VALUE;
  }
}

/** Follows left operands in a loop, since a sum may have any number of terms. */
function lowerChain(b: Emitter, expr: Expr): Value {
  const chain: ExprOf<'cast' | 'binary'>[] = [];
  while (expr.kind === 'cast' || expr.kind === 'binary') {
    chain.push(expr);
    expr = expr.kind === 'cast' ? expr.operand : expr.left;
  }
  let value = lowerValue(b, expr);
  for (const link of chain.reverse()) {
    if (link.kind === 'cast') {
      value = convertValue(b.at(link.at), value, link.operand.type, link.type);
    } else {
      const right = lowerValue(b, link.right);
      value = applyOperator(b.at(link.at), link.operator, link.left.type, value, right);
    }
  }
  return value;
}

function lowerChoice(b: Emitter, expr: Expr, condition: Expr, ...arms: (() => Value)[]): Value {
  const blocks = [b.newBlock('then'), b.newBlock('else')];
  const join = b.newBlock('join');
  lowerBranch(b, condition, blocks[0], blocks[1]);
  const results = arms.map((arm, k) => {
    b.start(blocks[k]);
    const value = arm();
    b.at(expr.at).jump(join);
    return [b.block, value] as const;
  });
  b.start(join);
  return expr.type.kind === 'void' ? NO_VALUE : b.phi(valueType(expr.type), results);
}

function lowerAssignment(b: Emitter, { target, value, type, at }: ExprOf<'assign'>): Value {
  if (type.kind === 'record') {
    const source = lowerPlace(b, value);
    const place = lowerPlace(b, target);
    fill(b.at(at), place, source);
    return valueOfPlace(b, place);
  }
  const stored = lowerValue(b, value);
  const place = lowerPlace(b, target);
  write(b.at(at), place, stored);
  return stored;
}

/** The operand comes first, so that no call in it falls between the load and the store. */
function lowerUpdate(b: Emitter, expr: ExprOf<'update'>): Value {
  const operand = lowerValue(b, expr.operand);
  const place = lowerPlace(b, expr.target);
  const old = read(b.at(expr.at), place);
  b.placeholders.set(expr.given, operand).set(expr.old, old);
  const value = lowerValue(b, expr.value);
  b.placeholders.clear();
  write(b.at(expr.at), place, value);
  return expr.postfix ? old : value;
}

/** Ends the current block. */
export function lowerBranch(b: Emitter, expr: Expr, whenTrue: Block, whenFalse: Block): void {
  const truth = truthOf(expr);
  if (truth !== undefined) return b.at(expr.at).jump(truth ? whenTrue : whenFalse);
  if (expr.kind === 'not') return lowerBranch(b, expr.operand, whenFalse, whenTrue);
  if (expr.kind === 'logical') {
    const and = expr.operator === '&&';
    for (const operand of expr.operands.slice(0, -1)) {
      const rest = b.newBlock(and ? 'and' : 'or');
      lowerBranch(b, operand, and ? rest : whenTrue, and ? whenFalse : rest);
      b.start(rest);
    }
    return lowerBranch(b, expr.operands.at(-1)!, whenTrue, whenFalse);
  }
  const value = lowerValue(b, expr);
  b.at(expr.at).branch(
    value.type === 'i32' ? value : isNonZero(b, value, expr.type),
    whenTrue,
    whenFalse,
  );
}
