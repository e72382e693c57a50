/** What `inspect` and `measure` share: a report on standard output, and a page beside it. */

import type { Command } from 'commander';
import { UsageError } from '../diagnostics/errors.ts';
import { givenOptions } from './command-line.ts';
import { writeOutputFile } from './output-files.ts';
import { writeOutput } from './streams.ts';

const FORMS = ['json', 'csv', 'dot'];

function takesStandardOutput(path: string | undefined): boolean {
  return path === '-' || path === '/dev/stdout';
}

export function checkForms(command: Command): void {
  const form = FORMS.find((name) => command.getOptionValue(name));
  if (form && takesStandardOutput(command.getOptionValue('html'))) {
    throw new UsageError(`--html and --${form} cannot both have standard output`);
  }
}

/** The options that the user gave, apart from the form of the report, for a page to record. */
export function recordedOptions(command: Command): string[] {
  return givenOptions(command, [...FORMS, 'html']);
}

/** The page goes first, so that it is written even if nobody reads all of the report. */
export async function writeReports(
  text: string,
  pagePath: string | undefined,
  makePage: () => Promise<string>,
): Promise<void> {
  if (pagePath !== undefined) writeOutputFile(pagePath, await makePage());
  if (!takesStandardOutput(pagePath)) writeOutput(text);
}
