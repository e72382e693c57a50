/** Gathers errors, so that one run reports several. */
import { InputError, type Diagnostic } from '../diagnostics/errors.ts';
import type { SourcePosition } from '../diagnostics/source.ts';

const MAX_ERRORS = 20;

/** Ends the run, with the errors so far. */
class Abandoned extends InputError {}

export class ErrorLog {
  private readonly diagnostics: Diagnostic[] = [];
  private count = 0;

  /** Runs `step` and records its error, followed by any `notes`. */
  attempt(step: () => void, notes?: () => Diagnostic[]): void {
    try {
      step();
    } catch (error) {
      if (!(error instanceof InputError) || error instanceof Abandoned) throw error;
      this.diagnostics.push(...error.diagnostics, ...(notes?.() ?? []));
      if (++this.count < MAX_ERRORS) return;
      throw new Abandoned([
        ...this.diagnostics,
        { severity: 'note', message: `stopping after ${MAX_ERRORS} errors` },
      ]);
    }
  }

  /** For a limit, past which going on would only repeat the error. */
  abandon(message: string, position: SourcePosition): never {
    throw new Abandoned([...this.diagnostics, { severity: 'error', message, position }]);
  }

  throwIfAny(): void {
    if (this.count > 0) throw new InputError(this.diagnostics);
  }
}
