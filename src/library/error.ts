/** The one error that the library throws for bad input. */

import type { Message } from './types.ts';

/** Something is wrong with a source, an option or a plugin. `message` is as the command prints it. */
export class RmarkError extends Error {
  override readonly name: string = 'RmarkError';
  readonly errors: readonly Message[];

  constructor(message: string, errors: readonly Message[]) {
    super(message);
    this.errors = errors;
  }
}
