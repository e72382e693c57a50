/** Joins shards. It needs neither the plan nor its inputs, so it also reopens old results. */

import { existsSync, statSync } from 'node:fs';
import { inputError, UsageError } from '../../diagnostics/errors.ts';
import { describePoint } from '../../experiment/sweep/grid.ts';
import { parseResults, type Manifest, type Outcome } from '../../experiment/sweep/records.ts';
import { commonInputs, partsOf, resultsOf, type Outcomes } from '../../experiment/sweep/results.ts';
import { readStored, SweepDirectory } from './directory.ts';
import { finish } from './finish.ts';

interface MergeFlags {
  readonly output?: string;
  readonly partial?: boolean;
}

interface Source {
  readonly manifest: Manifest;
  readonly outcomes: Outcomes;
}

function isDirectory(path: string): boolean {
  return existsSync(path) && statSync(path).isDirectory();
}

function readSource(path: string): Source {
  if (!isDirectory(path)) return partsOf(parseResults(path, readStored(path)));
  const directory = new SweepDirectory(path);
  const manifest = directory.manifest();
  if (!manifest) throw inputError(`'${path}' holds no sweep: it has no points/manifest.json`);
  const outcomes = new Map<string, Outcome>();
  for (const { id } of manifest.points) {
    const outcome = directory.outcome(id);
    if (outcome) outcomes.set(id, outcome);
  }
  return { manifest, outcomes };
}

function join(sources: readonly Source[]): Outcomes {
  // Those that lose to another source's are checked too.
  commonInputs(sources.flatMap(({ outcomes }) => [...outcomes.values()]));
  const joined = new Map<string, Outcome>();
  for (const [id, outcome] of sources.flatMap(({ outcomes }) => [...outcomes])) {
    if (!joined.get(id)?.measurement) joined.set(id, outcome);
  }
  return joined;
}

export async function mergeSweeps(paths: string[], { output, partial }: MergeFlags): Promise<void> {
  const sources = paths.map(readSource);
  const inPlace = output === undefined;
  if (inPlace && (paths.length > 1 || !isDirectory(paths[0]))) {
    throw new UsageError('give -o DIRECTORY for the merged results');
  }
  const [{ manifest }] = sources;
  const other = sources.findIndex(
    (each) => JSON.stringify(each.manifest) !== JSON.stringify(manifest),
  );
  if (other >= 0) throw inputError(`'${paths[0]}' and '${paths[other]}' are of different plans`);

  const outcomes = join(sources);
  if (outcomes.size === 0) throw inputError('no point has been measured yet');
  const missing = manifest.points.filter(({ id }) => !outcomes.has(id));
  if (missing.length > 0 && !partial) {
    throw inputError(
      `missing ${missing.length} of the ${manifest.points.length} points, first ` +
        `${describePoint(missing[0])}; finish every shard, or add --partial`,
    );
  }

  const directory = new SweepDirectory(output ?? paths[0]);
  directory.prepare([]);
  if (!inPlace) {
    directory.keepManifest(manifest);
    for (const [id, outcome] of outcomes) directory.keep(id, outcome);
  }
  await finish(directory, resultsOf(manifest, outcomes));
}
