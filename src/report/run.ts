/** The statistics and the trace of one run. */

import type { Program } from '../asm/program.ts';
import { formatAddress, formatInstruction } from '../machine/instructions/table.ts';
import type { RunResult, TraceEvent } from '../sim/simulate.ts';
import { stopJson } from './stop.ts';
import { jsonDocument } from './table.ts';

export function statsJson({ stats, stop }: RunResult, kernel: string | undefined): string {
  const regions = stats.regions.map(({ position, id = null, ...counts }) => {
    return { id, file: position.file.name, line: position.line, ...counts };
  });
  return jsonDocument({ kernel: kernel ?? null, stop: stopJson(stop), ...stats, regions });
}

export const TRACE_HEADING = `${'count'.padStart(9)} ${'cycle'.padStart(9)}  address     instruction\n`;

/** Gives the function that makes one line of each event. */
export function traceFormatter({ symbols }: Program): (event: TraceEvent) => string {
  const labels = new Map([...symbols].reverse().map(([label, address]) => [address, label]));
  return (event) => {
    if (event.kind === 'instruction') {
      const { count, cycle, address, instruction } = event;
      const { file, line } = instruction.source ?? instruction.position;
      const text = (event.bundle ?? [instruction])
        .map((each) => formatInstruction(each, (target) => labels.get(target)))
        .join(' || ');
      const when = `${String(count).padStart(9)} ${String(cycle).padStart(9)}`;
      return `${when}  ${formatAddress(address)}  ${text.padEnd(36)} # ${file.name}:${line}\n`;
    }
    const { kind, address, pc, resumePc, lost } = event.fault;
    const cause = {
      tlb: `TLB miss on ${formatAddress(address)}`,
      page: `page fault on ${formatAddress(address)}`,
      switch: 'context switch',
      interrupt: 'interrupt',
      at: 'interrupt',
      forced: 'forced fault',
    }[kind];
    const outcome = `${lost} instructions lost, resuming at ${formatAddress(resumePc)}`;
    return `${'fault'.padStart(19)}  ${formatAddress(pc)}  ${cause}; ${outcome}\n`;
  };
}
