/**
 * Collects the diagnostics of one file, so that a run reports several errors. Code that cannot go
 * on calls `fail`; the nearest `attempt`, around a directive, statement or declaration, records it.
 */

import { InputError, type Diagnostic } from '../diagnostics/errors.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import { LIMITS } from './limits.ts';

/** A position, and how the text came to be there. Inside a macro it is that of the macro's use. */
export interface Location extends SourcePosition {
  readonly includedAt?: Location;
  /** The macro whose body holds the text, and the place in that body. */
  readonly macro?: string;
  readonly spelledAt?: Location;
}

class Failure extends Error {
  constructor(
    message: string,
    readonly at?: Location,
  ) {
    super(message);
  }
}

export function fail(message: string, at: Location): never {
  throw new Failure(message, at);
}

/** Gives up on a construct that depends on one whose error is already reported. */
export function abandon(): never {
  throw new Failure('');
}

export function positionOf({ file, line, column }: SourcePosition): SourcePosition {
  return { file, line, column };
}

const INCLUDE_NOTES = 4;

function explain(severity: Diagnostic['severity'], message: string, at: Location): Diagnostic[] {
  const notes: [string, Location][] = [];
  if (at.spelledAt) notes.push([`in the expansion of macro '${at.macro}'`, at.spelledAt]);
  for (let from = at.includedAt; from && notes.length < INCLUDE_NOTES; from = from.includedAt) {
    notes.push(['in the file included here', from]);
  }
  return [
    { severity, message, position: positionOf(at) },
    ...notes.map(([message, place]): Diagnostic => {
      return { severity: 'note', message, position: positionOf(place) };
    }),
  ];
}

export class Reporter {
  readonly warnings: Diagnostic[] = [];
  private readonly errors: Diagnostic[] = [];
  private errorCount = 0;

  warn(message: string, at: Location): void {
    if (this.warnings.length < LIMITS.warnings) {
      this.warnings.push(...explain('warning', message, at));
    }
  }

  error(message: string, at: Location): void {
    this.errors.push(...explain('error', message, at));
    if (++this.errorCount < LIMITS.errors) return;
    this.errors.push({ severity: 'note', message: `stopping after ${LIMITS.errors} errors` });
    throw new InputError(this.errors);
  }

  fatal(message: string, at: Location): never {
    throw new InputError([...this.errors, ...explain('error', message, at)]);
  }

  attempt<T>(action: () => T): T | undefined {
    try {
      return action();
    } catch (error) {
      this.record(error);
      return undefined;
    }
  }

  /** Takes what `fail` or `abandon` threw, and throws anything else on. */
  record(error: unknown): void {
    if (!(error instanceof Failure)) throw error;
    if (error.at) this.error(error.message, error.at);
  }

  stopIfFailed(): void {
    if (this.errorCount > 0) throw new InputError(this.errors);
  }
}
