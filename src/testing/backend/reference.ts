/** What the IR means, in exact arithmetic, for the tests to compare compiled code with. */

import type { Block, Instruction, IrFunction, Module, Value } from '../../ir/ir.ts';
import { elementOf, type Type } from '../../ir/types.ts';
import {
  incoming,
  isTerminator,
  isVectorInstruction,
  phisOf,
  vectorOperation,
} from '../../ir/values.ts';

/** Integers are signed bigints, and floats are numbers. */
type Scalar = bigint | number;
type Datum = Scalar | Scalar[];

const widthOf = (type: Type): number => (type.endsWith('64') ? 64 : 32);

/** Rounds to 24 bits, to even, without going through a double. */
function nearestFloat(value: bigint): number {
  if (value < 0n) return -nearestFloat(-value);
  const unit = 1n << BigInt(Math.max(0, value.toString(2).length - 24));
  const [whole, twiceRest] = [value / unit, 2n * (value % unit)];
  const up = twiceRest > unit || (twiceRest === unit && whole % 2n === 1n);
  return Number((up ? whole + 1n : whole) * unit);
}

function reinterpret(value: Scalar, from: Type, to: Type): Scalar {
  const view = new DataView(new ArrayBuffer(8));
  if (from === 'f32') view.setFloat32(0, value as number, true);
  else if (from === 'f64') view.setFloat64(0, value as number, true);
  else view.setBigInt64(0, value as bigint, true);
  if (to === 'f32') return view.getFloat32(0, true);
  return to === 'f64' ? view.getFloat64(0, true) : view.getBigInt64(0, true);
}

type Meanings<T, Context> = Record<string, (x: T, y: T, context: Context) => Scalar | boolean>;
const u = (value: bigint, bits: number): bigint => BigInt.asUintN(bits, value);

// prettier-ignore
const ON_INTEGERS: Meanings<bigint, number> = {
  add: (x, y) => x + y, sub: (x, y) => x - y, mul: (x, y) => x * y,
  sdiv: (x, y) => x / y, udiv: (x, y, n) => u(x, n) / u(y, n),
  srem: (x, y) => x % y, urem: (x, y, n) => u(x, n) % u(y, n),
  and: (x, y) => x & y, or: (x, y) => x | y, xor: (x, y) => x ^ y,
  shl: (x, y, n) => x << (y & BigInt(n - 1)),
  ashr: (x, y, n) => x >> (y & BigInt(n - 1)),
  lshr: (x, y, n) => u(x, n) >> (y & BigInt(n - 1)),
  smin: (x, y) => (y < x ? y : x), umin: (x, y, n) => (u(y, n) < u(x, n) ? y : x),
  smax: (x, y) => (y > x ? y : x), umax: (x, y, n) => (u(y, n) > u(x, n) ? y : x),
  abs: (x) => (x < 0n ? -x : x),
  sext8: (x) => BigInt.asIntN(8, x), sext16: (x) => BigInt.asIntN(16, x), sext32: (x) => x,
  zext8: (x) => u(x, 8), zext16: (x) => u(x, 16), zext32: (x) => u(x, 32), trunc: (x) => x,
  eq: (x, y) => x === y, slt: (x, y) => x < y, ult: (x, y, n) => u(x, n) < u(y, n),
  ne: (x, y) => x !== y, sle: (x, y) => x <= y, ule: (x, y, n) => u(x, n) <= u(y, n),
};

// prettier-ignore
const ON_FLOATS: Meanings<number, void> = {
  fadd: (x, y) => x + y, fsub: (x, y) => x - y, fmul: (x, y) => x * y, fdiv: (x, y) => x / y,
  fmin: (x, y) => (y < x ? y : x), fmax: (x, y) => (y > x ? y : x),
  fneg: (x) => -x, fabs: (x) => Math.abs(x), fsqrt: (x) => Math.sqrt(x), fconv: (x) => x,
  feq: (x, y) => x === y, fne: (x, y) => x !== y, flt: (x, y) => x < y, fle: (x, y) => x <= y,
  ftos: (x) => BigInt(Math.trunc(x)), ftou: (x) => BigInt(Math.trunc(x)),
};

