/**
 * `.scope program` and the `.bar` suffix. Code that was written for precise exceptions would be run
 * again from a distant barrier and go wrong, so all the files of a program must agree on the scope.
 */
import { inputError } from '../diagnostics/errors.ts';
import type { Unit } from './assembly.ts';
import type { ErrorLog } from './error-log.ts';
import { quote, type Token } from './lexer.ts';
import type { Instruction, Program } from './program.ts';

export interface FilePart {
  readonly wholeProgram: boolean;
  readonly first: Instruction | undefined;
}

/** Settles whether the instruction just added is a barrier. Of a pseudo-instruction, that is the last. */
export function markBarrier({ assembly, wholeProgram }: Unit, head: Token, written: boolean): void {
  const last = assembly.instructions.at(-1)!;
  const { mnemonic, vector } = last.definition;
  if (written && !wholeProgram)
    throw inputError(
      `${quote(head.text)} is a barrier, which needs '.scope program' before it`,
      head,
    );
  if (written && (vector || mnemonic === 'restart_on' || mnemonic === 'commitbar_loop'))
    throw inputError(`'${mnemonic}' cannot take the suffix .bar`, head);
  if (written || (wholeProgram && (mnemonic === 'syscall' || mnemonic === 'restart_off')))
    assembly.instructions[assembly.instructions.length - 1] = { ...last, barrier: true };
}

export function settleScope(parts: readonly FilePart[], errors: ErrorLog): Program['scope'] {
  if (!parts.some(({ wholeProgram }) => wholeProgram)) return 'loops';
  const precise = parts.find(({ wholeProgram, first }) => first && !wholeProgram);
  errors.attempt(() => {
    if (!precise) return;
    throw inputError(
      "this file expects precise exceptions, but the rest of the program runs without them; give it '.scope program' and barriers",
      precise.first!.position,
    );
  });
  return 'program';
}
