/**
 * A sweep's output directory. Each point is a file of its own that appears whole or not at all, so
 * a killed sweep loses only what was running, and shards share a directory with no lock.
 */

import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { systemReason } from '../../compiler/files.ts';
import { inputError, UsageError } from '../../diagnostics/errors.ts';
import { parseManifest, parseOutcome } from '../../experiment/sweep/records.ts';
import type { Manifest, Outcome, Results } from '../../experiment/sweep/records.ts';
import { summarize } from '../../experiment/sweep/summary.ts';
import { resultsCsv, resultsJson, summaryCsv } from '../../report/sweep-tables.ts';
import { checkOutputs, writeOutputFile } from '../output-files.ts';

const REPORTS = ['results.json', 'results.csv', 'summary.csv', 'results.html'] as const;

export function readStored(path: string): string {
  try {
    return readFileSync(path, 'utf8');
  } catch (error) {
    throw inputError(`cannot read '${path}': ${systemReason(error)}`);
  }
}

export class SweepDirectory {
  private readonly points: string;
  private readonly manifestPath: string;

  constructor(readonly path: string) {
    if (path === '') throw new UsageError('the name of the directory is empty');
    this.points = join(path, 'points');
    this.manifestPath = join(this.points, 'manifest.json');
  }

  /** Makes the directory, and refuses one whose files would replace any of `inputs`. */
  prepare(inputs: readonly string[]): void {
    try {
      mkdirSync(this.points, { recursive: true });
    } catch (error) {
      throw inputError(`cannot make the directory '${this.points}': ${systemReason(error)}`);
    }
    checkOutputs([this.manifestPath, ...REPORTS.map((name) => join(this.path, name))], inputs);
  }

  manifest(): Manifest | undefined {
    const path = this.manifestPath;
    return existsSync(path) ? parseManifest(path, readStored(path)) : undefined;
  }

  keepManifest(manifest: Manifest): void {
    writeOutputFile(this.manifestPath, `${JSON.stringify({ schema: 1, ...manifest })}\n`);
  }

  /** Of the points that are kept, whatever plan they were for. */
  ids(): Set<string> {
    return new Set(readdirSync(this.points).map((name) => name.replace(/\.json$/, '')));
  }

  outcome(id: string): Outcome | undefined {
    const path = join(this.points, `${id}.json`);
    return existsSync(path) ? parseOutcome(path, readStored(path)) : undefined;
  }

  keep(id: string, outcome: Outcome): void {
    const text = JSON.stringify({ schema: 1, ...outcome });
    writeOutputFile(join(this.points, `${id}.json`), `${text}\n`);
  }

  /** Gives the paths that it wrote. */
  async report(results: Results): Promise<string[]> {
    const { sweepPage } = await import('../../report/sweep-page.ts');
    const summaries = summarize(results);
    const texts: Record<(typeof REPORTS)[number], () => string> = {
      'results.json': () => resultsJson(results, summaries),
      'results.csv': () => resultsCsv(results),
      'summary.csv': () => summaryCsv(results, summaries),
      'results.html': () => sweepPage(results, summaries),
    };
    return REPORTS.map((name) => {
      writeOutputFile(join(this.path, name), texts[name]());
      return join(this.path, name);
    });
  }
}
