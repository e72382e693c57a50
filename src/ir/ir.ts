/**
 * The IR: typed SSA. An instruction is the value that it computes, and every operand is in
 * `args`, so one loop visits them all. A block holds its phis first and one terminator last.
 */

import type { SourcePosition } from '../diagnostics/source.ts';
import type { Operation } from './operations.ts';
import type { Region } from './region.ts';
import type { MemoryType, ScalarType, Type } from './types.ts';

/** Where an instruction came from. `function` is the C function, which inlining leaves alone. */
export interface Origin extends SourcePosition {
  readonly function: string;
}

export type Value = Constant | SymbolAddress | Slot | Parameter | Instruction;

/** Compared by value, not identity. An `i32` is signed; an `i64` is a signed bigint. */
export interface Constant {
  readonly op: 'constant';
  readonly type: ScalarType | 'mask';
  readonly value: number | bigint;
}

/** The address of a global or a function. Compared by name. */
export interface SymbolAddress {
  readonly op: 'symbol';
  readonly type: 'i32';
  readonly name: string;
}

/** The address of an object in the function's stack frame. */
export interface Slot {
  readonly op: 'slot';
  readonly type: 'i32';
  readonly id: number;
  readonly name: string;
  readonly size: number;
  readonly align: number;
}

export interface Parameter {
  readonly op: 'parameter';
  readonly type: ScalarType;
  readonly id: number;
  readonly name: string;
  readonly pointer: boolean;
  readonly restrict: boolean;
}

/**
 * Two accesses that name the same scope and different groups never touch the same byte within one
 * execution of that scope, unless both are loads. `restrict` and run-time overlap checks give these.
 */
export interface Disjoint {
  readonly scope: number;
  readonly group: number;
}

/** Addresses are aligned to the size of `type`. */
export interface Access {
  readonly type: MemoryType;
  readonly volatile: boolean;
  /** The array, pointer or variable that the source names, for remarks. */
  readonly name: string;
  readonly disjoint: readonly Disjoint[];
  /** A store that overwrites its region's input, and so must issue together with `counter.next`. */
  readonly commits?: boolean;
  /** A load whose data its region replaces, and protects for a restart. */
  readonly overwritten?: boolean;
  readonly order?: AccessOrder;
}

/**
 * All the dependences between the accesses of a pipelined loop that have one of these. The access
 * numbered `id` in `precedes` may touch what this one did, `distance` or more iterations later.
 */
interface AccessOrder {
  readonly id: number;
  readonly precedes: readonly { readonly id: number; readonly distance: number }[];
}

interface Common {
  /** Unique in the function. */
  readonly id: number;
  readonly type: Type;
  args: Value[];
  block: Block;
  origin: Origin;
  /** The C variable that holds this value, for remarks and comments. */
  name?: string;
}

export type Arithmetic = Common & { op: Operation };
/** `args[k]` arrives from `from[k]`; each predecessor appears once. */
export type Phi = Common & { op: 'phi'; from: Block[] };
/** `[address]` */
export type Load = Common & { op: 'load'; access: Access };
/** `[address, value]` */
export type Store = Common & { op: 'store'; access: Access };
/**
 * `[address, condition]` and `[address, value, condition]`: an access that happens only if the
 * condition is not 0. A skipped load has no defined result. Only pipelined loops have them.
 */
export type Predicated = Common & { op: 'load.if' | 'store.if'; access: Access };
/** `[callee, ...arguments]`. Structs and variable arguments are passed as pointers to copies. */
export type Call = Common & { op: 'call' };
/** A service of the simulator, named in `src/machine/host-calls.ts`. */
export type HostCall = Common & { op: 'hostcall'; readonly service: string };
/** `[value]`. Optimisations neither see through a copy nor move it; only an unused one goes. */
type Copy = Common & { op: 'copy' };
/** Starts an execution of a `Disjoint` scope. Emits no code. */
export type Scope = Common & { op: 'scope'; readonly scope: number };

/**
 * Vector instructions start with `[length, mask]`; the mask is `ALL_LANES` or a `mask` value.
 * Elements past the length or masked off are not accessed, cannot trap, and have no defined result.
 */
