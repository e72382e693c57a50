/** WebAssembly's binary format, as far as translated code needs it. Every function maps words to a word. */

export const VALUE = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b, none: 0x40 };

/** The opcodes of instructions that follow one another in the format. */
function series(prefix: string, first: number, names: string): [string, number[]][] {
  return names.split(' ').map((name, index) => [prefix + name, [first + index]]);
}

function simd(prefix: string, first: number, names: string): [string, number[]][] {
  return series(prefix, first, names).map(([name, [code]]) => [name, [0xfd, ...unsigned(code)]]);
}

const INTEGER_TESTS = 'eq ne lt_s lt_u gt_s gt_u le_s le_u ge_s ge_u';
const FLOAT_TESTS = 'eq ne lt gt le ge';
const FLOAT_ARITHMETIC = 'abs neg ceil floor trunc nearest sqrt add sub mul div';

/** By their names in the specification. */
export const OPCODES: ReadonlyMap<string, readonly number[]> = new Map([
  ...series('', 0x02, 'block loop if else'),
  ...series('', 0x0b, 'end br br_if br_table return call call_indirect'),
  ...series('', 0x1a, 'drop select'),
  ...series('local.', 0x20, 'get set tee'),
  ...series('', 0x28, 'i32.load i64.load f32.load f64.load'),
  ...series('i32.', 0x2c, 'load8_s load8_u load16_s load16_u'),
  ...series('', 0x36, 'i32.store i64.store f32.store f64.store i32.store8 i32.store16'),
  ...series('', 0x41, 'i32.const i64.const f32.const f64.const'),
  ...series('i32.', 0x45, `eqz ${INTEGER_TESTS}`),
  ...series('f32.', 0x5b, FLOAT_TESTS),
  ...series('f64.', 0x61, FLOAT_TESTS),
  ...series('i32.', 0x67, 'clz ctz popcnt add sub mul div_s div_u rem_s rem_u and or xor'),
  ...series('i32.', 0x74, 'shl shr_s shr_u'),
  ...series('i64.', 0x7e, 'mul div_s div_u rem_s rem_u and or xor shl shr_s shr_u'),
  ...series('f32.', 0x8b, FLOAT_ARITHMETIC),
  ...series('f64.', 0x99, FLOAT_ARITHMETIC),
  ...series('i32.', 0xa7, 'wrap_i64'),
  ...series('i64.', 0xac, 'extend_i32_s extend_i32_u'),
  ...series('f32.', 0xb2, 'convert_i32_s convert_i32_u convert_i64_s convert_i64_u demote_f64'),
  ...series('f64.', 0xb7, 'convert_i32_s convert_i32_u convert_i64_s convert_i64_u promote_f32'),
  ['i64.trunc_sat_f64_s', [0xfc, 0x06]],
  ...simd('v128.', 0x00, 'load load8x8_s load8x8_u load16x4_s load16x4_u'),
  ...simd('', 0x0b, 'v128.store v128.const i8x16.shuffle i8x16.swizzle'),
  ...simd('', 0x0f, 'i8x16.splat i16x8.splat i32x4.splat i64x2.splat f32x4.splat f64x2.splat'),
  ...simd('i32x4.', 0x1b, 'extract_lane replace_lane'),
  ...simd('', 0x21, 'f64x2.extract_lane f64x2.replace_lane i8x16.eq'),
  ...simd('i32x4.', 0x37, INTEGER_TESTS),
  ...simd('f32x4.', 0x41, FLOAT_TESTS),
  ...simd('f64x2.', 0x47, FLOAT_TESTS),
  ...simd('v128.', 0x4d, 'not and andnot or xor bitselect'),
  ...simd('v128.', 0x56, 'load32_lane load64_lane store8_lane store16_lane store32_lane'),
  ...simd('v128.', 0x5b, 'store64_lane load32_zero'),
  ...simd('', 0x5e, 'f32x4.demote_f64x2_zero f64x2.promote_low_f32x4'),
  ...simd('i8x16.', 0x64, 'bitmask'),
  ...simd('i16x8.', 0x87, 'extend_low_i8x16_s extend_high_i8x16_s extend_low_i8x16_u'),
  ...simd('i32x4.', 0xa0, 'abs neg'),
  ...simd('i32x4.', 0xa7, 'extend_low_i16x8_s extend_high_i16x8_s extend_low_i16x8_u'),
  ...simd('i32x4.', 0xab, 'shl shr_s shr_u add'),
  ...simd('i32x4.', 0xb1, 'sub'),
  ...simd('i32x4.', 0xb5, 'mul min_s min_u max_s'),
  ...simd('f32x4.', 0xe3, 'sqrt add sub mul div'),
  ...simd('f64x2.', 0xec, 'abs neg'),
  ...simd('f64x2.', 0xef, 'sqrt add sub mul div'),
  ...simd('f32x4.', 0xfa, 'convert_i32x4_s convert_i32x4_u'),
  ...simd('f64x2.', 0xfe, 'convert_low_i32x4_s convert_low_i32x4_u'),
]);

