/** How a sweep or a merge ends: the reports, what went wrong, and the exit status. */

import type { Result, Results } from '../../experiment/sweep/records.ts';
import { findingsOf } from '../../report/sweep-findings.ts';
import { EXIT } from '../status.ts';
import { writeError, writeOutput } from '../streams.ts';
import type { SweepDirectory } from './directory.ts';

const FINDINGS_SHOWN = 10;

/** A livelock is a result. A failed point or a wrong answer is an error. */
export function printFindings(points: readonly Result[], schemes: Results['schemes'] = null): void {
  const findings = findingsOf(points, schemes);
  if (findings.some(({ severity }) => severity === 'error')) process.exitCode = EXIT.failed;
  for (const { severity, where, message } of findings.slice(0, FINDINGS_SHOWN)) {
    writeError(`rmark: ${severity}: ${where}:\n${message.replace(/^/gm, '  ')}\n`);
  }
  const more = findings.length - FINDINGS_SHOWN;
  if (more > 0) writeError(`rmark: note: the results list ${more} more\n`);
}

export async function finish(directory: SweepDirectory, results: Results): Promise<void> {
  const paths = await directory.report(results);
  printFindings(results.points, results.schemes);
  writeOutput(paths.map((path) => `wrote ${path}\n`).join(''));
}
