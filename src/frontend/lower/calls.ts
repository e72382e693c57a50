/**
 * Lowers calls to scalars. A struct is passed as the address of a copy, and returned through a
 * hidden first parameter. Variable arguments are packed in the caller's frame, each aligned to its
 * size, and a hidden last parameter holds their address.
 */

import { newSlot, type Builder } from '../../ir/builder.ts';
import type { Value } from '../../ir/ir.ts';
import { sizeOf, type ScalarType } from '../../ir/types.ts';
import { int } from '../../ir/values.ts';
import type { ExprOf } from '../check/tree.ts';
import { alignUp } from '../check/types.ts';
import type { Emitter } from './emitter.ts';
import { lowerValue } from './expressions.ts';
import { read, write } from './memory.ts';
import { copyOf, lowerPlace } from './places.ts';
import { resultType, valueType } from './scalars.ts';

const EXTRA = { volatile: false, name: 'arguments', disjoint: [] };

/** Replaces the arguments after the first `fixed` by their address. */
export function packArguments(b: Builder, args: readonly Value[], fixed: number): Value[] {
  let size = 0;
  const extras = args.slice(fixed).map((value) => {
    const type = value.type as ScalarType;
    const offset = alignUp(size, sizeOf(type));
    size = offset + sizeOf(type);
    return { value, type, offset };
  });
  const area = size === 0 ? int(0) : newSlot(b.fn, EXTRA.name, size, 8);
  for (const { value, type, offset } of extras) {
    b.store({ type, ...EXTRA }, offset === 0 ? area : b.op('add', area, int(offset)), value);
  }
  return [...args.slice(0, fixed), area];
}

export function lowerCall(b: Emitter, expr: ExprOf<'call'>): Value {
  const { signature, type } = expr;
  const callee = lowerValue(b, expr.callee);
  let args = expr.args.map((argument) =>
    argument.type.kind === 'record' ? copyOf(b, lowerPlace(b, argument)) : lowerValue(b, argument),
  );
  b.at(expr.at);
  if (signature.variadic) args = packArguments(b, args, signature.parameters?.length ?? 0);
  const result = type.kind === 'record' ? [b.temporary('result', type)] : [];
  const call = b.emit({ op: 'call', type: resultType(type), args: [callee, ...result, ...args] });
  if (!signature.parameters) b.looseCalls.push(call);
  return result.at(0) ?? call;
}

export function lowerVaArg(b: Emitter, expr: ExprOf<'vaArg'>): Value {
  const list = lowerPlace(b, expr.list);
  const type = valueType(expr.type);
  let address = read(b.at(expr.at), list);
  if (sizeOf(type) === 8) address = b.op('and', b.offset(address, 7), int(-8));
  write(b, list, b.offset(address, sizeOf(type)));
  return b.load({ type, ...EXTRA }, address);
}
