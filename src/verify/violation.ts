/** What a check reports. Each violation has one line to blame, and names the others involved. */

import type { Instruction } from '../asm/program.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import { positionOf } from '../sim/result.ts';

export type Check = 'static' | 'dynamic' | 'injection';

/** `instruction` counts from 1 as `--fault at:N` does. An `element` makes it a fault in that access. */
export interface InjectedFault {
  readonly instruction: number;
  readonly element?: number;
}

/** What to add to a plain run to see a failure again. */
export interface Replay {
  readonly faults: readonly InjectedFault[];
  readonly seed: number;
  /** For a run that would not end by itself. */
  readonly maxCycles?: number;
}

interface Note {
  readonly message: string;
  readonly position: SourcePosition;
}

export interface Violation {
  readonly check: Check;
  readonly message: string;
  /** The line of C if there is one, else the line of assembly. */
  readonly position: SourcePosition;
  readonly notes: readonly Note[];
  readonly replay?: Replay;
}

export function note(at: Instruction, message: string): Note {
  return { message, position: positionOf(at) };
}

export function violation(
  check: Check,
  at: Instruction,
  message: string,
  ...notes: Note[]
): Violation {
  return { check, ...note(at, message), notes };
}

export function lineOf(instruction: Instruction): string {
  return `line ${positionOf(instruction).line}`;
}

/** One line of source can become many instructions, and belong to several regions. */
export function distinct(violations: readonly Violation[]): Violation[] {
  const keyOf = ({ position, message, replay }: Violation): string =>
    JSON.stringify([position.file.name, position.line, message, replay]);
  return [...new Map(violations.map((each) => [keyOf(each), each])).values()];
}
