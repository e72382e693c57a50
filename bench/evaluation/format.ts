/** The cells of the evaluation's tables. */

export { mean } from '../../src/experiment/sweep/statistics.ts';
export { percent } from '../../src/report/table.ts';

/** The heading comes first. */
export type Table = string[][];

export function count(value: number): string {
  return Math.round(value).toLocaleString('en-US');
}
