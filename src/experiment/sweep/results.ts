/** Puts a sweep's points together. Figures from different inputs or tools are never mixed. */

import { inputError } from '../../diagnostics/errors.ts';
import { describeTool } from './inputs.ts';
import type { Manifest, Outcome, Results, Tool } from './records.ts';

/** By the point's id. */
export type Outcomes = ReadonlyMap<string, Outcome>;

const MISSING = 'missing';

export function failedOutcome(tool: Tool, kind: string, message: string): Outcome {
  const error = { kind, message };
  return { tool, inputs: {}, warnings: [], outputHash: null, measurement: null, error };
}

/** The inputs of all the measured points, which have to agree. */
export function commonInputs(outcomes: readonly Outcome[]): Outcome['inputs'] {
  const measured = outcomes.filter(({ measurement }) => measurement);
  const remedy = 'running the sweep again replaces the points that are out of date';
  const tools = [...new Set(measured.map(({ tool }) => describeTool(tool)))];
  if (tools.length > 1) {
    throw inputError(`the points were measured by both ${tools[0]} and ${tools[1]}; ${remedy}`);
  }
  const hashes = new Map<string, string | null>();
  for (const [path, hash] of measured.flatMap(({ inputs }) => Object.entries(inputs))) {
    if (hashes.has(path) && hashes.get(path) !== hash) {
      throw inputError(`the points were measured with different versions of '${path}'; ${remedy}`);
    }
    hashes.set(path, hash);
  }
  const read = [...hashes.keys()].filter((path) => hashes.get(path) !== null);
  return Object.fromEntries(read.sort().map((path) => [path, hashes.get(path)!]));
}

/** There has to be at least one outcome. A point with none is recorded as missing. */
export function resultsOf(manifest: Manifest, outcomes: Outcomes): Results {
  const all = [...outcomes.values()];
  const { tool } = all.find(({ measurement }) => measurement) ?? all[0];
  const missing = failedOutcome(tool, MISSING, 'it has not been measured');
  const { points, ...description } = manifest;
  return {
    ...description,
    tool,
    inputs: commonInputs(all),
    points: points.map((point) => ({ ...point, ...(outcomes.get(point.id) ?? missing) })),
  };
}

/** The inverse of `resultsOf`. */
export function partsOf(results: Results): { manifest: Manifest; outcomes: Outcomes } {
  const { title, plan, kernels, axes, schemes, seeds, charts } = results;
  const outcomes = new Map<string, Outcome>();
  const points = results.points.map(({ id, kernel, at, seed, command, stdin, ...outcome }) => {
    if (outcome.error?.kind !== MISSING) outcomes.set(id, outcome);
    return { id, kernel, at, seed, command, stdin };
  });
  return { manifest: { title, plan, kernels, axes, schemes, seeds, charts, points }, outcomes };
}
