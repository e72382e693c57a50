/** What went wrong in a sweep, and what its reader should know. Each is said once, however often. */

import { groupsOf } from '../experiment/groups.ts';
import { describePoint } from '../experiment/sweep/grid.ts';
import type { Result, Results } from '../experiment/sweep/records.ts';
import { counted } from './table.ts';

interface Finding {
  readonly severity: 'error' | 'warning';
  /** The first point that it holds for, and how many more. */
  readonly where: string;
  readonly message: string;
}

function errorsOf({ error, measurement }: Result): string[] {
  if (error) return [error.message.replace(/^error: /, '')];
  const wrong = measurement?.rows.filter(({ output }) => output === 'different') ?? [];
  return wrong.map(({ name }) => `the row '${name}' gave wrong results`);
}

function warningsOf({ warnings, measurement }: Result): string[] {
  const stopped = measurement?.rows.filter(({ output }) => output === 'unfinished') ?? [];
  return [
    ...stopped.map(({ name, stop }) => `the row '${name}' did not finish: ${stop?.kind}`),
    ...(measurement?.warnings ?? []),
    ...warnings,
  ];
}

function absentSchemes(points: readonly Result[], schemes: readonly string[]): Finding[] {
  const ran = new Set(
    points.flatMap(({ measurement }) => measurement?.rows.map(({ name }) => name) ?? []),
  );
  const reason = "the plan's targets and options do not have it";
  return schemes
    .filter((name) => ran.size > 0 && !ran.has(name))
    .map((name) => ({
      severity: 'warning',
      where: 'every point',
      message: `no row '${name}': ${reason}`,
    }));
}

/** Errors come first. `schemes` are those that some point was meant to have. */
export function findingsOf(points: readonly Result[], schemes: Results['schemes']): Finding[] {
  const gather = (severity: Finding['severity'], of: (point: Result) => string[]): Finding[] => {
    const all = points.flatMap((point) => of(point).map((message) => ({ point, message })));
    return groupsOf(all, ({ message }) => message).map(([{ point, message }, ...rest]) => {
      const others = rest.length > 0 ? ` and ${counted(rest.length, 'other point')}` : '';
      return { severity, where: describePoint(point) + others, message };
    });
  };
  return [
    ...gather('error', errorsOf),
    ...absentSchemes(points, schemes ?? []),
    ...gather('warning', warningsOf),
  ];
}
