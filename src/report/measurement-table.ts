/** The table of a measurement and the notes under it, which the text and the page both show. */

import {
  isDisturbed,
  type Figures,
  type Measurement,
  type Row,
} from '../experiment/measurement.ts';
import { grouped, percent } from './table.ts';

export function outputMatches({ output }: Row): boolean {
  return output === 'same' || output === 'reordered';
}

/** What a scheme is known not to survive is a finding, and no error. */
export function failsAsExpected({ output }: Row): boolean {
  return output === 'corrupted' || output === 'impossible';
}

/** Null where there was no interrupt to wait, or the run has no figures. */
export function worstLatency({ figures, stats }: Row): number | null {
  return figures && stats.faults.interrupt > 0 ? stats.worstInterruptLatency : null;
}

export function faultCount({ stats: { faults } }: Row): number {
  return faults.tlb + faults.page + faults.interrupt;
}

const VERDICTS = {
  same: 'ok',
  reordered: 'reordered',
  different: 'WRONG',
  unfinished: '-',
  corrupted: 'corrupted',
  impossible: 'not possible',
};

/** A word for what went wrong with a row, if anything did. */
export function trouble(row: Row): string | undefined {
  if (outputMatches(row)) return undefined;
  return row.output === 'unfinished' ? row.failure!.kind : VERDICTS[row.output];
}

interface Column {
  /** In two lines. */
  readonly heading: readonly [string, string];
  /** Gives nothing where the row has no such figure. */
  cell(row: Row): string | number | false | null | undefined;
}

function overhead(key: keyof Figures): Column['cell'] {
  return (row) => isDisturbed(row) && row.figures?.[key];
}

function count(read: (row: Row) => number | null): Column['cell'] {
  return (row) => isDisturbed(row) && !failsAsExpected(row) && read(row);
}

/** A hardware scheme has no markers, and its cost with no faults stands in their column. */
export function fixedCostName({ rows }: Measurement): string {
  return rows.some((row) => row.summary && row.figures?.markerCycles)
    ? 'markers or hardware'
    : 'markers';
}

function columns(measurement: Measurement): Column[] {
  const fixedCost =
    fixedCostName(measurement) === 'markers'
      ? (['', 'markers'] as const)
      : (['markers,', 'hardware'] as const);
  return [
    { heading: ['', 'scheme'], cell: ({ name }) => name },
    {
      heading: ['', 'cycles'],
      cell: (row) => row.figures?.cycles ?? (!failsAsExpected(row) && row.failure!.kind),
    },
    {
      heading: ['', 'reduction'],
      cell: (row) => isDisturbed(row) && row.figures && percent(row.figures.reduction),
    },
    { heading: fixedCost, cell: overhead('markerCycles') },
    { heading: ['', 'handlers'], cell: overhead('handlerCycles') },
    { heading: ['re-', 'execution'], cell: overhead('reexecutionCycles') },
    { heading: ['', 'restarts'], cell: count(({ stats }) => stats.restarts) },
    { heading: ['', 'faults'], cell: count(faultCount) },
    { heading: ['switch', 'bytes'], cell: count(({ stats }) => stats.contextBytes) },
    { heading: ['buffer', 'bytes'], cell: count(({ bufferBytes }) => bufferBytes) },
    { heading: ['interrupt', 'latency'], cell: worstLatency },
    { heading: ['', 'output'], cell: ({ output }) => VERDICTS[output] },
  ];
}

export function measurementTable(measurement: Measurement): {
  headings: Column['heading'][];
  cells: string[][];
} {
  const all = columns(measurement);
  return {
    headings: all.map(({ heading }) => heading),
    cells: measurement.rows.map((row) =>
      all
        .map(({ cell }) => cell(row))
        .map((value) => (typeof value === 'number' ? grouped(value) : value || '-')),
    ),
  };
}

function resourceName({ baseline: { boundResource }, machine }: Measurement): string {
  if (boundResource === 'channel') return 'the memory channel';
  if (boundResource === 'control')
    return machine.pipeline ? 'the issue stage' : 'the control processor';
  return `the ${boundResource} ${machine.vliw ? 'slots' : 'pipeline'}`;
}

function baselineNote(measurement: Measurement): string {
  const { baseline, machine, rows } = measurement;
  const { stats } = rows.find(({ name }) => name === 'baseline')!;
  const { speedup, boundCycles, boundRatio, vectorShare, pipelinedShare } = baseline;
  const facts = [
    // The scalar machine multiplies in one cycle, so it is no yardstick for a pipelined core.
    machine.pipeline
      ? `${(stats.cycles / stats.instructions).toFixed(2)} cycles an instruction;`
      : speedup !== null && `${speedup.toFixed(2)} times as fast as scalar code;`,
    machine.vliw && `${percent(pipelinedShare)} of its operations are in pipelined loops;`,
    machine.vector && `${percent(vectorShare)} of its operations are vector elements;`,
  ].filter((fact) => fact);
  const bound = `${boundRatio.toFixed(2)} times the resource bound (${grouped(boundCycles)} cycles of ${resourceName(measurement)}).`;
  return `Baseline: ${facts.length > 0 ? `${facts.join(' ')}\n  ` : ''}${bound}`;
}

/** Why a row's output is accepted although it differs, or is not held against it. */
export function excuse({ name, output, difference, failure }: Row): string | undefined {
  if (output === 'corrupted') return `${name} is corrupted, as expected: ${difference}.`;
  if (output === 'impossible') return `${name} is not possible: ${failure!.message}.`;
  if (output !== 'reordered') return undefined;
  return `${name} differs only by reordered sums, and agrees without --fast-math: ${difference}.`;
}

/** The last is about the check of the output, which each row's `excuse` follows. */
export function footnotes(measurement: Measurement): string[] {
  const { reference, fastMath, rows } = measurement;
  return [
    'The baseline has no TLB and no faults; precise is the same code on ideal hardware, with both.',
    ...rows.flatMap(({ name, summary }) => (summary ? `  ${name}: ${summary}` : [])),
    rows.some((row) => worstLatency(row) !== null)
      ? 'Interrupt latency is the worst, in cycles.'
      : 'Interrupt latency needs interrupts, as from --fault every:N.',
    baselineNote(measurement),
    `Output and exit status are checked against the ${reference} row` +
      (fastMath ? ', since --fast-math lets sums be reordered.' : '.'),
  ];
}
