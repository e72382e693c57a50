/** A measurement as a table, as JSON and as CSV. A row that did not finish shows no figures. */

import type { Diagnostic } from '../diagnostics/errors.ts';
import { isDisturbed, type Measurement, type Row } from '../experiment/measurement.ts';
import { csvTable } from './csv.ts';
import {
  excuse,
  failsAsExpected,
  footnotes,
  measurementTable,
  outputMatches,
  worstLatency,
} from './measurement-table.ts';
import { lengthDistribution, lengthsOf, lengthTable } from './region-lengths.ts';
import { stopDiagnostic, stopJson } from './stop.ts';
import { jsonDocument, textTable } from './table.ts';
import { describeMachine } from './targets.ts';

const NO_FIGURES = {
  cycles: null,
  reduction: null,
  markerCycles: null,
  handlerCycles: null,
  reexecutionCycles: null,
};

/** Rows without a TLB or faults never switch, and the scalar row has no vector unit to save. */
function savedBytes(row: Row): number | null {
  return isDisturbed(row) ? row.stats.contextBytes : null;
}

/** A row as scripts see it. docs/commands.md defines each key. */
export type RowDocument = ReturnType<typeof rowDocument>;

export interface MeasurementDocument extends Pick<
  Measurement,
  'kernel' | 'reference' | 'baseline' | 'machine'
> {
  readonly rows: readonly RowDocument[];
  readonly warnings: readonly string[];
}

// eslint-disable-next-line @typescript-eslint/explicit-function-return-type -- it defines the type
function rowDocument(row: Row) {
  return {
    name: row.name,
    ...(row.figures ?? NO_FIGURES),
    restarts: row.stats.restarts,
    outputMatches: outputMatches(row),
    output: row.output,
    difference: row.difference ?? null,
    stop: row.failure ? stopJson(row.failure) : null,
    instructions: row.stats.instructions,
    reexecutedInstructions: row.stats.reexecutedInstructions,
    faults: row.stats.faults,
    contextSwitches: row.stats.contextSwitches,
    switchBytes: savedBytes(row),
    bufferBytes: row.bufferBytes,
    worstInterruptLatency: worstLatency(row),
    longestRegionCycles: row.stats.longestRegionCycles,
    ownBaselineCycles: row.ownBaselineCycles ?? null,
    codeGrowth: row.codeGrowth,
    regionLengths: lengthsOf(row),
  };
}

export function measurementDocument(measurement: Measurement): MeasurementDocument {
  const { kernel, rows, reference, baseline, machine } = measurement;
  const warnings = measurement.warnings.map(({ message }) => message);
  return { kernel, rows: rows.map(rowDocument), reference, baseline, warnings, machine };
}

export function measurementJson(measurement: Measurement, conditions: object): string {
  const { machine, ...results } = measurementDocument(measurement);
  return jsonDocument({ ...results, conditions, machine });
}

/** What tells the rows of one measurement from those of another, once they share a spreadsheet. */
interface CsvContext {
  readonly files: string;
  readonly faults: string;
  readonly seed: number;
  readonly repeat: number;
}

export function measurementCsv(
  { kernel, machine, rows }: Measurement,
  context?: CsvContext,
): string {
  const records = rows.map((row) => ({
    name: row.name,
    ...(row.figures ?? NO_FIGURES),
    restarts: row.stats.restarts,
    tlbFaults: row.stats.faults.tlb,
    pageFaults: row.stats.faults.page,
    interrupts: row.stats.faults.interrupt,
    switchBytes: savedBytes(row),
    outputMatches: outputMatches(row),
    output: failsAsExpected(row) ? row.output : (row.failure?.kind ?? row.output),
    kernel,
    target: machine.name,
    worstInterruptLatency: worstLatency(row),
    bufferBytes: row.bufferBytes,
    codeGrowth: row.codeGrowth,
    regionsRun: lengthsOf(row)?.count,
    meanRegionLength: lengthsOf(row)?.mean,
    ownBaselineCycles: row.ownBaselineCycles,
    ...context,
  }));
  return csvTable([Object.keys(records[0]), ...records.map((record) => Object.values(record))]);
}

export function measurementTitle({ kernel, machine }: Measurement): string {
  return `${kernel} on ${describeMachine(machine)}`;
}

/** `conditions` are the faults and repeats, in the user's words. */
export function measurementText(measurement: Measurement, conditions: readonly string[]): string {
  const title = [measurementTitle(measurement), ...conditions].join(', ');
  const { headings, cells } = measurementTable(measurement);
  const table = textTable([...[0, 1].map((k) => headings.map((lines) => lines[k])), ...cells], 1);
  const excuses = measurement.rows.flatMap((row) => excuse(row) ?? []).map((text) => `  ${text}`);
  const distribution = lengthDistribution(measurement);
  const lengths = distribution ? `${textTable(lengthTable(distribution), 1)}\n` : '';
  return `${title}\n\n${table}\n${lengths}${[...footnotes(measurement), ...excuses].join('\n')}\n`;
}

/** An error for each row that is wrong or did not finish. */
export function rowErrors({ rows, reference }: Measurement): Diagnostic[] {
  return rows
    .filter((row) => !outputMatches(row) && !failsAsExpected(row))
    .map(({ name, failure, difference }) =>
      failure
        ? stopDiagnostic(failure, `row '${name}': `)
        : {
            severity: 'error',
            message: `row '${name}' differs from '${reference}': ${difference}`,
          },
    );
}
