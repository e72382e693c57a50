/**
 * The system calls that C can reach, as `__builtin_host_NAME(...)`.
 *
 * The number goes in $v0, integer arguments in $a0-$a3 and floating ones in $f12 and $f14. The
 * result comes back in $v0 or $f0, and no other register changes. Numbers below 100 are SPIM's.
 */
export interface HostCall {
  readonly number: number;
  readonly parameters: readonly ('i32' | 'f32' | 'f64')[];
  readonly result: 'i32' | 'f32' | 'f64' | 'void';
  /** The result depends on the arguments alone, and the call has no other effect. */
  readonly pure?: true;
}

// A function's number is its place in its list, so new ones go at the end.
// prettier-ignore
export const UNARY_MATH = [
  'sin', 'cos', 'tan', 'asin', 'acos', 'atan', 'sinh', 'cosh', 'tanh', 'asinh', 'acosh', 'atanh',
  'exp', 'exp2', 'expm1', 'log', 'log2', 'log10', 'log1p', 'cbrt', 'floor', 'ceil', 'trunc',
  'round', 'rint', 'logb', 'erf', 'erfc', 'tgamma', 'lgamma',
] as const;
export const BINARY_MATH = ['pow', 'atan2', 'fmod', 'remainder', 'hypot', 'nextafter'] as const;

function mathCalls(
  names: readonly string[],
  first: number,
  arity: number,
): Record<string, HostCall> {
  const parameters = Array<'f64'>(arity).fill('f64');
  return Object.fromEntries(
    names.map((name, i) => [name, { number: first + i, parameters, result: 'f64', pure: true }]),
  );
}

const CALLS: Record<string, HostCall> = {
  sbrk: { number: 9, parameters: ['i32'], result: 'i32' },
  putchar: { number: 11, parameters: ['i32'], result: 'void' },
  /** (descriptor, buffer, bytes) */
  read: { number: 14, parameters: ['i32', 'i32', 'i32'], result: 'i32' },
  write: { number: 15, parameters: ['i32', 'i32', 'i32'], result: 'i32' },
  exit: { number: 17, parameters: ['i32'], result: 'void' },

  /** (descriptor, format, va_list) */
  printf: { number: 100, parameters: ['i32', 'i32', 'i32'], result: 'i32' },
  /** (buffer, size, format, va_list) */
  snprintf: { number: 101, parameters: ['i32', 'i32', 'i32', 'i32'], result: 'i32' },
  /** (format, va_list) */
  scanf: { number: 102, parameters: ['i32', 'i32'], result: 'i32' },
  /** (text, format, va_list) */
  sscanf: { number: 103, parameters: ['i32', 'i32', 'i32'], result: 'i32' },
  /** (text, where to store the end or null, address of errno) */
  strtod: { number: 104, parameters: ['i32', 'i32', 'i32'], result: 'f64' },
  strtof: { number: 105, parameters: ['i32', 'i32', 'i32'], result: 'f32' },
  getchar: { number: 106, parameters: [], result: 'i32' },
  ungetchar: { number: 107, parameters: ['i32'], result: 'i32' },
  /** Whether a read has met the end of the input. */
  feof: { number: 108, parameters: [], result: 'i32' },
  /** Stores the simulated time at its argument: seconds, then nanoseconds. */
  clock: { number: 109, parameters: ['i32'], result: 'void' },
  /** Like sbrk, but gives -1 when memory runs out, so that malloc can return null. */
  try_sbrk: { number: 110, parameters: ['i32'], result: 'i32' },

  ldexp: { number: 120, parameters: ['f64', 'i32'], result: 'f64', pure: true },
  /** The argument is the address of the three doubles. */
  fma: { number: 121, parameters: ['i32'], result: 'f64' },
  fmaf: { number: 122, parameters: ['i32'], result: 'f32' },
  ...mathCalls(BINARY_MATH, 130, 2),
  ...mathCalls(UNARY_MATH, 150, 1),
};

/** Has no prototype, so that it can be indexed by a name from a user's program. */
export const HOST_CALLS: Readonly<Record<string, HostCall>> = Object.assign(
  Object.create(null),
  CALLS,
);
