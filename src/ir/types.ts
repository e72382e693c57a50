/** The types of the IR's values and of its accesses to memory. */

/** Pointers are `i32`. Narrower integers exist only in memory; registers hold them extended. */
export type ScalarType = 'i32' | 'i64' | 'f32' | 'f64';
type VectorType = 'vi32' | 'vf32' | 'vf64' | 'mask';
export type Type = ScalarType | VectorType | 'void';

/** What a load or store moves. The sign says how a load extends. */
export type MemoryType = 'i8' | 'u8' | 'i16' | 'u16' | ScalarType;

const SIZES = { i8: 1, u8: 1, i16: 2, u16: 2, i32: 4, f32: 4, i64: 8, f64: 8 } as const;

export function sizeOf(type: MemoryType): number {
  return SIZES[type];
}

/** The type of the register that a load of `type` fills. */
export function registerType(type: MemoryType): ScalarType {
  return sizeOf(type) < 4 ? 'i32' : (type as ScalarType);
}

export function isVectorType(type: Type): type is VectorType {
  return type === 'vi32' || type === 'vf32' || type === 'vf64' || type === 'mask';
}

export function isFloatType(type: Type): boolean {
  return type === 'f32' || type === 'f64' || type === 'vf32' || type === 'vf64';
}

export function vectorOf(type: Type): VectorType | undefined {
  return type === 'i32' || type === 'f32' || type === 'f64' ? `v${type}` : undefined;
}

/** The type of one element; a scalar type is its own. */
export function elementOf(type: Type): Type {
  if (type === 'mask') return 'i32';
  return isVectorType(type) ? (type.slice(1) as ScalarType) : type;
}
