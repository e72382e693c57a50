/**
 * The machine converts only between floats and signed 32-bit integers. The other conversions are
 * built from those, without branches, and each rounds just once.
 */

import type { Builder } from '../../ir/builder.ts';
import type { IrFunction, Value } from '../../ir/ir.ts';
import { constant, int } from '../../ir/values.ts';
import { rewriteInstructions } from './rewrite.ts';

const double = (value: number): Value => constant('f64', value);
const wide = (value: bigint): Value => constant('i64', value);

export function expandConversions(fn: IrFunction): void {
  rewriteInstructions(fn, (b, { op, type, args: [x] }) => {
    if (op === 'utof' || (op === 'stof' && x.type === 'i64')) {
      const signed = op === 'stof';
      const source = type === 'f32' && x.type === 'i64' ? roundToOdd(b, x, signed) : x;
      const result = x.type === 'i64' ? fromWide(b, source, signed) : fromUnsignedWord(b, x);
      return type === 'f32' ? b.convert('fconv', type, result) : result;
    }
    if (op !== 'ftou' && !(op === 'ftos' && type === 'i64')) return undefined;
    const source = x.type === 'f32' ? b.convert('fconv', 'f64', x) : x;
    if (type === 'i32') return toUnsignedWord(b, source);
    if (op === 'ftou') return toUnsignedWide(b, source);
    const magnitude = toUnsignedWide(b, b.op('fabs', source));
    const negative = b.op('sub', wide(0n), magnitude);
    return b.op('select', b.op('flt', source, double(0)), negative, magnitude);
  });
}

function fromUnsignedWord(b: Builder, x: Value): Value {
  const centred = b.op('xor', x, int(1 << 31));
  return b.op('fadd', b.convert('stof', 'f64', centred), double(2 ** 31));
}

function fromWide(b: Builder, x: Value, signed: boolean): Value {
  const word = b.convert('trunc', 'i32', b.op('lshr', x, int(32)));
  const high = signed ? b.convert('stof', 'f64', word) : fromUnsignedWord(b, word);
  const low = fromUnsignedWord(b, b.convert('trunc', 'i32', x));
  return b.op('fadd', b.op('fmul', high, double(2 ** 32)), low);
}

/** Folds the bits that a double would round away into one, which a float still rounds correctly. */
function roundToOdd(b: Builder, x: Value, signed: boolean): Value {
  const sticky = b.op('add', b.op('and', x, wide(0x7ffn)), wide(0x7ffn));
  const folded = b.op('and', b.op('or', x, sticky), wide(~0x7ffn));
  const exact = b.op('ult', signed ? b.op('abs', x) : x, wide(2n ** 53n));
  return b.op('select', exact, x, folded);
}

function toUnsignedWord(b: Builder, x: Value): Value {
  const excess = b.convert('ftos', 'i32', b.op('fsub', x, double(2 ** 31)));
  const large = b.op('or', excess, int(1 << 31));
  const small = b.convert('ftos', 'i32', x);
  return b.op('select', b.op('fle', double(2 ** 31), x), large, small);
}

function toUnsignedWide(b: Builder, x: Value): Value {
  const high = toUnsignedWord(b, b.op('fmul', x, double(2 ** -32)));
  const rest = b.op('fsub', x, b.op('fmul', fromUnsignedWord(b, high), double(2 ** 32)));
  const low = b.convert('zext32', 'i64', toUnsignedWord(b, rest));
  return b.op('or', b.op('shl', b.convert('zext32', 'i64', high), int(32)), low);
}
