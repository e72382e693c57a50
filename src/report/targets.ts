/** Machines side by side, a parameter a line. */

import { parameterValue } from '../machine/configure.ts';
import type { Machine } from '../machine/machine.ts';
import { PARAMETERS } from '../machine/schema.ts';
import { textTable } from './table.ts';

export function targetsText(machines: readonly Machine[]): string {
  const rows = [...PARAMETERS].map(([key, description]) => [
    key,
    ...machines.map((machine) => String(parameterValue(machine, key) ?? '-')),
    description,
  ]);
  return textTable([['parameter', ...machines.map(({ name }) => name)], ...rows], Infinity);
}
