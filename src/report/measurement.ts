/** A measurement as a table, as JSON and as CSV. A row that did not finish shows no figures. */

import type { Diagnostic } from '../diagnostics/errors.ts';
import type { Measurement, Row } from '../experiment/measurement.ts';
import type { Machine } from '../machine/machine.ts';
import { csvTable } from './csv.ts';
import { stopDiagnostic, stopJson } from './stop.ts';
import { grouped, jsonDocument, percent, textTable } from './table.ts';

const NO_FIGURES = {
  cycles: null,
  reduction: null,
  markerCycles: null,
  handlerCycles: null,
  reexecutionCycles: null,
};

function passes({ output }: Row): boolean {
  return output === 'same' || output === 'reordered';
}

/** What a scheme is known not to survive is a finding, and no error. */
function failsAsExpected({ output }: Row): boolean {
  return output === 'corrupted' || output === 'impossible';
}

/** Null where there was no interrupt to wait, or the run has no figures. */
function worstLatency({ figures, stats }: Row): number | null {
  return figures && stats.faults.interrupt > 0 ? stats.worstInterruptLatency : null;
}

/** Rows without a TLB or faults never switch, and the scalar row has no vector unit to save. */
function savedBytes({ name, stats }: Row): number | null {
  return name === 'scalar' || name === 'baseline' ? null : stats.contextBytes;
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
    outputMatches: passes(row),
    output: row.output,
    difference: row.difference ?? null,
    stop: row.failure ? stopJson(row.failure) : null,
    instructions: row.stats.instructions,
    reexecutedInstructions: row.stats.reexecutedInstructions,
    faults: row.stats.faults,
    contextSwitches: row.stats.contextSwitches,
    switchBytes: savedBytes(row),
    worstInterruptLatency: worstLatency(row),
    longestRegionCycles: row.stats.longestRegionCycles,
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

export function measurementCsv({ kernel, machine, rows }: Measurement): string {
  const records = rows.map((row) => ({
    name: row.name,
    ...(row.figures ?? NO_FIGURES),
    restarts: row.stats.restarts,
    tlbFaults: row.stats.faults.tlb,
    pageFaults: row.stats.faults.page,
    interrupts: row.stats.faults.interrupt,
    switchBytes: savedBytes(row),
    outputMatches: passes(row),
    output: failsAsExpected(row) ? row.output : (row.failure?.kind ?? row.output),
    kernel,
    target: machine.name,
    worstInterruptLatency: worstLatency(row),
  }));
  return csvTable([Object.keys(records[0]), ...records.map((record) => Object.values(record))]);
}

const HEADINGS = [
  ['', '', '', '', '', 're-', '', '', 'switch', ''],
  [
    'scheme',
    'cycles',
    'reduction',
    'markers',
    'handlers',
    'execution',
    'restarts',
    'faults',
    'bytes',
    'output',
  ],
];

const VERDICTS = {
  same: 'ok',
  reordered: 'reordered',
  different: 'WRONG',
  unfinished: '-',
  corrupted: 'corrupted',
  impossible: 'not possible',
};

function tableRow(row: Row): string[] {
  const { name, figures, stats, failure } = row;
  const { tlb, page, interrupt } = stats.faults;
  const saved = savedBytes(row);
  const overheads = figures && [
    figures.markerCycles,
    figures.handlerCycles,
    figures.reexecutionCycles,
  ];
  const counts = [stats.restarts, tlb + page + interrupt, saved ?? 0];
  const disturbed = saved !== null;
  return [
    name,
    figures ? grouped(figures.cycles) : failsAsExpected(row) ? '-' : failure!.kind,
    figures && disturbed ? percent(figures.reduction) : '-',
    ...(overheads && disturbed ? overheads.map(grouped) : ['-', '-', '-']),
    ...counts.map((count) => (disturbed && !failsAsExpected(row) ? grouped(count) : '-')),
    VERDICTS[row.output],
  ];
}

/** The schemes of a VLIW machine differ in latency, which gets a column before the last. */
function table({ rows, machine }: Measurement): string[][] {
  const lines = [...HEADINGS, ...rows.map(tableRow)];
  if (!machine.vliw) return lines;
  const latencies = rows
    .map(worstLatency)
    .map((cycles) => (cycles === null ? '-' : grouped(cycles)));
  const column = ['interrupt', 'latency', ...latencies];
  return lines.map((line, index) => [...line.slice(0, -1), column[index], line.at(-1)!]);
}

function describeMachine({ name, tlb, memory }: Machine): string {
  const translation =
    tlb.refill === 'off' ? 'no TLB' : `${tlb.entries} TLB entries, ${tlb.refill} refill`;
  const frames = memory.frames > 0 ? `, ${grouped(memory.frames)} page frames` : '';
  return `${name} (${translation}${frames})`;
}

const RESOURCES: Record<string, string> = {
  channel: 'the memory channel',
  control: 'the control processor',
};

function footnotes({ baseline, reference, fastMath, rows, machine }: Measurement): string[] {
  const { speedup, boundResource, boundCycles, boundRatio, vectorShare, pipelinedShare } = baseline;
  const resource =
    RESOURCES[boundResource] ?? `the ${boundResource} ${machine.vliw ? 'slots' : 'pipeline'}`;
  const reordered = rows.filter(({ output }) => output === 'reordered');
  return [
    'The baseline has no TLB and no faults; precise is the same code on ideal hardware, with both.',
    ...(machine.vliw
      ? [
          'Imprecise, deferred, replay and snapshot run that code too. Latency is the worst, in cycles.',
        ]
      : []),
    `Baseline: ${speedup === null ? '' : `${speedup.toFixed(2)} times as fast as scalar code; `}` +
      (machine.vliw
        ? `${percent(pipelinedShare)} of its operations are in pipelined loops;`
        : `${percent(vectorShare)} of its operations are vector elements;`),
    `  ${boundRatio.toFixed(2)} times the resource bound (${grouped(boundCycles)} cycles of ${resource}).`,
    `Output and exit status are checked against the ${reference} row` +
      (fastMath ? ', since --fast-math lets sums be reordered.' : '.'),
    ...reordered.map(
      ({ name, difference }) =>
        `  ${name} differs only by reordered sums, and agrees without --fast-math: ${difference}.`,
    ),
    ...rows
      .filter(failsAsExpected)
      .map(({ name, output, difference, failure }) =>
        output === 'corrupted'
          ? `  ${name} is corrupted by draining, as expected: ${difference}.`
          : `  ${name} is not possible: ${failure!.message}.`,
      ),
  ];
}

/** `conditions` are the faults and repeats, in the user's words. */
export function measurementText(measurement: Measurement, conditions: readonly string[]): string {
  const { kernel, machine } = measurement;
  const title = [`${kernel} on ${describeMachine(machine)}`, ...conditions].join(', ');
  return `${title}\n\n${textTable(table(measurement), 1)}\n${footnotes(measurement).join('\n')}\n`;
}

/** An error for each row that is wrong or did not finish. */
export function rowErrors({ rows, reference }: Measurement): Diagnostic[] {
  return rows
    .filter((row) => !passes(row) && !failsAsExpected(row))
    .map(({ name, failure, difference }) =>
      failure
        ? stopDiagnostic(failure, `row '${name}': `)
        : {
            severity: 'error',
            message: `row '${name}' differs from '${reference}': ${difference}`,
          },
    );
}
