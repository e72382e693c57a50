/** What `verify` found, for people and for scripts. */

import type { Diagnostic } from '../diagnostics/errors.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import type { Machine } from '../machine/machine.ts';
import { pageCapacity } from '../machine/paging.ts';
import type { Verification } from '../verify/verify.ts';
import type { Check, Violation } from '../verify/violation.ts';
import { counted, grouped, jsonDocument, textTable } from './table.ts';

/** The command that shows each failure of the injection again. */
type Commands = ReadonlyMap<Violation, string>;

const place = ({ file, line }: SourcePosition): object => ({ file: file.name, line });

export function verificationJson(verification: Verification, commands: Commands): string {
  const { ok, faultPoints, violations, regions, ...rest } = verification;
  return jsonDocument({
    ok,
    faultPoints,
    violations: violations.map((violation) => ({
      ...place(violation.position),
      check: violation.check,
      message: violation.message,
      notes: violation.notes.map(({ position, message }) => ({ ...place(position), message })),
      replay: commands.get(violation) ?? null,
    })),
    regions: regions.map(({ id = null, position, maxPages = null, ...counts }) => {
      return { id, ...place(position), ...counts, maxPages };
    }),
    ...rest,
  });
}

export function violationDiagnostics(
  { violations }: Verification,
  commands: Commands,
): Diagnostic[] {
  return violations.flatMap((violation): Diagnostic[] => {
    const { message, position, notes } = violation;
    const command = commands.get(violation);
    return [
      { severity: 'error', message, position },
      ...notes.map((note): Diagnostic => ({ severity: 'note', ...note })),
      ...(command ? [{ severity: 'note', message: `to replay it: ${command}` } as const] : []),
    ];
  });
}

function regionTable({ regions }: Verification, machine: Machine): string {
  if (regions.length === 0) return '';
  const limit = pageCapacity(machine);
  const rows = regions.map(({ id, position, counted, entries, pages, maxPages }) => [
    String(id ?? '-'),
    `${position.file.name}:${position.line}`,
    counted ? 'in flight' : 'in all',
    grouped(entries),
    entries === 0 ? '-' : grouped(pages),
    maxPages === undefined ? '-' : grouped(maxPages),
    limit === Infinity ? '-' : grouped(limit),
  ]);
  const heading = ['region', 'at', 'pages counted', 'entries', 'pages', 'bound', 'machine'];
  return `${textTable([heading, ...rows], 3)}\n`;
}

function coverageText(verification: Verification): string {
  const { faultPoints, secondFaults, possible, sampled } = verification;
  if (faultPoints === 0) return '0 fault points';
  const sample = sampled ? `, sampled from ${grouped(possible)} (--budget takes more)` : '';
  return (
    `${counted(faultPoints, 'fault point')}${sample}, at ${grouped(verification.faultedInstructions)} of the ` +
    `${counted(verification.instructions, 'instruction')} that ran in regions; ${grouped(secondFaults)} with a second fault`
  );
}

export function verificationText(verification: Verification, machine: Machine): string {
  const { ok, checks, violations, regions, remarks, faultPoints } = verification;
  const verdict = (check: Check): string[] => {
    const count = violations.filter((violation) => violation.check === check).length;
    const result = count === 0 ? 'passed' : counted(count, 'violation');
    return [check, check === 'injection' ? `${result}: ${coverageText(verification)}` : result];
  };
  const unreached = regions.filter(({ entries }) => entries === 0).length;
  const notes = [...remarks];
  if (unreached > 0)
    notes.push(`only the static check covers the ${counted(unreached, 'region')} that never ran`);
  const summary = ok ? 'ok' : `FAILED: ${counted(violations.length, 'violation')}`;
  return [
    regionTable(verification, machine),
    textTable(checks.map(verdict), 2),
    ...notes.map((note) => `note: ${note}\n`),
    `${summary}, ${counted(faultPoints, 'fault point')}\n`,
  ].join('');
}
