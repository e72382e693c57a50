/** Turns what a plugin threw into an error at the line of the plugin that threw it. */

import { inputError, type InputError } from '../../diagnostics/errors.ts';
import type { SourceFile, SourcePosition } from '../../diagnostics/source.ts';

/** A plugin that came from a file, which Node knows by `url`. */
export interface PluginSource {
  readonly file: SourceFile;
  readonly url: string;
}

function innermostFrame(error: unknown, source?: PluginSource): SourcePosition | undefined {
  if (!source || !(error instanceof Error)) return undefined;
  const afterUrl = error.stack?.split(source.url)[1] ?? '';
  const [, line, column] = /^:(\d+):(\d+)/.exec(afterUrl) ?? [];
  return line ? { file: source.file, line: Number(line), column: Number(column) } : undefined;
}

export function blame(
  subject: string,
  error: unknown,
  source?: PluginSource,
  position = innermostFrame(error, source),
): InputError {
  const [reason] = (error instanceof Error ? error.message : String(error)).split('\n');
  return inputError(`${subject}: ${reason}`, position);
}
