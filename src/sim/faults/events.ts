/** What the simulator tells of each fault, beyond the record that replays it. */
import type { Instruction } from '../../asm/program.ts';
import type { Register } from '../../machine/registers.ts';
import type { FaultRecord } from './log.ts';

/** A page fault with the TLB on is two events, a miss and the fault. The first has the restart. */
export interface FaultEvent {
  readonly kind: 'fault';
  readonly fault: FaultRecord;
  /** False outside the kernel, where the statistics and the log leave a fault out. */
  readonly measured: boolean;
  readonly restart?: Restart;
}

export interface Restart {
  /** Since the point that it goes back to. */
  readonly lostCycles: number;
  /** The loop counter: iterations that have landed, or on a VLIW machine those that are left. */
  readonly counter: number;
}

/** What a fault did to unfinished work. It is reported before the fault itself. */
export type Damage =
  | PartialStore
  | { readonly kind: 'registers'; readonly registers: readonly Register[] }
  /** Results in flight, by their destinations. */
  | {
      readonly kind: 'results';
      readonly fate: 'lost' | 'drained' | 'saved';
      readonly destinations: readonly string[];
    };

/** A vector store that was cut short. Masked-off elements are left out. */
export interface PartialStore {
  readonly kind: 'store';
  readonly instruction: Instruction;
  /** The lowest address that it was to write. */
  readonly first: number;
  readonly landed: readonly boolean[];
  /** The place of the element that faulted, if one did. */
  readonly faulting?: number;
}
