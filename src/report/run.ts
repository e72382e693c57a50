/** The statistics of one run. */

import type { RunResult } from '../sim/simulate.ts';
import { stopJson } from './stop.ts';
import { jsonDocument } from './table.ts';

export function statsJson({ stats, stop }: RunResult, kernel: string | undefined): string {
  const regions = stats.regions.map(({ position, id = null, ...counts }) => {
    return { id, file: position.file.name, line: position.line, ...counts };
  });
  return jsonDocument({ kernel: kernel ?? null, stop: stopJson(stop), ...stats, regions });
}
