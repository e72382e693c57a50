/**
 * Local variable-length arrays and `alloca`. They lie on a stack of their own in the library, so
 * that frames keep a fixed size. An array goes right after the one whose scope it is in, or else
 * where the top was when its function began. So a loop or a jump reuses the room, and only a return
 * has to restore the top.
 */

import type { Token } from '../preprocess/lexer.ts';
import { fail, type Location } from '../reporter.ts';
import { sizeExpr } from './arithmetic.ts';
import type { ArrayStack, Context } from './context.ts';
import { binary, cast, integerConstant, variableExpr } from './fold.ts';
import { fromLibrary, functionType } from './library.ts';
import { declareName } from './names.ts';
import type { Expr, Stmt } from './tree.ts';
import * as C from './types.ts';

const BYTES = C.pointerTo(C.CHAR);
const PLACE = functionType(C.pointerTo(C.VOID), BYTES, C.UNSIGNED, C.UNSIGNED);
const ALLOCA_ALIGNMENT = 8;

function assignment(target: Expr, value: Expr): Stmt {
  const { type, at } = target;
  return { kind: 'expression', value: { kind: 'assign', target, value, type, at }, at };
}

function stackFor(context: Context, user: ArrayStack['user'], at: Location): ArrayStack {
  const fn = context.function ?? fail("'alloca' must be inside a function", at);
  if (!fn.arrayStack) {
    const top = fromLibrary(context, '__array_stack_top', BYTES, at);
    const base = variableExpr({ name: 'arrays', type: BYTES, at }, at);
    fn.arrayStack = {
      user,
      top,
      base,
      save: assignment(base, top),
      restore: assignment(top, base),
    };
  }
  // The next array would be laid over what `alloca` gave.
  if (fn.arrayStack.user !== user)
    fail("'alloca' and variable-length arrays in one function are not supported", at);
  return fn.arrayStack;
}

function place(context: Context, from: Expr, size: Expr, align: number, at: Location): Expr {
  const callee = fromLibrary(context, '__array_stack_place', PLACE, at);
  const args = [from, size, integerConstant(align, C.UNSIGNED, at)];
  return { kind: 'call', callee, signature: PLACE, args, type: PLACE.result, at };
}

export function checkAlloca(context: Context, size: Expr, at: Location): Expr {
  // The size comes first, since working it out may move the top.
  const saved = variableExpr({ name: 'size', type: C.UNSIGNED, at }, at);
  const result = place(context, stackFor(context, 'alloca', at).top, saved, ALLOCA_ALIGNMENT, at);
  return { kind: 'statements', body: [assignment(saved, size)], result, type: result.type, at };
}

/** Returns the statement that gives the array its room. */
export function declareVariableArray(context: Context, at: Token, type: C.CType, align = 1): Stmt {
  const fn = context.function!;
  const pointer = variableExpr({ name: at.text, type: C.pointerTo(type), at }, at);
  declareName(context, at, { kind: 'array', object: { kind: 'deref', pointer, type, at } });
  let around = fn.fence;
  while (around && !around.arrayEnd) around = around.outer;
  const from = around?.arrayEnd ?? stackFor(context, 'arrays', at).base;
  const size = sizeExpr(type, at);
  const address = place(context, from, size, Math.max(align, C.storageAlignOf(type)), at);
  const arrayEnd = binary('+', cast(pointer, BYTES), size, BYTES, at);
  fn.fence = { what: 'the scope of a variable-length array', outer: fn.fence, arrayEnd };
  return assignment(pointer, cast(address, pointer.type));
}
