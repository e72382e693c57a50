/** CSV that a spreadsheet opens safely: text stays text, and numbers stay numbers. */

import { stringify } from 'csv-stringify/sync';

export type Cell = string | number | boolean | null | undefined;

/** A spreadsheet would run text that starts like a formula, even after spaces. */
function inert(text: string): string {
  return /^\s*[=+\-@＝＋－＠]|^[\t\r]/.test(text) ? `'${text}` : text;
}

/** The first row is the heading. Null and undefined are empty cells. */
export function csvTable(rows: readonly (readonly Cell[])[]): string {
  return stringify([...rows], {
    cast: { string: inert, boolean: String },
    // In some locales a semicolon or a tab would start a new cell.
    quoted_match: /[;\t\r]/,
  });
}
