/** Division of `i64`s, by routines that are built as IR and emitted only when they are used. */

import { Builder, newBlock } from '../../ir/builder.ts';
import { addIncoming } from '../../ir/edit.ts';
import type { IrFunction, Origin, Parameter, Value } from '../../ir/ir.ts';
import { leafRecord } from '../../ir/records.ts';
import { constant, int, symbol } from '../../ir/values.ts';
import { rewriteInstructions } from './rewrite.ts';

/** By name. A dot keeps the names apart from every C identifier. */
export type Routines = Map<string, IrFunction>;

const DIVISIONS = new Set(['sdiv', 'udiv', 'srem', 'urem']);
const wide = (value: number): Value => constant('i64', value);

export function callDivisionRoutines(fn: IrFunction, routines: Routines): void {
  rewriteInstructions(fn, (builder, { op, type, args, origin }) => {
    if (type !== 'i64' || !DIVISIONS.has(op)) return undefined;
    const name = `__${op}.i64`;
    if (!routines.has(name)) routines.set(name, buildRoutine(name, op, origin));
    return builder.emit({ op: 'call', type, args: [symbol(name), ...args] });
  });
}

function buildRoutine(name: string, op: string, use: Origin): IrFunction {
  // Line 0 is no line: the routine belongs to no one of its callers.
  const origin = { file: use.file, line: 0, column: 0, function: name };
  const parameters = ['dividend', 'divisor'].map((name, id) =>
    leafRecord<Parameter>({
      op: 'parameter',
      type: 'i64',
      id,
      name,
      pointer: false,
      restrict: false,
    }),
  );
  const fn: IrFunction = {
    name,
    origin,
    parameters,
    returnType: 'i64',
    slots: [],
    blocks: [],
    exported: false,
    library: true,
    inline: 'never',
    nextId: parameters.length,
  };
  const b = new Builder(fn, newBlock(fn, 'entry'), origin);
  const [signed, remainder] = [op.startsWith('s'), op.endsWith('rem')];
  const [x, y] = parameters.map((parameter) => (signed ? b.op('abs', parameter) : parameter));
  let result = divideUnsigned(b, x, y, remainder);
  if (signed) {
    const sign = b.op('ashr', remainder ? parameters[0] : b.op('xor', ...parameters), int(63));
    result = b.op('sub', b.op('xor', result, sign), sign);
  }
  b.emit({ op: 'return', type: 'void', args: [result], targets: [] });
  return fn;
}

/** One `divu` when both fit a word, or the divisor is 0 and must stop the machine; else bit by bit. */
function divideUnsigned(b: Builder, x: Value, y: Value, remainder: boolean): Value {
  const [narrow, start, loop, done] = ['narrow', 'wide', 'loop', 'done'].map((name) =>
    newBlock(b.fn, name),
  );
  const low = (value: Value): Value => b.convert('trunc', 'i32', value);
  const small = b.op('eq', low(b.op('lshr', b.op('or', x, y), int(32))), int(0));
  b.branch(b.op('or', small, b.op('eq', y, wide(0))), narrow, start);

  b.moveToEnd(narrow);
  const quick = b.convert('zext32', 'i64', b.op(remainder ? 'urem' : 'udiv', low(x), low(y)));
  b.jump(done);
  b.moveToEnd(start).jump(loop);

  // The dividend's bits leave `bits` at the top as the quotient's enter at the bottom. The partial
  // remainder is never more than the bits read so far, so doubling it cannot overflow.
  b.moveToEnd(loop);
  const rest = b.phi('i64', [[start, wide(0)]]);
  const bits = b.phi('i64', [[start, x]]);
  const count = b.phi('i32', [[start, int(64)]]);
  const partial = b.op('or', b.op('shl', rest, int(1)), b.op('lshr', bits, int(63)));
  const fits = b.op('ule', y, partial);
  const nextRest = b.op('select', fits, b.op('sub', partial, y), partial);
  const nextBits = b.op('or', b.op('shl', bits, int(1)), b.convert('zext32', 'i64', fits));
  const nextCount = b.op('add', count, int(-1));
  addIncoming(rest, loop, nextRest);
  addIncoming(bits, loop, nextBits);
  addIncoming(count, loop, nextCount);
  b.branch(nextCount, loop, done);

  return b.moveToEnd(done).phi('i64', [
    [narrow, quick],
    [loop, remainder ? nextRest : nextBits],
  ]);
}
