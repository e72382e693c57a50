/** The record of a restart region, which the passes refine and the back end and reports read. */

export type Scheme = 'basic' | 'prefetch' | 'counted' | 'prefetch+counted';

/**
 * How overwritten arrays survive. `buffer`: a region of its own copies them to memory first.
 * `hold`: the region before loads them into registers. `split`: they are stored only after a barrier.
 * `checkpoint`: they are saved and restored. `bundle`: a pipelined loop stores them in the bundle
 * that counts the iteration.
 */
export type Protection = 'buffer' | 'hold' | 'split' | 'checkpoint' | 'bundle';

/** What the restart passes decided about one region. Plain data, so that it prints as JSON. */
export interface Region {
  /** Unique in the module, once the markers pass has run. */
  id: number;
  /** `copy` regions fill the input buffer; `store` regions write results held in registers. */
  role: 'loop' | 'nest' | 'copy' | 'store';
  scheme: Scheme;
  /** Why this scheme. */
  reason: string;
  protection?: Protection;
  /** With `hold`, how many strips are read ahead. */
  stripsAhead?: number;
  /** Once strip-mined. `one` is the version for a loop that turns out to fit a single region. */
  chunks?: 'one' | 'many';
  /** Loops with fewer iterations than this skip the prefetch, or had it before the loop around them. */
  prefetchFrom?: number;
  /** The page size, if the back end is to prefetch the region's code too: a miss there comes late. */
  codePageSize?: number;
  /** The most that it may take at worst, to finish between expected faults or to keep a sum safe. */
  targetCycles?: number;
  /** What it should typically take, to balance barriers against lost work. */
  preferredCycles?: number;
  /** The variables and arrays that the region reads and a restart needs again. */
  inputs: string[];
  /** The inputs that would be overwritten, and how each is protected. */
  copies: InputCopy[];
  /** What a fault destroys and the region rebuilds. */
  temporaries: string[];
  /** Absent when the livelock pass is disabled. */
  bound?: RegionBound;
  /** The back end keeps every register and spill slot that is live on entry until the end. */
  preservesRegisters: boolean;
}

export interface InputCopy {
  readonly name: string;
  readonly kind: 'register' | 'buffer' | 'vector registers';
  readonly bytes?: number;
}

export interface RegionBound {
  /** The most pages that must be mapped together for progress; null when nothing limits them. */
  readonly maxPages: number | null;
  /** The most iterations in one region; null when unlimited or worked out at run time. */
  readonly maxIterations: number | null;
  /** The sizes assumed for the region's code and spill slots. The compiler checks them at the end. */
  readonly codeBytes: number;
  readonly spillBytes: number;
  /** How the bound follows, a step a line. */
  readonly arithmetic: readonly string[];
}
