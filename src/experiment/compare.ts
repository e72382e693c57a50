/** Whether two runs of a program behaved alike. */

import type { RunResult } from '../sim/simulate.ts';

const EXCERPT_LENGTH = 60;

function firstDifferentLine(actual: Uint8Array, expected: Uint8Array): string {
  const [got, wanted] = [actual, expected].map((bytes) =>
    Buffer.from(bytes).toString('latin1').split('\n'),
  );
  let line = 0;
  while (got[line] === wanted[line]) line++;
  let column = 0;
  while (got[line]?.[column] !== undefined && got[line][column] === wanted[line]?.[column])
    column++;
  const start = Math.max(0, column - EXCERPT_LENGTH / 2);
  const show = (text?: string): string =>
    text === undefined ? 'nothing' : JSON.stringify(text.slice(start, start + EXCERPT_LENGTH));
  return `line ${line + 1} of the output has ${show(got[line])} in place of ${show(wanted[line])}`;
}

/** The first difference in output or exit status, in words; undefined if there is none. */
export function difference(actual: RunResult, expected: RunResult): string | undefined {
  const [got, wanted] = [actual.stop, expected.stop];
  if (got.kind !== 'exit') return `the machine stopped (${got.kind}): ${got.message}`;
  if (Buffer.compare(actual.stdout, expected.stdout) !== 0) {
    return firstDifferentLine(actual.stdout, expected.stdout);
  }
  const status = wanted.kind === 'exit' ? wanted.status : undefined;
  return got.status === status ? undefined : `the exit status is ${got.status}, not ${status}`;
}
