/** The two errors that are the user's to mend, and the one format in which a diagnostic is shown. */

import { describePosition, sourceLine, type SourcePosition } from './source.ts';

export interface Diagnostic {
  readonly severity: 'error' | 'warning' | 'note';
  readonly message: string;
  readonly position?: SourcePosition;
}

/** Something is wrong with the user's input. The command line exits with status 1. */
export class InputError extends Error {
  override readonly name = 'InputError';

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(formatDiagnostic).join('\n'));
  }
}

/** An option has a value that makes no sense. The command line exits with status 2. */
export class UsageError extends Error {
  override readonly name = 'UsageError';
}

export function inputError(message: string, position?: SourcePosition): InputError {
  return new InputError([{ severity: 'error', message, position }]);
}

const EXCERPT_WIDTH = 160;

/** The input's control characters would act on the terminal that shows the message. */
function visible(text: string): string {
  return text.replace(/[^\P{Cc}\t\n]/gu, '\ufffd');
}

/** `file:line:column: error: text`, then the line and a caret. */
export function formatDiagnostic({ severity, message, position }: Diagnostic): string {
  if (!position) return `${severity}: ${visible(message)}`;
  const heading = `${describePosition(position)}: ${severity}: ${visible(message)}`;
  const start = Math.max(0, position.column - EXCERPT_WIDTH + 20);
  const excerpt = sourceLine(position).slice(start, start + EXCERPT_WIDTH);
  if (excerpt.trim() === '') return heading;
  const indent = excerpt.slice(0, position.column - 1 - start).replace(/[^\t]/g, ' ');
  return `${heading}\n${visible(excerpt)}\n${indent}^`;
}
