/** The state of one run of the assembler, which instructions and directives add to. */
import type { SourceFile, SourcePosition } from '../diagnostics/source.ts';
import type { Machine } from '../machine/machine.ts';
import type { DataSegment } from './data-segment.ts';
import type { Token } from './lexer.ts';
import type { Value } from './operands.ts';
import type { Instruction } from './program.ts';
import type { Scope, Symbols } from './symbols.ts';

/** A value that is known only once every label has its address. */
interface Pending {
  readonly value: Value;
  readonly scope: Scope;
  readonly position: SourcePosition;
}

export interface OperandFixup extends Pending {
  readonly operands: number[];
  readonly index: number;
  readonly isJumpTarget: boolean;
}

export interface DataFixup extends Pending {
  readonly address: number;
  readonly bytes: number;
  readonly repeats: number;
}

export interface Assembly {
  readonly machine: Machine;
  readonly sources: readonly SourceFile[];
  readonly instructions: Instruction[];
  readonly data: DataSegment;
  readonly symbols: Symbols;
  readonly operandFixups: OperandFixup[];
  readonly dataFixups: DataFixup[];
  /** The operands that are to hold the scratch register. */
  readonly scratchUses: { operands: number[]; index: number; position: SourcePosition }[];
  /** The general registers that the program names, and that cannot be the scratch register. */
  readonly namedRegisters: Set<number>;
}

/** What lasts to the end of one file. */
export interface Unit {
  readonly assembly: Assembly;
  readonly scope: Scope;
  segment: 'text' | 'data';
  /** Off from `.align 0` to the next `.data`. */
  autoAlign: boolean;
  /** The data directive whose list may go on in the next statement, as MARS allows. */
  openList?: Token;
  readonly sourceFiles: Map<number, SourceFile>;
  source?: SourcePosition;
  region?: Instruction['region'];
  /** Whether the file says `.scope program`. */
  wholeProgram: boolean;
  /** The operations so far of the bundle that `||` would continue, or the reason why there is none. */
  bundle: Instruction[] | string;
  /** Words such as `a1` in `lv v1, a1`, which were read as registers but could be labels. */
  readonly bareRegisters: Token[];
}

export const MAX_INSTRUCTIONS = 2_000_000;
