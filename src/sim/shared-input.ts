/** Gives several runs the same input, and reads no more of it than some run asks for. */

import type { ConsoleOptions } from './console.ts';

type Input = ConsoleOptions['stdin'];

/** Each call of the result gives the input for one more run, from its start. */
export function sharedInput(stdin: Input): () => Input {
  if (typeof stdin !== 'function') return () => stdin;
  const chunks: Uint8Array[] = [];
  return () => {
    let next = 0;
    // After the empty chunk that ends it, a terminal would wait for more.
    return () => (chunks[next - 1]?.length === 0 ? chunks[next - 1] : (chunks[next++] ??= stdin()));
  };
}
