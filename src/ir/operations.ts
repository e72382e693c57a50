/**
 * The pure operations, one row each. Integers wrap, shifts use the count modulo the width (the
 * count is always `i32`), and floats round to nearest. Division by zero stops the machine.
 */

interface OperationInfo {
  readonly arity: 1 | 2 | 3;
  /** `same`: operands and result share a type. `compare`: the result is `i32` 0 or 1. */
  readonly shape: 'same' | 'shift' | 'compare' | 'convert' | 'select';
  /** The class of the operands. */
  readonly domain: 'integer' | 'float' | 'any';
  readonly commutative?: true;
  /** Must not run where the program would not have run it. */
  readonly traps?: true;
}

const integer = { arity: 2, shape: 'same', domain: 'integer' } as const;
const float = { arity: 2, shape: 'same', domain: 'float' } as const;
const shift = { ...integer, shape: 'shift' } as const;
const integerCompare = { ...integer, shape: 'compare' } as const;
const floatCompare = { ...float, shape: 'compare' } as const;
const fromInteger = { arity: 1, shape: 'convert', domain: 'integer' } as const;
const fromFloat = { arity: 1, shape: 'convert', domain: 'float' } as const;

const TABLE = {
  add: { ...integer, commutative: true },
  sub: integer,
  mul: { ...integer, commutative: true },
  sdiv: { ...integer, traps: true },
  udiv: { ...integer, traps: true },
  srem: { ...integer, traps: true },
  urem: { ...integer, traps: true },
  and: { ...integer, commutative: true },
  or: { ...integer, commutative: true },
  xor: { ...integer, commutative: true },
  shl: shift,
  ashr: shift,
  lshr: shift,
  smin: { ...integer, commutative: true },
  smax: { ...integer, commutative: true },
  umin: { ...integer, commutative: true },
  umax: { ...integer, commutative: true },
  abs: { ...integer, arity: 1 },

  // Extend the low bits of an i32 over the rest of it.
  sext8: { ...integer, arity: 1 },
  zext8: { ...integer, arity: 1 },
  sext16: { ...integer, arity: 1 },
  zext16: { ...integer, arity: 1 },

  fadd: { ...float, commutative: true },
  fsub: float,
  fmul: { ...float, commutative: true },
  fdiv: float,
  /** `b < a ? b : a` and `b > a ? b : a`: a NaN or an equal `b` leaves `a`. */
  fmin: float,
  fmax: float,
  fneg: { ...float, arity: 1 },
  fabs: { ...float, arity: 1 },
  fsqrt: { ...float, arity: 1 },

  eq: { ...integerCompare, commutative: true },
  ne: { ...integerCompare, commutative: true },
  slt: integerCompare,
  sle: integerCompare,
  ult: integerCompare,
  ule: integerCompare,
  // With a NaN operand only `fne` is true.
  feq: { ...floatCompare, commutative: true },
  fne: { ...floatCompare, commutative: true },
  flt: floatCompare,
  fle: floatCompare,

  // The instruction's type is the type converted to. Floats truncate towards zero.
  sext32: fromInteger,
  zext32: fromInteger,
  trunc: fromInteger,
  stof: fromInteger,
  utof: fromInteger,
  ftos: fromFloat,
  ftou: fromFloat,
  fconv: fromFloat,
  bitcast: { arity: 1, shape: 'convert', domain: 'any' },

  /** `args[0] != 0 ? args[1] : args[2]`. */
  select: { arity: 3, shape: 'select', domain: 'any' },
} as const satisfies Record<string, OperationInfo>;

export type Operation = keyof typeof TABLE;
export const OPERATIONS: Readonly<Record<Operation, OperationInfo>> = TABLE;

const NAMES: ReadonlySet<string> = new Set(Object.keys(TABLE));

export function isOperation(name: string): name is Operation {
  return NAMES.has(name);
}
