/** C's types on an ILP32 machine where `char` is signed and `long double` is `double`. */

import type { Variable } from './tree.ts';

export interface Qualifiers {
  readonly const?: boolean;
  readonly volatile?: boolean;
  readonly restrict?: boolean;
  /** An alignment that a typedef asked for. */
  readonly align?: number;
  /** The typedef that the source used, for messages. */
  readonly alias?: string;
}

export interface IntegerType extends Qualifiers {
  readonly kind: 'integer';
  readonly name: string;
  readonly size: 1 | 2 | 4 | 8;
  readonly signed: boolean;
  readonly rank: number;
  /** The width of a bit-field. */
  readonly bits?: number;
}

interface FloatType extends Qualifiers {
  readonly kind: 'float';
  readonly name: string;
  readonly size: 4 | 8;
  readonly rank: number;
}

export interface PointerType extends Qualifiers {
  readonly kind: 'pointer';
  readonly target: CType;
}

export interface ArrayType extends Qualifiers {
  readonly kind: 'array';
  readonly element: CType;
  /** A variable length is held in a hidden variable; `*` is one that a prototype leaves open. */
  readonly length?: number | Variable | '*';
}

export interface FunctionType extends Qualifiers {
  readonly kind: 'function';
  readonly result: CType;
  /** Absent without a prototype. */
  readonly parameters?: readonly CType[];
  readonly variadic: boolean;
  /** Its `typeDepth`. */
  readonly depth?: number;
}

export interface Member {
  readonly name?: string;
  readonly type: CType;
  /** From the start of the record, in bits. */
  readonly bitOffset: number;
}

export interface Layout {
  readonly size: number;
  readonly align: number;
  /** Unnamed bit-fields are left out; a member with no name is an anonymous struct or union. */
  readonly members: readonly Member[];
  /** For each name, the member that has it or the anonymous one that holds it. */
  readonly index: ReadonlyMap<string, number>;
  readonly depth: number;
}

/** One struct or union, which all its qualified versions share. */
export interface RecordDefinition {
  readonly keyword: string;
  readonly tag?: string;
  layout?: Layout;
}

export interface RecordType extends Qualifiers {
  readonly kind: 'record';
  readonly definition: RecordDefinition;
}

export type ArithmeticType = IntegerType | FloatType;
export type CType =
  | (Qualifiers & { readonly kind: 'void' })
  | ArithmeticType
  | PointerType
  | ArrayType
  | FunctionType
  | RecordType;

function integer(name: string, size: IntegerType['size'], rank: number): IntegerType {
  return { kind: 'integer', name, size, rank, signed: !/unsigned|_Bool/.test(name) };
}

export const VOID: CType = { kind: 'void' };
export const BOOL = integer('_Bool', 1, 0);
export const CHAR = integer('char', 1, 1);
export const SIGNED_CHAR = integer('signed char', 1, 1);
export const UNSIGNED_CHAR = integer('unsigned char', 1, 1);
export const SHORT = integer('short', 2, 2);
export const UNSIGNED_SHORT = integer('unsigned short', 2, 2);
export const INT = integer('int', 4, 3);
export const UNSIGNED = integer('unsigned int', 4, 3);
export const LONG = integer('long', 4, 4);
export const UNSIGNED_LONG = integer('unsigned long', 4, 4);
export const LONG_LONG = integer('long long', 8, 5);
export const UNSIGNED_LONG_LONG = integer('unsigned long long', 8, 5);
export const FLOAT: FloatType = { kind: 'float', name: 'float', size: 4, rank: 6 };
export const DOUBLE: FloatType = { kind: 'float', name: 'double', size: 8, rank: 7 };
export const LONG_DOUBLE: FloatType = { kind: 'float', name: 'long double', size: 8, rank: 8 };

export function pointerTo(target: CType): PointerType {
  return { kind: 'pointer', target };
}

