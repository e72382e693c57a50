/** What a pass is given, and how it reports. */

import type { IrFunction, Module, Origin } from '../src/ir/ir.ts';
import type { Machine } from '../src/machine/machine.ts';

export type Markers = 'auto' | 'none' | 'basic' | 'prefetch' | 'counted';
export type Inputs = 'auto' | 'copy' | 'split';

/** Under `program` the machine has no precise exceptions, and every instruction lies in a region. */
export type Scope = 'loops' | 'program';

export interface PassOptions {
  readonly machine: Machine;
  readonly optimize: boolean;
  readonly fastMath: boolean;
  readonly markers: Markers;
  readonly inputs: Inputs;
  readonly scope: Scope;
  /** Bounds the work that one restart can lose. */
  readonly maxRegionCycles?: number;
  /** The expected cycles between interrupts or context switches, which `auto` plans for. */
  readonly faultInterval?: number;
  /** Whether those are all interrupts, which unlike context switches leave the TLB as it is. */
  readonly keepsTlb?: boolean;
  /** The least code and spill bytes to allow each region, when the estimates proved too low. */
  readonly reserve?: { readonly codeBytes: number; readonly spillBytes: number };
  /** Names of passes to skip. */
  readonly disabled: ReadonlySet<string>;
  readonly added?: readonly AddedPass[];
}

/** A plugin's pass. It runs before the first run of `anchor` or after the last, even a skipped one. */
export interface AddedPass {
  readonly name: string;
  readonly summary: string;
  readonly side: 'before' | 'after';
  readonly anchor: string;
  run(module: Module, context: PassContext): void;
}

/** A decision or a refusal. `inspect` shows these; it analyses nothing itself. */
export interface Remark {
  readonly pass: string;
  /** `parallel` and `scalar` give the fate of one version of a loop. */
  readonly kind: 'parallel' | 'scalar' | 'note';
  readonly origin: Origin;
  /** The function being compiled, which differs from the origin's after inlining. */
  readonly within: string;
  readonly message: string;
  readonly variable?: string;
}

export type FunctionPass = (fn: IrFunction, context: PassContext) => void;

export interface PassContext {
  readonly module: Module;
  readonly options: PassOptions;
  remark(remark: Omit<Remark, 'pass'>): void;
}
