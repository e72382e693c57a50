/**
 * Runs one of the evaluation's plans with `rmark sweep`, and looks figures up in its results. Those
 * stay in results/evaluation/, so a table whose code and inputs have not changed costs nothing.
 */

import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describeCell, describePoint } from '../../src/experiment/sweep/grid.ts';
import { sha256 } from '../../src/experiment/sweep/inputs.ts';
import { parseResults } from '../../src/experiment/sweep/records.ts';
import type { Label, Point, Result, Results } from '../../src/experiment/sweep/records.ts';
import type { MeasurementDocument, RowDocument } from '../../src/report/measurement.ts';
import { ROOT } from '../../src/testing/testdata.ts';

const PLANS = join(ROOT, 'bench', 'evaluation', 'plans');

export class Sweep {
  readonly kernels: readonly string[];

  constructor(private readonly results: Results) {
    this.kernels = results.kernels;
  }

  values(axis: string): Label[] {
    return this.results.axes.find(({ name }) => name === axis)!.values;
  }

  /** The first, as the plan names it. */
  fileOf(kernel: string): string {
    return this.results.points.find((point) => point.kernel === kernel)!.command[0];
  }

  /** `at` gives a value for every axis. It is the first seed's. */
  measurement(kernel: string, at: Point['at'] = {}): MeasurementDocument {
    const point = this.results.points.find(
      (each) =>
        each.kernel === kernel && Object.keys(each.at).every((axis) => each.at[axis] === at[axis]),
    );
    if (!point) throw new Error(`the plan has no point for ${describeCell(kernel, at)}`);
    return point.measurement as unknown as MeasurementDocument;
  }

  row(kernel: string, scheme: string, at: Point['at'] = {}): RowDocument {
    const row = this.measurement(kernel, at).rows.find(({ name }) => name === scheme);
    if (!row) throw new Error(`${describeCell(kernel, at)} has no row '${scheme}'`);
    return row;
  }
}

/** The sweep has checked each row against the reference, and this checks that against gcc. */
function checkOutput(point: Result): void {
  const expected = readFileSync(join(PLANS, point.command[0].replace(/\.c$/, '.expected')));
  if (point.outputHash !== sha256(expected)) {
    throw new Error(`${describePoint(point)} does not print what gcc's build prints`);
  }
}

const finished = new Map<string, Sweep>();

export async function runPlan(name: string): Promise<Sweep> {
  if (finished.has(name)) return finished.get(name)!;
  const directory = join(ROOT, 'results', 'evaluation', name);
  const command = [join(ROOT, 'bin', 'rmark.js'), 'sweep', join(PLANS, `${name}.json`)];
  const jobs = process.env.JOBS ? ['--jobs', process.env.JOBS] : [];
  // Standard output is for the tables.
  const { status } = spawnSync(process.execPath, [...command, '-o', directory, ...jobs], {
    stdio: ['ignore', 2, 2],
  });
  if (status !== 0) throw new Error(`the plan '${name}' failed`);
  const path = join(directory, 'results.json');
  const results = parseResults(path, readFileSync(path, 'utf8'));
  results.points.forEach(checkOutput);
  finished.set(name, new Sweep(results));
  return finished.get(name)!;
}