export function isArithmetic(type: CType): type is ArithmeticType {
  return type.kind === 'integer' || type.kind === 'float';
}

export function isScalar(type: CType): type is ArithmeticType | PointerType {
  return isArithmetic(type) || type.kind === 'pointer';
}

export function isSigned(type: CType): boolean {
  return type.kind === 'integer' && type.signed;
}

export function isBool(type: CType): boolean {
  return type.kind === 'integer' && type.rank === BOOL.rank;
}

export function bitFieldWidth(type: CType): number | undefined {
  return type.kind === 'integer' ? type.bits : undefined;
}

/** Adds qualifiers; those of an array belong to its elements. */
export function qualify(type: CType, added: Qualifiers): CType {
  if (!added.const && !added.volatile && !added.restrict) return type;
  if (type.kind === 'array') return { ...type, element: qualify(type.element, added) };
  return {
    ...type,
    const: type.const || added.const,
    volatile: type.volatile || added.volatile,
    restrict: type.restrict || added.restrict,
  };
}

export function unqualified<T extends CType>(type: T): T {
  if (!type.const && !type.volatile && !type.restrict) return type;
  return { ...type, const: false, volatile: false, restrict: false };
}

export function innermostElement(type: CType): CType {
  return type.kind === 'array' ? innermostElement(type.element) : type;
}

export function isComplete(type: CType): boolean {
  if (type.kind === 'array') return type.length !== undefined;
  if (type.kind === 'record') return type.definition.layout !== undefined;
  return isScalar(type);
}

export function hasVariableSize(type: CType): boolean {
  if (type.kind !== 'array') return false;
  return typeof (type.length ?? 0) !== 'number' || hasVariableSize(type.element);
}

export function isVariablyModified(type: CType): boolean {
  if (type.kind === 'pointer') return isVariablyModified(type.target);
  return type.kind === 'array' && (hasVariableSize(type) || isVariablyModified(type.element));
}

/** A bound on the recursion that a walk over the type needs. */
export function typeDepth(type: CType): number {
  switch (type.kind) {
    case 'pointer':
      return 1 + (type.target.kind === 'record' ? 0 : typeDepth(type.target));
    case 'array':
      return 1 + typeDepth(type.element);
    case 'function':
      return type.depth ?? 1;
    case 'record':
      return type.definition.layout?.depth ?? 0;
    default:
      return 0;
  }
}

/** For a type of fixed size. As in GNU C, `void` and functions take one byte. */
export function sizeOf(type: CType): number {
  if (isArithmetic(type)) return type.size;
  if (type.kind === 'record') return type.definition.layout?.size ?? 0;
  if (type.kind !== 'array') return type.kind === 'pointer' ? 4 : 1;
  return typeof type.length === 'number' ? type.length * sizeOf(type.element) : 0;
}

/** The bits that an object takes: a bit-field's width, or else all of its size. */
export function bitsOf(type: CType): number {
  return bitFieldWidth(type) ?? 8 * sizeOf(type);
}

export function alignOf(type: CType): number {
  if (type.align) return type.align;
  if (type.kind === 'array') return alignOf(type.element);
  return type.kind === 'record' ? (type.definition.layout?.align ?? 1) : sizeOf(type);
}

/** As in gcc, a whole array or struct starts on a word, which programs that cast rely on. */
export function storageAlignOf(type: CType): number {
  return isScalar(type) ? alignOf(type) : Math.max(4, alignOf(type));
}

export function alignUp(value: number, alignment: number): number {
  return Math.ceil(value / alignment) * alignment;
}

/** The integer promotions. */
export function promoted<T extends CType>(type: T): T | IntegerType {
  if (type.kind !== 'integer') return unqualified(type);
  const { bits, rank, signed } = type;
  if (rank < INT.rank || (bits ?? 32) < 32) return INT;
  if (bits === undefined) return unqualified(type);
  if (bits === 32) return signed ? INT : UNSIGNED;
  return signed ? LONG_LONG : UNSIGNED_LONG_LONG;
}

