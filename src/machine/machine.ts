/** A machine is data. The compiler and the simulator read the same description. */
export interface Machine {
  readonly name: string;
  /** Absent on a machine with no vector unit. */
  readonly vector?: VectorUnit;
  /** Present on a VLIW machine, which has no vector unit. */
  readonly vliw?: Vliw;
  /** Present on a scalar core whose instructions finish out of order, which has neither of those. */
  readonly pipeline?: Pipeline;
  readonly cache: Cache;
  readonly tlb: Tlb;
  readonly memory: Memory;
  readonly handlers: Handlers;
}

/** The vector unit has one pipeline of each kind. */
export type VectorPipe = 'integer' | 'logic' | 'add' | 'multiply' | 'divide' | 'load' | 'store';

export interface VectorUnit {
  readonly lanes: number;
  readonly registers: number;
  /** Elements in a register. */
  readonly length: number;
  readonly chaining: boolean;
  /** Instructions start in program order. Otherwise only those of one pipeline do. */
  readonly inOrder: boolean;
  /** Loads and stores share one pipeline. */
  readonly sharedMemoryPipe: boolean;
  /** How far the control processor runs ahead: instructions since the oldest unfinished one. */
  readonly queue: number;
  /** Cycles from an instruction's start to its first result. */
  readonly startup: Readonly<Record<VectorPipe, number>>;
  /** For `--exceptions rename`: spare registers, buffered stores, and instructions not yet committed. */
  readonly rename: Readonly<Record<'registers' | 'stores' | 'entries', number>>;
}

export const ISSUE_POLICIES = [
  'in-order',
  'scoreboard',
  'scoreboard-original',
  'tomasulo',
  'ruu',
] as const;

export type UnitKind = 'integer' | 'add' | 'multiply' | 'divide' | 'memory';

/** schema.ts describes each parameter. */
export interface Pipeline {
  readonly issue: (typeof ISSUE_POLICIES)[number];
  readonly stores: 'pipeline' | 'issue';
  readonly interrupts: 'flush' | 'drain';
  readonly entries: number;
  readonly instances: number;
  readonly predictBranches: boolean;
  readonly fetchCycles: number;
  readonly notifyCycles: number;
  /** A load takes as long as the cache does. */
  readonly latency: Readonly<Record<Exclude<UnitKind, 'memory'> | 'branch' | 'store', number>>;
  readonly units: Readonly<Record<UnitKind, number>>;
  readonly stations: Readonly<Record<UnitKind, number>>;
  readonly checkpoints: Readonly<Record<'count' | 'distance' | 'stores', number>>;
}

export type SlotKind = 'arithmetic' | 'load' | 'store';

export interface Vliw {
  /** Operations in one bundle. Branches and markers take an arithmetic slot. */
  readonly slots: Readonly<Record<SlotKind, number>>;
  /** Bundles from an operation's issue to the first that sees its result. */
  readonly latency: Readonly<Record<'integer' | 'multiply' | 'divide' | 'float' | 'load', number>>;
  /** How many the compiler may use. A floating register holds a float or a double. */
  readonly registers: Readonly<Record<'general' | 'floating', number>>;
  /** `EQ`: a result lands exactly at its latency. `LEQ`: code must also be right if it lands sooner. */
  readonly model: 'EQ' | 'LEQ';
  /** Whether a region may pass short-lived values through the ALU inputs. */
  readonly aluInputs: boolean;
}

export interface Cache {
  /** 0 for no cache: every access then takes `hitCycles`. */
  readonly bytes: number;
  readonly ways: number;
  readonly lineBytes: number;
  readonly hitCycles: number;
  readonly missCycles: number;
  /** Cycles between the overlapped misses of vector accesses. */
  readonly lineCycles: number;
}

export interface Tlb {
  readonly refill: 'software' | 'hardware' | 'off';
  /** The entries that the program may use. */
  readonly entries: number;
  readonly microEntries: number;
  readonly microMissCycles: number;
  /** Software refill when the page-table entry hits in the cache, misses it, or misses the TLB. */
  readonly softwareHitCycles: number;
  readonly softwareMissCycles: number;
  readonly softwareNestedCycles: number;
  readonly hardwareCycles: number;
}

export interface Memory {
  readonly pageSize: number;
  /** Page frames; 0 for unlimited. */
  readonly frames: number;
  /** The most data, heap and stack that a program may have. */
  readonly limitBytes: number;
}

export interface Handlers {
  readonly pageFaultCycles: number;
  readonly interruptCycles: number;
  /** A context switch, before the cost of saving and restoring registers. */
  readonly switchCycles: number;
  readonly saveBytesPerCycle: number;
  /** What the program is charged for a host call, such as `printf` or `sin`. */
  readonly hostCallCycles: number;
}

/** The value of a dotted key; undefined when the machine lacks that part. */
export function parameterValue(machine: Machine, key: string): unknown {
  type Group = Record<string, unknown> | undefined;
  return key.split('.').reduce<unknown>((group, word) => (group as Group)?.[word], machine);
}
