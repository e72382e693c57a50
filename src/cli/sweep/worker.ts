/** Measures one point, in a thread of the pool. A failure is an outcome like any other. */

import type { Compilation } from '../../compiler/compile.ts';
import type { Loaded } from '../../compiler/load.ts';
import { formatDiagnostic, InputError, UsageError } from '../../diagnostics/errors.ts';
import { measure, ProgramStopped } from '../../experiment/measure.ts';
import { InputFiles, sha256 } from '../../experiment/sweep/inputs.ts';
import type { Manifest, Outcome, Point } from '../../experiment/sweep/records.ts';
import { failedOutcome } from '../../experiment/sweep/results.ts';
import { loadHardware } from '../../hardware/table.ts';
import { measurementDocument } from '../../report/measurement.ts';
import { stopDiagnostic } from '../../report/stop.ts';
import { parseWords } from '../option-table.ts';
import { openSession } from './session.ts';
import { currentTool } from './tool.ts';

export interface Task extends Pick<Point, 'command' | 'stdin'>, Pick<Manifest, 'schemes'> {
  readonly directory: string;
}

// Here and not in the main thread: a worker that replaces a dead one may load a newer build.
const tool = currentTool();

function failure(error: unknown): Outcome {
  if (error instanceof InputError) return failedOutcome(tool, 'input', error.message);
  if (error instanceof UsageError) return failedOutcome(tool, 'input', `error: ${error.message}`);
  if (error instanceof ProgramStopped) {
    return failedOutcome(tool, 'stopped', formatDiagnostic(stopDiagnostic(error.failure)));
  }
  const reason = error instanceof Error ? error.message : String(error);
  return failedOutcome(tool, 'internal', `internal error: ${reason}`);
}

/** The seeds of a cell follow each other, and can share its builds and their translated code. */
let lastCell = { key: '', builds: new Map<string, Compilation>() };

function sharedBuilds(
  { command, directory }: Task,
  files: InputFiles,
  loaded: Loaded,
): Map<string, Compilation> | undefined {
  // A generated main holds the seed, and assembly reads its includes only as it is built.
  if (loaded.driven || loaded.assemblyFiles.length > 0) return undefined;
  const key = JSON.stringify([
    directory,
    command.toSpliced(command.indexOf('--seed'), 2),
    files.hashes(),
  ]);
  if (key !== lastCell.key) lastCell = { key, builds: new Map() };
  return lastCell.builds;
}

async function measureTask(task: Task, files: InputFiles): Promise<Outcome> {
  const invocation = parseWords(task.command);
  const session = await openSession(invocation, files);
  const loaded = session.load({ toRun: true });
  const stdin = task.stdin === null ? undefined : files.bytes(task.stdin);
  const measurement = measure(loaded, {
    ...session.conditions(invocation.programArguments),
    ...(await loadHardware(session.options.machine, session.options.mechanisms)),
    rows: task.schemes ?? undefined,
    builds: sharedBuilds(task, files, loaded),
    stdin,
  });
  return {
    tool,
    inputs: {},
    warnings: loaded.warnings.map(formatDiagnostic),
    outputHash: sha256(measurement.stdout),
    // Through JSON, so that a point just measured is the same value as one read back.
    measurement: JSON.parse(JSON.stringify(measurementDocument(measurement))),
    error: null,
  };
}

export default async function measurePoint(task: Task): Promise<Outcome> {
  const files = new InputFiles(task.directory);
  const outcome = await measureTask(task, files).catch(failure);
  return { ...outcome, inputs: files.hashes() };
}