/** What an argument becomes where no prototype gives its type. */
export function promotedArgument(type: CType): CType {
  return type.kind === 'float' && type.size === 4 ? DOUBLE : promoted(type);
}

/** The usual arithmetic conversions. */
export function commonType(left: ArithmeticType, right: ArithmeticType): ArithmeticType {
  const [a, b] = [promoted(left), promoted(right)];
  const [high, low] = a.rank >= b.rank ? [a, b] : [b, a];
  if (high.kind === 'float' || low.kind === 'float') return high;
  if (!high.signed || low.signed || high.size > low.size) return high;
  return [UNSIGNED, UNSIGNED_LONG, UNSIGNED_LONG_LONG][high.rank - INT.rank];
}

/**
 * gcc computes with a bit-field of 33 to 63 bits in the field's own width. This gives that type, if
 * the usual conversions choose it.
 */
export function wideFieldType(left: CType, right: CType = left): IntegerType | undefined {
  if (left.kind !== 'integer' || right.kind !== 'integer') return undefined;
  const [a, b] = [bitsOf(left), bitsOf(right)];
  if (Math.max(a, b) <= 32 || Math.max(a, b) === 64) return undefined;
  return unqualified(a > b || (a === b && !left.signed) ? left : right);
}

/** Qualifiers count below the top level only. */
export function compatible(a: CType, b: CType): boolean {
  if (a === b) return true;
  if (isArithmetic(a) && isArithmetic(b)) return a.name === b.name;
  if (a.kind === 'record' && b.kind === 'record') return a.definition === b.definition;
  if (a.kind === 'pointer' && b.kind === 'pointer') return equallyQualified(a.target, b.target);
  if (a.kind === 'array' && b.kind === 'array') {
    const fixed = typeof a.length === 'number' && typeof b.length === 'number';
    return (!fixed || a.length === b.length) && compatible(a.element, b.element);
  }
  if (a.kind === 'function' && b.kind === 'function') {
    if (!compatible(a.result, b.result)) return false;
    const [first, second] = [a.parameters, b.parameters];
    if (!first || !second) return true;
    const sameShape = a.variadic === b.variadic && first.length === second.length;
    return sameShape && first.every((type, k) => compatible(type, second[k]));
  }
  return a.kind === 'void' && b.kind === 'void';
}

export function equallyQualified(a: CType, b: CType): boolean {
  const [x, y] = [innermostElement(a), innermostElement(b)];
  return !x.const === !y.const && !x.volatile === !y.volatile && compatible(a, b);
}

/** The type as C writes it, around the declarator `inner`. */
export function spellType(type: CType, inner = ''): string {
  const qualifiers = (['const', 'volatile', 'restrict'] as const).filter((word) => type[word]);
  const named = (name: string): string => [...qualifiers, name, inner].join(' ').trimEnd();
  if (type.alias) return named(type.alias);
  const wrapped = inner.startsWith('*') ? `(${inner})` : inner;
  switch (type.kind) {
    case 'pointer':
      return spellType(type.target, `*${[...qualifiers, inner].join(' ').trimEnd()}`);
    case 'array': {
      const length = typeof type.length === 'object' ? '*' : (type.length ?? '');
      return spellType(type.element, `${wrapped}[${length}]`);
    }
    case 'function': {
      const list = type.parameters?.map((parameter) => spellType(parameter));
      if (type.variadic) list?.push('...');
      return spellType(type.result, `${wrapped}(${list ? list.join(', ') || 'void' : ''})`);
    }
    case 'record':
      return named(`${type.definition.keyword} ${type.definition.tag ?? '<unnamed>'}`);
    default:
      return named(type.kind === 'void' ? 'void' : type.name);
  }
}

export function quoteType(type: CType): string {
  return `'${spellType(type)}'`;
}
