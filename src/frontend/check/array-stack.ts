/**
 * Local variable-length arrays. They lie on a stack of their own in the library, so that frames keep
 * a fixed size. Each goes right after the one whose scope it is in, or else where the top was when
 * its function began. So a loop or a jump reuses the room, and only a return has to restore the top.
 */

import type { Token } from '../preprocess/lexer.ts';
import { fail, type Location } from '../reporter.ts';
import { sizeExpr } from './arithmetic.ts';
import type { Context, FunctionContext } from './context.ts';
import { binary, cast, integerConstant, variableExpr } from './fold.ts';
import { declareName } from './objects.ts';
import type { Expr, Stmt } from './tree.ts';
import * as C from './types.ts';

const BYTES = C.pointerTo(C.CHAR);
const PLACE: C.FunctionType = {
  kind: 'function',
  result: C.pointerTo(C.VOID),
  parameters: [BYTES, C.UNSIGNED, C.UNSIGNED],
  variadic: false,
};

function fromLibrary(context: Context, name: string, type: C.CType, at: Location): Expr {
  let variable = context.linked.get(name);
  if (!variable) {
    variable = { name, symbol: name, type, at, exported: true };
    context.linked.set(name, variable);
    context.statics.push(variable);
  }
  if (!C.compatible(variable.type, type)) fail(`the name '${name}' is reserved`, variable.at);
  return variableExpr(variable, at);
}

function assignment(target: Expr, value: Expr): Stmt {
  const { type, at } = target;
  return { kind: 'expression', value: { kind: 'assign', target, value, type, at }, at };
}

/** Where the next array may start. */
function firstFree(context: Context, fn: FunctionContext, at: Location): Expr {
  for (let fence = fn.fence; fence; fence = fence.outer) if (fence.arrayEnd) return fence.arrayEnd;
  if (!fn.arrayStack) {
    const top = fromLibrary(context, '__array_stack_top', BYTES, at);
    const base = variableExpr({ name: 'arrays', type: BYTES, at }, at);
    fn.arrayStack = { base, save: assignment(base, top), restore: assignment(top, base) };
  }
  return fn.arrayStack.base;
}

/** Returns the statement that gives the array its room. */
export function declareVariableArray(
  context: Context,
  name: Token,
  type: C.CType,
  align = 1,
): Stmt {
  const fn = context.function!;
  const at = name;
  const pointer = variableExpr({ name: name.text, type: C.pointerTo(type), at }, at);
  declareName(context, name, { kind: 'array', object: { kind: 'deref', pointer, type, at } });
  const size = sizeExpr(type, at);
  const alignment = integerConstant(Math.max(align, C.storageAlignOf(type)), C.UNSIGNED, at);
  const operand = fromLibrary(context, '__array_stack_place', PLACE, at);
  const callee: Expr = { kind: 'address', operand, type: C.pointerTo(PLACE), at };
  const args = [firstFree(context, fn, at), size, alignment];
  const call: Expr = { kind: 'call', callee, signature: PLACE, args, type: PLACE.result, at };
  const arrayEnd = binary('+', cast(pointer, BYTES), size, BYTES, at);
  fn.fence = { what: 'the scope of a variable-length array', outer: fn.fence, arrayEnd };
  return assignment(pointer, cast(call, pointer.type));
}
