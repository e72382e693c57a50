/** The result of `measure`. docs/commands.md defines each figure. */

import type { Diagnostic } from '../diagnostics/errors.ts';
import type { Machine } from '../machine/machine.ts';
import type { Stats, Stop } from '../sim/simulate.ts';
import type { Timeline } from './timeline.ts';

export type Failure = Exclude<Stop, { kind: 'exit' }>;

export interface Figures {
  readonly cycles: number;
  /** 1 - baseline cycles / cycles. */
  readonly reduction: number;
  /**
   * These three add up to cycles - baseline cycles. The first is what the markers, or the hardware,
   * cost with no faults. The scalar row has no overhead to split.
   */
  readonly markerCycles: number;
  readonly handlerCycles: number;
  readonly reexecutionCycles: number;
}

export interface Row {
  readonly name: string;
  /** Absent if the machine stopped before the program did, or the row is `corrupted`. */
  readonly figures?: Figures;
  readonly stats: Stats;
  /**
   * How the row compares with the reference. `reordered`: it differs, but only under
   * `--fast-math`. `unfinished`: a livelock or a limit left nothing to compare. `corrupted`: an
   * imprecise fault changed the results. `impossible`: the mechanism cannot get past one of the faults.
   */
  readonly output: 'same' | 'reordered' | 'different' | 'unfinished' | 'corrupted' | 'impossible';
  readonly difference?: string;
  readonly failure?: Failure;
  /** The storage that the row's mechanism adds. Null without faults, and for the ideal machine. */
  readonly bufferBytes: number | null;
  /** The instructions in the row's whole program, over those in the baseline's. Null for `scalar`. */
  readonly codeGrowth: number | null;
  /** On a pipelined core, for a row with code of its own: that code's cycles as a baseline. */
  readonly ownBaselineCycles?: number;
  /** What the mechanism does, on a row that is about one. */
  readonly summary?: string;
  /** Only if it was asked for. */
  readonly timeline?: Timeline;
}

/** The other rows run with no TLB and no faults. */
export function isDisturbed({ name }: Row): boolean {
  return name !== 'scalar' && name !== 'baseline';
}

/** The time on the program clock, which stands still in handlers. */
export function programCycles({ stats }: { readonly stats: Stats }): number {
  return stats.cycles - stats.handlerCycles;
}

export interface BaselineQuality {
  /** Scalar cycles / baseline cycles; null when there is no scalar row. */
  readonly speedup: number | null;
  /** The busiest resource, and its busy cycles. */
  readonly boundResource: string;
  readonly boundCycles: number;
  /** Baseline cycles / bound cycles. */
  readonly boundRatio: number;
  /** Vector elements, as a fraction of those and scalar instructions together. */
  readonly vectorShare: number;
  /** The fraction of the operations that issued inside pipelined loops. */
  readonly pipelinedShare: number;
}

export interface Measurement {
  /** `main` when the whole program was measured. */
  readonly kernel: string;
  readonly machine: Machine;
  /** The row that the others are checked against. */
  readonly reference: 'scalar' | 'baseline';
  /** What that row printed. */
  readonly stdout: Uint8Array;
  readonly fastMath: boolean;
  readonly rows: readonly Row[];
  readonly baseline: BaselineQuality;
  readonly warnings: readonly Diagnostic[];
}
