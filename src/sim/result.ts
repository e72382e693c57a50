/** What a run gives back, and what it reports on the way. */
import type { Program } from '../asm/program.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import { formatAddress } from '../machine/instructions/table.ts';
import type { SlotKind, VectorPipe } from '../machine/machine.ts';
import type { Damage, FaultEvent } from './faults/events.ts';
import type { FaultLog } from './faults/log.ts';

export type ProgramInstruction = Program['instructions'][number];

/** The name of a mechanism, such as `restart`, `precise` or `imprecise`. */
export type ExceptionScheme = string;

type FailureKind = 'livelock' | 'deadlock' | 'bad access' | 'limit' | 'trap' | 'masked fault';

export type Stop =
  | { readonly kind: 'exit'; readonly status: number }
  /** The position is the line of C if there is one, else the line of assembly. */
  | { readonly kind: FailureKind; readonly message: string; readonly position?: SourcePosition };

/** Thrown inside the simulator to end the run. With no position, the current instruction's is used. */
export class MachineStop extends Error {
  constructor(
    readonly kind: FailureKind,
    message: string,
    readonly position?: SourcePosition,
  ) {
    super(message);
  }
}

/** The stop for a jump to itself, or to where there is no instruction. */
export function badJump(address: number, toItself: boolean): MachineStop {
  if (toItself) return new MachineStop('limit', 'endless loop: this instruction jumps to itself');
  return new MachineStop(
    'bad access',
    address === 0
      ? 'null pointer: jump to address 0'
      : `jump to ${formatAddress(address)}, where there is no instruction`,
  );
}

export function cycleLimit(maxCycles: number): MachineStop {
  return new MachineStop(
    'limit',
    `still running after ${maxCycles} cycles; if this is no endless loop, raise --max-cycles`,
  );
}

export interface RegionStats {
  /** Of the `restart_on`. */
  readonly address: number;
  /** From `.region`. */
  readonly id?: number;
  readonly position: SourcePosition;
  readonly entries: number;
  readonly restarts: number;
  /** Handlers and re-execution included. */
  readonly cycles: number;
  /** Two parts of those: the time in handlers, and the work that restarts discarded. */
  readonly handlerCycles: number;
  readonly lostCycles: number;
}

/** The finished regions, by their instructions or bundles. Work that a restart undid is left out. */
export interface RegionLengths {
  readonly count: number;
  readonly instructions: number;
  /** In powers of two, up to the longest. Both ends are inclusive. */
  readonly histogram: readonly {
    readonly from: number;
    readonly to: number;
    readonly count: number;
  }[];
}

export type Resource = VectorPipe | SlotKind | 'channel' | 'control';

export interface Stats {
  /** The program clock plus `handlerCycles`. */
  readonly cycles: number;
  /** Executed instructions, repeats included. On a VLIW machine, bundles. */
  readonly instructions: number;
  /** What the bundles held; on other machines, the instructions. */
  readonly operations: number;
  /** Those of the operations that issued while `lc` was above 0. */
  readonly pipelinedOperations: number;
  readonly restarts: number;
  readonly reexecutedInstructions: number;
  /** Context switches count as interrupts too. */
  readonly faults: { readonly tlb: number; readonly page: number; readonly interrupt: number };
  readonly contextSwitches: number;
  readonly handlerCycles: number;
  /** The most cycles from an interrupt being due to its handler starting, other handlers apart. */
  readonly worstInterruptLatency: number;
  /** The most that one context switch saved. */
  readonly switchBytes: number;
  /** The most that a context switch would have saved, had one come at the worst moment. */
  readonly contextBytes: number;
  readonly kernelCalls: number;
  readonly vectorInstructions: number;
  readonly vectorElements: number;
  readonly scalarInstructions: number;
  /**
   * Busy cycles; the largest is the resource bound. A shared memory pipeline counts as `load`.
   * A VLIW machine has one entry for each kind of slot, and `channel` for its cache misses.
   */
  readonly resourceCycles: Readonly<Partial<Record<Resource, number>>>;
  /** The longest stretch of work that a restart could have lost. */
  readonly longestRegionCycles: number;
  /** Only under `.scope program`. */
  readonly regionLengths?: RegionLengths;
  /** The regions of a `restart_on` that ran, in address order. */
  readonly regions: readonly RegionStats[];
}

export interface RunResult {
  readonly stop: Stop;
  readonly stdout: Uint8Array;
  readonly stats: Stats;
  /** Of the whole run, as `maxCycles` counts them. */
  readonly totalCycles: number;
  /** It has records only under `logFaults`. */
  readonly faultLog: FaultLog;
}

/** The cycle, counting from 1, in which an instruction passed each stage that it reached. */
export interface Stages {
  readonly issue: number;
  readonly read?: number;
  /** The last cycle of its execution. */
  readonly execute?: number;
  readonly write?: number;
  readonly commit?: number;
}

export type TraceEvent =
  | {
      readonly kind: 'instruction';
      /** Counts from 1, over the whole run. */
      readonly count: number;
      /** The program clock when the control processor finished with it. */
      readonly cycle: number;
      readonly address: number;
      readonly instruction: ProgramInstruction;
      /** On a VLIW machine, all that issued together. `instruction` is the first. */
      readonly bundle?: readonly ProgramInstruction[];
      /** On a pipelined core, for an instruction that went through it. */
      readonly stages?: Stages;
      /** It was in flight when the core was emptied, and is not counted. */
      readonly discarded?: boolean;
    }
  | FaultEvent;

/** One scalar access, or one element of a vector access. */
export interface AccessEvent {
  readonly direction: 'load' | 'store';
  readonly address: number;
  readonly bytes: number;
  readonly instruction: ProgramInstruction;
}

export interface RegionEvent {
  /** `count` is a `commitbar_loop` being counted, which may be long after it issued, or a decrement of `lc`. */
  readonly kind: 'enter' | 'exit' | 'restart' | 'count' | 'barrier';
  /** The region's `restart_on`. Under `.scope program`, it may be a barrier, or a restart's first instruction. */
  readonly instruction: ProgramInstruction;
}

/** An instruction's accesses and region events come before its own trace event. */
export interface Observer {
  trace?(event: TraceEvent): void;
  access?(event: AccessEvent): void;
  /** A `tlb_prefetch` of an address that exists. */
  prefetch?(address: number): void;
  region?(event: RegionEvent): void;
  damage?(event: Damage): void;
}

export function positionOf(instruction: ProgramInstruction): SourcePosition {
  return instruction.source ?? instruction.position;
}
