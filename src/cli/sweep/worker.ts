/** Measures one point, in a thread of the pool. A failure is an outcome like any other. */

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

async function measureTask(task: Task, files: InputFiles): Promise<Outcome> {
  const invocation = parseWords(task.command);
  const session = await openSession(invocation, files);
  const loaded = session.load({ toRun: true });
  const unread = task.stdin === null ? [] : [files.bytes(task.stdin)];
  const measurement = measure(loaded, {
    ...session.conditions(invocation.programArguments),
    ...(await loadHardware(session.options.machine, session.options.mechanisms)),
    rows: task.schemes ?? undefined,
    stdin: () => unread.pop() ?? new Uint8Array(),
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
