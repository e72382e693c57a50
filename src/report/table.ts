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

export function counted(count: number, noun: string): string {
  return `${grouped(count)} ${noun}${count === 1 ? '' : 's'}`;
}

export function percent(fraction: number): string {
  return `${(100 * fraction).toFixed(1)}%`;
}

/** `v0 v1 v2 v5` becomes `v0-v2 v5`. */
export function registerRanges(registers: readonly string[]): string {
  const runs: string[][] = [];
  for (const register of registers) {
    const next = runs
      .at(-1)
      ?.at(-1)
      ?.replace(/\d+$/, (digits) => String(Number(digits) + 1));
    if (register === next) runs.at(-1)!.push(register);
    else runs.push([register]);
  }
  return runs.map((run) => (run.length > 2 ? `${run[0]}-${run.at(-1)}` : run.join(' '))).join(' ');
}
