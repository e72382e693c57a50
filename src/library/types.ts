/**
 * The library's options and results. Everything here is a promise to users, so it is written out
 * and takes nothing from the compiler's own types. Later releases may add keys, and values of the
 * keys that are typed as `string`.
 */

import type { Pass } from '../compiler/plugins/pass-types.ts';
import type { Mechanism } from '../sim/mechanism.ts';

/** The path of a file, or its text. The name's ending tells C (`.c`), assembly (`.s`) and IR apart. */
export type Source = string | { readonly name: string; readonly text: string };

/** The default export of a file for `--plugin`. */
export interface Plugin {
  readonly schema: 1;
  readonly passes?: readonly Pass[];
  readonly mechanisms?: readonly Mechanism[];
}

/** What a program runs under. Each option means what the command's option of that name does. */
export interface RunOptions {
  /** As for `--fault`: `['every:20000', 'page:0.5']`. */
  readonly faults?: readonly string[];
  readonly exceptions?: string;
  readonly seed?: number;
  readonly maxCycles?: number;
  readonly repeat?: number;
  readonly stdin?: string | Uint8Array;
  /** The program's own arguments, without its name. */
  readonly argv?: readonly string[];
}

export interface AssembleOptions extends RunOptions {
  /** The name of a preset, or the path of a machine file. */
  readonly target?: string;
  /** Parameters of the machine, as `rmark targets` lists them: `{ 'tlb.entries': 16 }`. */
  readonly set?: Readonly<Record<string, number | string | boolean>>;
  /** Only the time inside this function counts. */
  readonly kernel?: string;
  readonly plugins?: readonly Plugin[];
}

export interface CompileOptions extends AssembleOptions {
  /** For C with no `main`, as for `--arg`: `{ n: 3, x: [1, 2, 3], y: 'zeros:3' }`. */
  readonly arguments?: Readonly<Record<string, number | string | readonly number[]>>;
  /** `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  readonly includeDirectories?: readonly string[];
  /** False is `-O0`. */
  readonly optimize?: boolean;
  readonly fastMath?: boolean;
  readonly markers?: 'auto' | 'none' | 'basic' | 'prefetch' | 'counted';
  readonly inputs?: 'auto' | 'copy' | 'split';
  readonly scope?: 'loops' | 'program';
  readonly maxRegionCycles?: number;
  readonly disabledPasses?: readonly string[];
}

export interface MeasureOptions extends CompileOptions {
  /** The rows to run, beside `scalar`, `baseline` and `precise`. By default, all. */
  readonly schemes?: readonly string[];
}

export interface VerifyOptions extends Omit<RunOptions, 'repeat'> {
  /** The most faults to inject. */
  readonly budget?: number;
}

/** Lines and columns count from 1. All three are null for a message that has no place. */
export interface Message {
  readonly message: string;
  readonly file: string | null;
  readonly line: number | null;
  readonly column: number | null;
}

/** Made by `compile` or `assemble`. It remembers its options, which are the defaults of its runs. */
export interface Program {
  /** What the compiler wrote; empty if every source is assembly. */
  readonly assembly: string;
  readonly warnings: readonly Message[];
  /** The passes' decisions, and their reasons. */
  readonly remarks: readonly (Message & { readonly pass: string })[];
}

/** Why the machine stopped before the program did. */
export interface Stop extends Message {
  /** Such as `livelock`, `bad access`, `trap` or `limit`. */
  readonly kind: string;
}

/** Under `kernel`, of the time inside it. */
export interface Counts {
  /** Executed instructions, repeats included. */
  readonly instructions: number;
  readonly reexecutedInstructions: number;
  readonly restarts: number;
  readonly faults: { readonly tlb: number; readonly page: number; readonly interrupt: number };
}

export interface Run extends Counts {
  /** The program's exit status; null if the machine stopped. */
  readonly status: number | null;
  readonly stop: Stop | null;
  /** Read as UTF-8. */
  readonly stdout: string;
  readonly stderr: string;
  readonly cycles: number;
  readonly handlerCycles: number;
}

/** The figures are null for a row that did not finish. */
export interface MeasuredRow extends Counts {
  readonly name: string;
  readonly cycles: number | null;
  /** 1 - baseline cycles / cycles. */
  readonly reduction: number | null;
  readonly markerCycles: number | null;
  readonly handlerCycles: number | null;
  readonly reexecutionCycles: number | null;
  /** The storage that the scheme adds to the machine; null for the ideal one and the references. */
  readonly bufferBytes: number | null;
  /** Check this before using the figures: a row with wrong results may have some too. */
  readonly outputMatches: boolean;
  /** The first difference from the reference, in words. */
  readonly difference: string | null;
  readonly stop: Stop | null;
}

export interface Measurement {
  readonly kernel: string;
  readonly rows: readonly MeasuredRow[];
  /** How good the baseline is. A slow one flatters every reduction. */
  readonly baseline: {
    /** Over scalar code; null for assembly. */
    readonly speedup: number | null;
    /** Its cycles, over the busy cycles of the busiest resource. */
    readonly boundRatio: number;
  };
  /** What to know before trusting the figures. */
  readonly warnings: readonly Message[];
}

export interface Verification {
  readonly ok: boolean;
  /** How many faults were injected. */
  readonly faultPoints: number;
  /** Whether the budget left some fault points out. */
  readonly sampled: boolean;
  /** `check` is `static`, `dynamic` or `injection`. */
  readonly violations: readonly (Message & { readonly check: string })[];
  /** Why less was checked than might be expected. */
  readonly remarks: readonly string[];
}
