/** Tables and numbers, as text for people and as JSON for scripts. */

/** Pads the columns. The first `leftColumns` are set flush left, and the rest flush right. */
export function textTable(rows: readonly (readonly string[])[], leftColumns: number): string {
  const widths: number[] = [];
  for (const row of rows) {
    row.forEach((cell, column) => (widths[column] = Math.max(widths[column] ?? 0, cell.length)));
  }
  const pad = (cell: string, column: number): string =>
    column < leftColumns ? cell.padEnd(widths[column]) : cell.padStart(widths[column]);
  return rows.map((row) => `${row.map(pad).join('  ').trimEnd()}\n`).join('');
}

export function jsonDocument(content: object): string {
  return `${JSON.stringify({ schema: 1, ...content }, null, 2)}\n`;
}

/** With commas between the thousands, whatever the locale. */
export function grouped(count: number): string {
  return String(count).replace(/\B(?=(\d{3})+$)/g, ',');
}

export function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}
