/** Copies results into the public types key by key, so that nothing else can come to be relied on. */

import type { Compilation } from '../compiler/compile.ts';
import { formatDiagnostic, InputError, UsageError } from '../diagnostics/errors.ts';
import type { SourcePosition } from '../diagnostics/source.ts';
import { ProgramStopped } from '../experiment/measure.ts';
import type { Failure, Measurement as FullMeasurement } from '../experiment/measurement.ts';
import { measurementDocument } from '../report/measurement.ts';
import { stopDiagnostic } from '../report/stop.ts';
import type { RunResult, Stats } from '../sim/simulate.ts';
import type { Verification as FullVerification } from '../verify/verify.ts';
import { RmarkError } from './error.ts';
import type { Counts, Measurement, Message, Program, Run, Stop, Verification } from './types.ts';

function messageOf({ message, position }: { message: string; position?: SourcePosition }): Message {
  const [file, line, column] = [position?.file.name, position?.line, position?.column];
  return { message, file: file ?? null, line: line ?? null, column: column ?? null };
}

function stopOf(failure: Failure): Stop {
  return { kind: failure.kind, ...messageOf(failure) };
}

function countsOf({ instructions, reexecutedInstructions, restarts, faults }: Stats): Counts {
  const { tlb, page, interrupt } = faults;
  return { instructions, reexecutedInstructions, restarts, faults: { tlb, page, interrupt } };
}

export function programOf({ assembly, warnings, remarks }: Compilation): Program {
  return {
    assembly,
    warnings: warnings.map(messageOf),
    remarks: remarks.map(({ pass, message, origin }) => {
      return { pass, ...messageOf({ message, position: origin }) };
    }),
  };
}

export function runOf({ stop, stdout, stats }: RunResult, stderr: Uint8Array): Run {
  return {
    status: stop.kind === 'exit' ? stop.status : null,
    stop: stop.kind === 'exit' ? null : stopOf(stop),
    stdout: Buffer.from(stdout).toString(),
    stderr: Buffer.from(stderr).toString(),
    cycles: stats.cycles,
    handlerCycles: stats.handlerCycles,
    ...countsOf(stats),
  };
}

export function measurementOf(measurement: FullMeasurement): Measurement {
  const { kernel, baseline, warnings } = measurement;
  const rows = measurementDocument(measurement).rows.map((row, index) => {
    const { name, cycles, reduction, markerCycles, handlerCycles, reexecutionCycles } = row;
    const { stats, failure } = measurement.rows[index];
    return {
      ...{ name, cycles, reduction, markerCycles, handlerCycles, reexecutionCycles },
      ...countsOf(stats),
      bufferBytes: row.bufferBytes,
      outputMatches: row.outputMatches,
      difference: row.difference,
      stop: failure ? stopOf(failure) : null,
    };
  });
  const { speedup, boundRatio } = baseline;
  return { kernel, rows, baseline: { speedup, boundRatio }, warnings: warnings.map(messageOf) };
}

export function verificationOf(verification: FullVerification): Verification {
  const { ok, faultPoints, sampled, remarks } = verification;
  const violations = verification.violations.map((each) => ({
    check: each.check,
    ...messageOf(each),
  }));
  return { ok, faultPoints, sampled, violations, remarks };
}

/** Whatever is the user's to put right becomes an `RmarkError`. A bug of ours stays as it is. */
export function withPublicErrors<T>(action: () => T): T {
  try {
    return action();
  } catch (error) {
    if (error instanceof UsageError) throw new RmarkError(error.message, [messageOf(error)]);
    if (error instanceof InputError) {
      const errors = error.diagnostics.filter(({ severity }) => severity === 'error');
      throw new RmarkError(error.message, errors.map(messageOf));
    }
    if (!(error instanceof ProgramStopped)) throw error;
    const diagnostic = stopDiagnostic(error.failure);
    throw new RmarkError(formatDiagnostic(diagnostic), [messageOf(diagnostic)]);
  }
}
