/**
 * The files that a sweep keeps. Every later release has to open them, so under `"schema": 1` keys
 * are only ever added, as optional ones, and a reader passes over keys and words that are new to it.
 * Nothing in them depends on when, where or in what order the points were measured.
 */

import * as v from 'valibot';
import { inputError } from '../../diagnostics/errors.ts';

/** The figures of a row that are averaged over seeds. */
export const METRICS = [
  'cycles',
  'reduction',
  'markerCycles',
  'handlerCycles',
  'reexecutionCycles',
  'restarts',
] as const;
export type Metric = (typeof METRICS)[number];

const strings = v.array(v.string());
const label = v.union([v.string(), v.number(), v.boolean()]);
const chart = v.object({ x: v.string(), y: v.string() });
/** It names a file, so it may hold nothing that a path gives a meaning to. */
const id = v.pipe(v.string(), v.regex(/^[0-9a-f]+$/));

const point = v.object({
  id,
  kernel: v.string(),
  /** Its value on each axis. */
  at: v.record(v.string(), label),
  seed: v.number(),
  /** What follows `rmark measure`, in the plan's directory. */
  command: strings,
  stdin: v.nullable(v.string()),
});

const manifest = v.object({
  title: v.string(),
  plan: v.unknown(),
  kernels: strings,
  axes: v.array(v.object({ name: v.string(), values: v.array(label) })),
  schemes: v.nullable(strings),
  seeds: v.array(v.number()),
  charts: v.array(chart),
  points: v.array(point),
});

const row = v.looseObject({
  name: v.string(),
  ...v.entriesFromList(METRICS, v.nullable(v.number())),
  faults: v.object({ tlb: v.number(), page: v.number(), interrupt: v.number() }),
  outputMatches: v.boolean(),
  output: v.string(),
  stop: v.nullable(v.object({ kind: v.string(), message: v.string() })),
});

/** As `measure --json` gives it. */
const measurement = v.looseObject({
  rows: v.array(row),
  warnings: strings,
  machine: v.looseObject({ name: v.string() }),
});

/** `build` is a hash of the tool's own code, which tells two builds of one version apart. */
const tool = v.object({ version: v.string(), build: v.string() });

/** The SHA-256 of each file that was read, and null for each that was looked for in vain. */
const hashes = v.record(v.string(), v.nullable(v.string()));

/** A point has either a measurement or an error. */
const outcome = v.object({
  tool,
  inputs: hashes,
  /** The compiler's. */
  warnings: strings,
  /** The SHA-256 of what the program printed. */
  outputHash: v.nullable(v.string()),
  measurement: v.nullable(measurement),
  error: v.nullable(v.object({ kind: v.string(), message: v.string() })),
});

const results = v.object({
  ...manifest.entries,
  tool,
  inputs: hashes,
  points: v.array(v.object({ ...point.entries, ...outcome.entries })),
});

export type Label = v.InferOutput<typeof label>;
export type Chart = v.InferOutput<typeof chart>;
export type Point = v.InferOutput<typeof point>;
export type Manifest = v.InferOutput<typeof manifest>;
export type StoredRow = v.InferOutput<typeof row>;
export type Tool = v.InferOutput<typeof tool>;
export type Outcome = v.InferOutput<typeof outcome>;
export type Results = v.InferOutput<typeof results>;
export type Result = Point & Outcome;

function parseStored<T>(shape: v.GenericSchema<T>, what: string, path: string, text: string): T {
  let content: { schema?: unknown } | null;
  try {
    content = JSON.parse(text);
  } catch {
    throw inputError(`'${path}' is not ${what}: it is not JSON, or was cut short`);
  }
  const { schema, ...rest } = content ?? {};
  if (typeof schema === 'number' && schema > 1) {
    throw inputError(`'${path}' has "schema": ${schema}, so it needs a later version of rmark`);
  }
  const issue = v.safeParse(shape, rest, { abortEarly: true }).issues?.[0];
  // What was read, and not what valibot makes of it, which would lose keys and their order.
  if (schema === 1 && !issue) return rest as T;
  const key = issue ? v.getDotPath(issue) : 'schema';
  throw inputError(`'${path}' is not ${what}: "${key}" is missing or wrong`);
}

export function parseManifest(path: string, text: string): Manifest {
  return parseStored(manifest, "a sweep's list of points", path, text);
}

export function parseOutcome(path: string, text: string): Outcome {
  return parseStored(outcome, 'a point of a sweep', path, text);
}

export function parseResults(path: string, text: string): Results {
  return parseStored(results, 'the results of a sweep', path, text);
}
