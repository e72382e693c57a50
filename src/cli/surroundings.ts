/** Where a session's files come from and its warnings go. Sweeps and the library have their own. */

import { findSource, readSource } from '../compiler/files.ts';
import type { Diagnostic } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { printDiagnostics } from './streams.ts';

export interface Surroundings {
  readonly read: (path: string) => SourceFile;
  /** As `read`, but no such file is not an error. */
  readonly find: (path: string) => SourceFile | undefined;
  readonly warn: (warnings: readonly Diagnostic[]) => void;
}

export const TERMINAL: Surroundings = {
  read: readSource,
  find: findSource,
  warn: printDiagnostics,
};
