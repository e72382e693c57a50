/**
 * What a plugin's pass sees. These declarations ship in the package, so they name nothing of the
 * compiler's own: the IR appears only in the words of its text form, as `--emit ir` prints it.
 */

/** A constant, an address, a parameter or an instruction. One instruction is always one object. */
export interface IrValue {
  /** `constant`, `symbol`, `slot`, `parameter`, or an instruction such as `add` or `vector fmul`. */
  readonly op: string;
  /** `i32`, `i64`, `f32`, `f64`, a vector type such as `vf32`, `mask` or `void`. */
  readonly type: string;
  readonly operands: readonly IrValue[];
  /** The number of a constant; a bigint for `i64`. */
  readonly constant: number | bigint | undefined;
  /** The C variable that holds the value, or the one that a load or a store names. */
  readonly name: string | undefined;
  /** True for a symbol, a stack slot and a parameter that is a pointer. */
  readonly isPointer: boolean;
  /** Of a load or a store. For a vector, it is that of the first element. */
  readonly address: IrValue | undefined;
}

export interface IrRegion {
  /** Its `region.begin`. What comes before that is outside it, and is not repeated on a restart. */
  readonly begin: IrValue;
  readonly instructions: readonly IrValue[];
}

/** One function in SSA form. It and its values are valid only until `run` returns. */
export interface IrFunction {
  readonly name: string;
  /** Block by block, with definitions before their uses, apart from those of a `phi`. */
  instructions(): IrValue[];
  /** Empty before the `regions` pass, and without markers. */
  regions(): IrRegion[];
  constant(type: 'i32' | 'i64' | 'f32' | 'f64', value: number | bigint): IrValue;
  /** Adds a scalar operation or a `prefetch`. Only a conversion needs `type`. */
  insert(before: IrValue, op: string, operands: readonly IrValue[], type?: string): IrValue;
  /** Removes an instruction, and gives its users `value` in its place. */
  replace(instruction: IrValue, value: IrValue): void;
  /** Removes an instruction that nothing uses. */
  remove(instruction: IrValue): void;
  /** A note that `inspect` shows at the instruction's line. */
  remark(instruction: IrValue, message: string): void;
}

export interface PassSettings {
  /** The value of `--markers` in this build. `measure` makes one build for each scheme. */
  readonly markers: string;
  readonly fastMath: boolean;
  /** A parameter of the machine, such as `tlb.entries`; undefined if it lacks that part. */
  parameter(key: string): number | string | boolean | undefined;
}

/** Give either `before` or `after`, with a name that `rmark passes` lists. */
export interface Pass {
  readonly name: string;
  readonly summary?: string;
  /** Runs before that pass's first run. */
  readonly before?: string;
  /** Runs after that pass's last run. */
  readonly after?: string;
  /** Called for each function but those of the C library. */
  run(fn: IrFunction, settings: PassSettings): void;
}
