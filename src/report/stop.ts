/** Why the machine stopped, for people and for scripts. */

import type { Diagnostic } from '../diagnostics/errors.ts';
import type { Failure } from '../experiment/measurement.ts';
import type { Stop } from '../sim/simulate.ts';

export function stopDiagnostic({ kind, message, position }: Failure, prefix = ''): Diagnostic {
  return { severity: 'error', message: `${prefix}${kind}: ${message}`, position };
}

export function stopJson(stop: Stop): object {
  if (stop.kind === 'exit') return stop;
  const { kind, message, position } = stop;
  return { kind, message, file: position?.file.name ?? null, line: position?.line ?? null };
}