function exact(op: string, from: Type, to: Type, [a, b, c]: Scalar[]): Scalar | boolean {
  if (op === 'select') return a !== 0n ? b : c;
  if (op === 'splat') return a;
  if (op === 'bitcast') return reinterpret(a, from, to);
  if (typeof a === 'number') return ON_FLOATS[op](a, b as number);
  if (op !== 'stof' && op !== 'utof') return ON_INTEGERS[op](a, b as bigint, widthOf(from));
  const whole = op === 'stof' ? a : u(a, widthOf(from));
  return to === 'f32' ? nearestFloat(whole) : Number(whole);
}

function evaluate(op: string, from: Type, to: Type, operands: Scalar[]): Scalar {
  const result = exact(op, elementOf(from), elementOf(to), operands);
  if (typeof result !== 'number') return BigInt.asIntN(widthOf(to), BigInt(result));
  return elementOf(to) === 'f32' ? Math.fround(result) : result;
}

function evaluateVector(instruction: Instruction, [length, mask, ...rest]: Datum[]): Datum {
  const { op, type, args } = instruction;
  const at = (datum: Datum, lane: number): Scalar => (Array.isArray(datum) ? datum[lane] : datum);
  const lanes = Array.from({ length: Number(length) }, (_, lane) => lane);
  const active = lanes.filter((lane) => at(mask, lane) !== 0n);
  const apply = (operands: Scalar[]): Scalar =>
    evaluate(vectorOperation(instruction) ?? op, args[2].type, type, operands);
  const element = (lane: number): Scalar => apply(rest.map((datum) => at(datum, lane)));
  switch (op) {
    case 'viota':
      return lanes.map(BigInt);
    case 'vslide':
      return lanes.map((lane) => (lane === 0 ? at(rest[0], 0) : at(rest[1], lane - 1)));
    case 'vextract':
      return at(rest[0], Number(rest[1]));
    case 'vreduce':
      return active.reduce((total, lane) => apply([total, at(rest[1], lane)]), at(rest[0], 0));
    case 'vupdate':
      return (rest[0] as Scalar[]).map((old, lane) =>
        active.includes(lane) ? element(lane) : old,
      );
    default:
      return lanes.map(element);
  }
}

/** Runs `main`, which may not touch memory, and returns what it shows. */
export function interpret(module: Module): string {
  const functions = new Map(module.functions.map((fn) => [fn.name, fn]));
  let output = '';

  function run(fn: IrFunction, operands: Datum[]): Datum {
    const values = new Map<Value, Datum>(fn.parameters.map((name, k) => [name, operands[k]]));
    const read = (value: Value): Datum => {
      if (value.op !== 'constant') return values.get(value)!;
      return value.type.startsWith('f') ? value.value : BigInt(value.value);
    };
    for (let block: Block = fn.blocks[0]; ;) {
      for (const instruction of block.instructions.slice(phisOf(block).length)) {
        const args = instruction.args.map(read);
        if (instruction.op === 'return') return args[0];
        if (!isTerminator(instruction)) {
          values.set(instruction, execute(instruction, args));
          continue;
        }
        const choice =
          instruction.op === 'switch'
            ? instruction.cases.indexOf(Number(args[0])) + 1
            : Number(args[0] === 0n);
        const [from, to] = [block, instruction.targets[choice]];
        const arriving = phisOf(to).map((phi) => [phi, read(incoming(phi, from))] as const);
        for (const [phi, value] of arriving) values.set(phi, value);
        block = to;
      }
    }
  }

  function execute(instruction: Instruction, operands: Datum[]): Datum {
    const { op, type, args } = instruction;
    if (op === 'call' && args[0].op === 'symbol') {
      if (args[0].name !== 'show') return run(functions.get(args[0].name)!, operands.slice(1));
      output += `${u(operands[1] as bigint, 32)
        .toString(16)
        .padStart(8, '0')}\n`;
    }
    if (type === 'void') return 0n;
    if (isVectorInstruction(instruction)) return evaluateVector(instruction, operands);
    return op === 'copy' ? operands[0] : evaluate(op, args[0].type, type, operands as Scalar[]);
  }

  run(functions.get('main')!, []);
  return output;
}