export type VectorInstruction =
  /**
   * `[length, mask, ...operands]`: `operation` on each element. A scalar operand stands for every
   * element. Comparisons give a `mask`, which `and`, `or` and `xor` combine and `select` consumes;
   * those four are never masked. `splat` spreads a scalar.
   */
  | (Common & { op: 'vector'; operation: Operation | 'splat' })
  /** `[length, mask, accumulator, operand]`: as `vector`, but other elements keep their value. */
  | (Common & { op: 'vupdate'; operation: Operation })
  /** `[length, mask, start, vector]`: folds the elements into the scalar `start`. */
  | (Common & { op: 'vreduce'; operation: Operation; readonly ordered: boolean })
  /** `[length, mask]`: 0, 1, 2, ... */
  | (Common & { op: 'viota' })
  /** `[length, mask, first, vector]`: the scalar `first`, then the vector moved up one element. */
  | (Common & { op: 'vslide' })
  /** `[length, mask, vector, index]`: one element, as a scalar. Length and mask are ignored. */
  | (Common & { op: 'vextract' })
  | VectorLoad
  | VectorStore;
/** `[length, mask, base, stride]`. The stride is in bytes; a vector there holds byte offsets. */
export type VectorLoad = Common & { op: 'vload'; access: Access };
/** `[length, mask, base, stride, vector]`. Where addresses repeat, the last element wins. */
export type VectorStore = Common & { op: 'vstore'; access: Access };

/**
 * `[index, end, step]`: the length of this strip, `umin(end - index, step)`. It marks the header of
 * parallel loop number `loop`, whose `index` advances by `step` while it is below `end`.
 */
export type Strip = Common & { op: 'strip'; readonly loop: number };
/** `[condition]`: its operand. Chooses parallel loop `loop` over that loop's scalar version. */
type Guard = Common & { op: 'guard'; readonly loop: number };

/** `[offsets, low, bytes]`: the vector `offsets`, whose elements lie in `low` to `low + bytes`. */
export type Within = Common & { op: 'within' };

export type Marker =
  /** Waits for earlier work, ends any open region, and starts `region`. Restarts resume after it. */
  | (Common & { op: 'region.begin'; region: Region })
  /** Waits for the region's work, and returns to precise execution. */
  | (Common & { op: 'region.end' })
  /** Under `--scope program`, makes the block's next store, or else its end, a boundary. */
  | (Common & { op: 'region.cut' })
  /** Sets the loop counter to 0. */
  | (Common & { op: 'counter.reset' })
  /** The loop counter: the iterations whose work has all landed. */
  | (Common & { op: 'counter.read' })
  /** Adds 1 to the loop counter once all earlier work has landed. */
  | (Common & { op: 'counter.commit' })
  /** `[count]`: on a VLIW machine, where the loop counter holds the iterations that are left. */
  | (Common & { op: 'counter.set' })
  /** Takes 1 from that counter, and gives whether any is left. Its loop is the one to pipeline. */
  | (Common & { op: 'counter.next' })
  /** `[address]`: maps the page. Never faults on a bad address. */
  | (Common & { op: 'prefetch' });

export type Terminator = Common & { targets: Block[] } & (
    | { op: 'jump' }
    /** `[condition]`: to `targets[0]` when it is not 0. The two targets differ. */
    | { op: 'branch' }
    /** `[value]`, an `i32`: `cases[k]` goes to `targets[k + 1]`, the rest to `targets[0]`. */
    | { op: 'switch'; cases: readonly number[] }
    | { op: 'return' }
    /** Stops the machine. */
    | { op: 'unreachable' }
  );

export type MemoryInstruction = Load | Store | Predicated | VectorLoad | VectorStore;

export type Instruction =
  | Arithmetic
  | Phi
  | Load
  | Store
  | Predicated
  | Call
  | HostCall
  | Copy
  | Scope
  | VectorInstruction
  | Strip
  | Guard
  | Within
  | Marker
  | Terminator;

export interface Block {
  readonly id: number;
  /** A word for labels, such as `loop` or `fixup`. */
  name: string;
  instructions: Instruction[];
}

/** The terminator that closes a loop (its back edge) has the origin of the loop's keyword. */
export interface IrFunction {
  name: string;
  readonly origin: Origin;
  readonly parameters: Parameter[];
  readonly returnType: ScalarType | 'void';
  slots: Slot[];
  /** The entry comes first and has no predecessors. */
  blocks: Block[];
  exported: boolean;
  /** True for code of the bundled C library. */
  readonly library: boolean;
  inline: 'auto' | 'always' | 'never';
  /** The next free number for values, blocks, scopes and parallel loops. */
  nextId: number;
}

export interface Relocation {
  readonly offset: number;
  readonly symbol: string;
  readonly addend: number;
}

export interface Global {
  name: string;
  readonly size: number;
  readonly align: number;
  /** The first bytes; the rest are zero. */
  readonly bytes: Uint8Array;
  /** Words that hold an address. */
  readonly relocations: Relocation[];
  readonly constant: boolean;
  exported: boolean;
}

export interface Module {
  functions: IrFunction[];
  globals: Global[];
}
