/** `inspect --json`. Users' scripts read these keys. */

import type { Origin } from '../ir/ir.ts';
import type { Inspection } from './inspection.ts';
import { schedulesJson } from './inspection-schedule.ts';
import { jsonDocument } from './table.ts';

function place({ function: name, file, line, column }: Origin): object {
  return { function: name, file: file.name, line, column };
}

export function inspectionJson(inspection: Inspection): string {
  const { loops, regions, notes, boundaries, aluInputs, pipelines } = inspection;
  return jsonDocument({
    loops: loops.map(({ origin, parallelized, reason, instances, emitted }) => ({
      ...place(origin),
      parallelized,
      reason,
      instances,
      ...(pipelines && schedulesJson(emitted)),
    })),
    regions: regions.map(({ origin, region, ...emitted }) => ({
      id: region.id,
      ...place(origin),
      endLine: emitted.endLine,
      within: emitted.within,
      role: region.role,
      scheme: region.scheme,
      reason: region.reason,
      inputs: region.inputs,
      copies: [...new Set(region.copies.map(({ name }) => name))],
      copyDetails: region.copies,
      temporaries: region.temporaries,
      maxPages: region.bound?.maxPages ?? null,
      maxIterations: region.bound?.maxIterations ?? null,
      boundArithmetic: region.bound?.arithmetic ?? [],
      inputRegisters: emitted.inputRegisters,
      temporaryRegisters: emitted.temporaryRegisters,
      keptRegisters: emitted.keptRegisters,
      codeBytes: emitted.codeBytes,
      spillBytes: emitted.spillBytes,
    })),
    notes: notes.map(({ origin, pass, message }) => ({ ...place(origin), pass, message })),
    boundaries: boundaries.map(({ origin, cause, message, load, store, count }) => ({
      ...place(origin),
      cause,
      message,
      loadLine: load?.line ?? null,
      storeLine: store?.line ?? null,
      count,
    })),
    aluInputs: aluInputs.map(({ within, ...use }) => ({ function: within, ...use })),
  });
}
