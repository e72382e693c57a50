/** An assembled and linked program: all that the simulator sees. */
import type { SourcePosition } from '../diagnostics/source.ts';
import type { Instruction as BareInstruction } from '../machine/instructions/table.ts';

export interface Instruction extends BareInstruction {
  /** The line of assembly. All the instructions of one pseudo-instruction share it. */
  readonly position: SourcePosition;
  /** The line of C, from `.loc`. */
  readonly source?: SourcePosition;
  /** On a VLIW machine: whether it issues in one bundle with the instruction before it. */
  readonly joined?: boolean;
  /** From a `.region` before this `restart_on`. A `maxPages` of 0 means no bound. */
  readonly region?: { readonly id: number; readonly maxPages: number };
}

export interface Program {
  /** Instruction `i` is at `TEXT_BASE + 4 * i`. */
  readonly instructions: readonly Instruction[];
  /** The address of `data[0]`: `DATA_BASE`, unless `.data ADDRESS` asks for a lower one. */
  readonly dataBase: number;
  /** The whole data segment. The heap starts after it. */
  readonly data: Uint8Array;
  /** Each label's address. Where files share a name, the global label wins, then the first. */
  readonly symbols: ReadonlyMap<string, number>;
  /** The address of the first instruction to run. */
  readonly entry: number;
  readonly hasMarkers: boolean;
  /** Under `program` the machine has no precise exceptions, and a region is always open. */
  readonly scope: 'loops' | 'program';
}

/** The index after the bundle that holds `index`. Without bundles it is simply the next. */
export function bundleEnd(instructions: readonly Instruction[], index: number): number {
  let end = index + 1;
  while (instructions[end]?.joined) end++;
  return end;
}