export function unsigned(value: number, bytes: number[] = []): number[] {
  for (; value > 0x7f; value >>>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value);
  return bytes;
}

export function signed(value: number, bytes: number[]): void {
  for (; value < -0x40 || value >= 0x40; value >>= 7) bytes.push((value & 0x7f) | 0x80);
  bytes.push(value & 0x7f);
}

export interface Signature {
  readonly name: string;
  readonly arity: number;
}

interface FunctionCode extends Signature {
  /** The types of the locals that follow the parameters. */
  readonly locals: readonly number[];
  readonly bytes: readonly number[];
}

const HEADER = [0x00, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
const SECTION = { custom: 0, types: 1, imports: 2, functions: 3, exports: 7, code: 10 };
const FUNCTION_NAMES = 1;
const KIND = { function: 0, table: 1, memory: 2 };
const [FUNCTION_TYPE, FUNCTION_REFERENCE] = [0x60, 0x70];

const sized = (bytes: readonly number[]): number[] => unsigned(bytes.length).concat(bytes);
const listed = (items: readonly number[][]): number[] => unsigned(items.length).concat(...items);
const text = (name: string): number[] => sized([...Buffer.from(name)]);
const section = (id: number, items: number[][]): number[] => [id].concat(sized(listed(items)));

/**
 * It imports `memory`, `table` and `imports` from `env`, and exports its one function. The type of a
 * function has the number of its parameters as its index.
 */
export function encode(imports: readonly Signature[], code: FunctionCode): Uint8Array {
  const most = Math.max(...[...imports, code].map(({ arity }) => arity));
  const types = Array.from({ length: most + 1 }, (_, arity) =>
    [FUNCTION_TYPE].concat(sized(Array(arity).fill(VALUE.i32)), sized([VALUE.i32])),
  );
  const imported = (name: string, ...what: number[]): number[] =>
    text('env').concat(text(name), what);
  const body = sized(listed(code.locals.map((type) => [1, type])).concat(code.bytes));
  // Profilers show the name.
  const names = section(FUNCTION_NAMES, [unsigned(imports.length).concat(text(code.name))]);
  return Uint8Array.from(
    HEADER.concat(
      section(SECTION.types, types),
      section(SECTION.imports, [
        imported('memory', KIND.memory, 0, 0),
        imported('table', KIND.table, FUNCTION_REFERENCE, 0, 0),
        ...imports.map(({ name, arity }) => imported(name, KIND.function, arity)),
      ]),
      section(SECTION.functions, [[code.arity]]),
      section(SECTION.exports, [text(code.name).concat(KIND.function, unsigned(imports.length))]),
      section(SECTION.code, [body]),
      [SECTION.custom].concat(sized(text('name').concat(names))),
    ),
  );
}
