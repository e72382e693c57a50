/** Seeded mutants of a text, for the fuzz tests. `FUZZ_SCALE` multiplies how many are tried. */

import fc from 'fast-check';

export function fuzzSettings(runs: number): fc.Parameters<unknown> {
  const { FUZZ_SCALE = '1', FUZZ_SEED = '1' } = process.env;
  return { seed: Number(FUZZ_SEED), numRuns: runs * Number(FUZZ_SCALE), unbiased: true };
}

function kindOf(piece: string): string {
  return /^\w/.test(piece) ? 'word' : piece.trim() ? 'mark' : 'space';
}

/** The text with up to `most` words or marks deleted, inserted or replaced, some from `extras`. */
export function mutantsOf(
  text: string,
  extras: readonly string[],
  most: number,
): fc.Arbitrary<string> {
  const pieces = text.match(/\w+|\s+|[^]/g)!;
  const place = fc.nat(pieces.length - 1);
  const action = fc.constantFrom('delete', 'insert', 'alike', 'alike', 'extra', 'extra after');
  const edits = fc.array(fc.tuple(action, place, place), { minLength: 1, maxLength: most });
  return edits.map((list) => {
    const mutant = [...pieces];
    for (const [action, at, from] of list) {
      const extra = extras[from % extras.length];
      mutant[at] = {
        delete: '',
        insert: `${pieces[from]} ${pieces[at]}`,
        // A replacement of the same kind often parses, and so reaches the later stages.
        alike: pieces.find((piece, k) => k >= from && kindOf(piece) === kindOf(pieces[at])) ?? '',
        extra,
        'extra after': `${pieces[at]} ${extra}`,
      }[action];
    }
    return mutant.join('');
  });
}
