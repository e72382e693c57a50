/** Describes a defined function in C's terms, for callers that build its arguments. */

import type { SourcePosition } from '../diagnostics/source.ts';
import type { MemoryType } from '../ir/types.ts';
import type { CheckedFunction } from './check/tree.ts';
import * as C from './check/types.ts';
import { memoryType } from './lower/scalars.ts';
import { positionOf } from './reporter.ts';

export interface NumberType {
  /** The standard name, with typedefs and qualifiers removed: `unsigned char`, `double`. */
  readonly name: string;
  readonly size: number;
  readonly float: boolean;
  readonly signed: boolean;
  readonly memory: MemoryType;
}

/** `spelling` is the type as the source has it, typedefs included. */
export type ValueDescription = { readonly spelling: string } & (
  | { readonly kind: 'arithmetic'; readonly number: NumberType }
  /**
   * Describes the innermost element: for `const float (*)[8]`, a `float`. `element` is absent for
   * a struct and for `void`, whose `elementSize` is 1.
   */
  | {
      readonly kind: 'pointer';
      readonly element?: NumberType;
      readonly elementSize: number;
      readonly constant: boolean;
    }
  /** `void`, a struct by value, or a pointer to a pointer, a function or an incomplete struct. */
  | { readonly kind: 'void' | 'other' }
);

export interface Signature {
  readonly name: string;
  readonly static: boolean;
  readonly variadic: boolean;
  readonly position: SourcePosition;
  readonly result: ValueDescription;
  readonly parameters: readonly (ValueDescription & { readonly name: string })[];
}

function describeNumber(type: C.ArithmeticType): NumberType {
  const float = type.kind === 'float';
  const { name, size } = type;
  return { name, size, float, signed: float || type.signed, memory: memoryType(type) };
}

function describe(type: C.CType): ValueDescription {
  const spelling = C.spellType(type);
  if (C.isArithmetic(type)) return { kind: 'arithmetic', spelling, number: describeNumber(type) };
  if (type.kind !== 'pointer') return { kind: type.kind === 'void' ? 'void' : 'other', spelling };
  const inner = C.innermostElement(type.target);
  if (inner.kind === 'pointer' || (inner.kind !== 'void' && !C.isComplete(inner))) {
    return { kind: 'other', spelling };
  }
  return {
    kind: 'pointer',
    spelling,
    element: C.isArithmetic(inner) ? describeNumber(inner) : undefined,
    elementSize: C.sizeOf(inner),
    constant: Boolean(inner.const),
  };
}

export function signatureOf({ variable, type, parameters }: CheckedFunction): Signature {
  return {
    name: variable.name,
    static: !variable.exported,
    variadic: type.variadic,
    position: positionOf(variable.at),
    result: describe(type.result),
    parameters: parameters.map(({ variable: { name, type } }) => ({ name, ...describe(type) })),
  };
}
