/** Under `--scope program`: where regions end and why, and what the ALU inputs save. */

import type { InspectedBoundary, Inspection } from './inspection.ts';
import { grouped } from './table.ts';

export function boundaryCount(boundaries: readonly InspectedBoundary[]): number {
  return boundaries.reduce((sum, { count }) => sum + count, 0);
}

export function boundaryWords(count: number): string {
  return `${grouped(count)} ${count === 1 ? 'boundary' : 'boundaries'}`;
}

export function boundaryText({ cause, message, count }: InspectedBoundary): string {
  return `${boundaryWords(count)} (${cause}): ${message}`;
}

/** The commonest first. */
export function causeCounts(boundaries: readonly InspectedBoundary[]): [string, number][] {
  const counts = new Map<string, number>();
  for (const { cause, count } of boundaries) counts.set(cause, (counts.get(cause) ?? 0) + count);
  return [...counts].sort(([, a], [, b]) => b - a);
}

/** The heading, then a row for each function. */
export function aluInputTable({ aluInputs }: Inspection): string[][] {
  return [
    ['function', 'values in ALU inputs', 'most registers live', 'without ALU inputs'],
    ...aluInputs.map(({ within, values, registersWith, registersWithout }) => [
      within,
      ...[values, registersWith, registersWithout].map(grouped),
    ]),
  ];
}
