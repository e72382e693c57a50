/**
 * The extension point: a way for a machine to take a fault. Every `--exceptions` scheme is one of
 * these, and so is a plugin's. This file imports nothing, since its types ship with the package.
 */

export type MachineKind = 'scalar' | 'vector' | 'vliw' | 'pipelined';

export interface Target {
  readonly name: string;
  readonly kind: MachineKind;
  /** A parameter that `rmark targets` lists, by its dotted key. */
  parameter(key: string): number | string | boolean | undefined;
}

export interface Mechanism {
  /** For `--exceptions` and the row of `measure`. Mechanisms for different machines may share one. */
  readonly name: string;
  /** One line, such as "runs one vector instruction at a time". */
  readonly summary: string;
  readonly machines: readonly MachineKind[];
  /** Why it cannot work on one of those machines, if it cannot. */
  refusal?(target: Target): string | undefined;
  /** Whether all registers and finished work survive a fault. If not, a fault does its damage. */
  readonly keepsState: boolean;
  /** Whether it needs code with a restart region everywhere, as from `--scope program`. */
  readonly needsRegions?: boolean;
  /** The storage that it adds to the machine. The ideal machine gives no figure. */
  bufferBytes(target: Target): number | undefined;
  /** What a context switch saves for it, beyond the registers. */
  savedBytes(target: Target): number;
  /** Called once for each run. */
  join(run: Run): Hooks;
}

/** What a mechanism can see of a run, and do to it. Times are on the program clock. */
export interface Run {
  readonly target: Target;
  readonly clock: number;
  readonly instructions: number;
  /** When every vector instruction issued so far will have finished. */
  readonly vectorIdleAt: number;
  /** On a VLIW machine: the results in flight, and the cycles until they have landed. */
  readonly resultsInFlight: number;
  readonly drainCycles: number;
  /** On a VLIW machine: `lc`, and the bundles since it last went down. */
  readonly loopCounter: number;
  readonly sinceLoopCount: number;
  /** Stalls the control processor, while the vector unit goes on. Interrupts wait too. */
  waitUntil(time: number): void;
  /** Stops the whole machine for this long, and counts that as handler time. */
  charge(cycles: number): void;
}

/** A miss is a software TLB refill or a page fault. */
export type Cause = 'miss' | 'vector miss' | 'interrupt' | 'switch';

export interface VectorInstruction {
  /** The kind of register that it writes, if any. */
  readonly writes: 'vector' | 'mask' | undefined;
  readonly access: 'load' | 'store' | undefined;
  readonly elements: number;
}

export interface Hooks {
  /** Called before each handler. It gives how many of the cycles that it charges delay the handler. */
  enterHandler?(cause: Cause): number;
  /** On a VLIW machine: the least number of bundles for which interrupts are still held. */
  heldFor?(): number;
  /** Why the machine cannot take a miss now, if it cannot. That ends the run. */
  masks?(pageFault: boolean): string | undefined;
  /** Around the issue of each vector instruction. One that a fault abandons gets only the first. */
  beforeVector?(instruction: VectorInstruction): void;
  afterVector?(instruction: VectorInstruction): void;
  /** A vector result gets a fresh register, so it waits for no earlier reader or writer. */
  readonly renamesVectors?: boolean;
  /** A vector access that misses starts over, and does not resume at the element. */
  readonly repeatsAccesses?: boolean;
  /** Required on a pipelined core. */
  recovery?(datapath: Datapath): Recovery;
}

/** An instruction in a pipelined core, from issue until it retires. The object is then reused. */
export interface InFlight extends Place {
  /** The 32-bit registers that it writes, as indices in a register file. */
  readonly targets: readonly number[];
  /** For a store that is about to write: where. */
  readonly address: number;
  readonly bytes: number;
  readonly stores: boolean;
  /** Its result for one of its targets. */
  result(register: number): number;
  /** Whether it was still that register's youngest writer when it finished. */
  isNewest(register: number): boolean;
  /** Writes those of its results that were the newest. */
  writeTo(file: Int32Array): void;
}

/** A point in a run. */
export interface Place {
  /** The index of the instruction there. */
  readonly pc: number;
  /** The instructions executed before it. */
  readonly count: number;
}

export interface Datapath {
  /** The register file that a handler sees. */
  readonly registers: Int32Array;
  /** Oldest first. */
  inFlight(): InFlight[];
  /** The cycles until the functional units have finished what they have begun. */
  drainCycles(): number;
  readByte(address: number): number;
  writeByte(address: number, value: number): void;
}

/**
 * Where a pipelined core keeps its results, and how it rebuilds the state. Instructions issue and
 * retire in order, and write in any order. An exception is taken once its instruction is the oldest.
 */
export interface Recovery {
  /** Instructions retire one a cycle, after they have written, and only then change memory. */
  readonly commits?: boolean;
  /** Which instructions write after all older ones and before all younger ones. */
  readonly ordered?: 'all' | 'barriers';
  /** Something other than the pipeline, such as a system call, has changed `registers`. */
  reload?(): void;
  /** The pipeline is empty here, and nothing before this place may be undone. */
  settle?(place: Place): void;
  /** Whether there is room for the next instruction. */
  admits?(inFlight: number, stores: boolean): boolean;
  issue?(instruction: InFlight): void;
  /** A register's newest value that has been written. */
  read(register: number): number;
  /** The instruction that must retire before that value can be read, if one must. */
  holder?(register: number): InFlight | undefined;
  write(instruction: InFlight): void;
  /** The instruction is about to overwrite memory. */
  store?(instruction: InFlight): void;
  retire?(instruction: InFlight): void;
  /**
   * Everything in flight is about to be discarded. It leaves `registers` and memory as they were
   * before the oldest, or else at an earlier place `from` which the core steps forward to it.
   */
  recover?(): { readonly cycles: number; readonly from?: Place };
}
