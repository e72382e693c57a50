/** `inspect` as text: each function's source with a margin, then its loops and regions in full. */

import { sourceLines } from '../diagnostics/source.ts';
import type { Origin } from '../ir/ir.ts';
import type { InputCopy, Region } from '../ir/region.ts';
import type {
  InspectedBoundary,
  InspectedLoop,
  InspectedRegion,
  Inspection,
} from './inspection.ts';
import {
  aluInputTable,
  boundaryCount,
  boundaryText,
  boundaryWords,
  causeCounts,
} from './inspection-boundaries.ts';
import { schedulesText } from './inspection-schedule.ts';
import { counted, grouped, registerRanges, textTable } from './table.ts';

const CONTEXT_LINES = 2;

const ROLES: Record<Region['role'], string> = {
  loop: 'the loop',
  nest: 'the whole nest',
  copy: 'copies the inputs that the loop overwrites',
  store: 'stores the results held in registers',
};

/** One loop can have several regions, and this tells them apart. */
export function roleOf({ role, chunks, protection }: Region): string {
  if (role === 'loop' && protection === 'hold') return 'the loop, in every other group of strips';
  if (!chunks) return ROLES[role];
  return `${ROLES[role]}, ${chunks === 'one' ? 'when one region can hold it' : 'a chunk at a time'}`;
}

const COPY_KINDS: Record<InputCopy['kind'], string> = {
  register: 'in a register',
  buffer: 'through a buffer',
  'vector registers': 'in vector registers',
};

export function fate(parallelized: boolean, pipelines: boolean): string {
  return !parallelized ? 'scalar' : pipelines ? 'pipelined' : 'vector';
}

function copyText({ name, kind, bytes }: InputCopy): string {
  return `${name} ${COPY_KINDS[kind]}${bytes ? ` (${grouped(bytes)} bytes)` : ''}`;
}

function listed(names: readonly string[], registers: readonly string[] = []): string {
  const held = registers.length > 0 ? `[${registerRanges(registers)}]` : '';
  return `${names.join(', ')} ${held}`.trim() || 'none';
}

function boundLines({ bound }: Region): string[] {
  if (!bound) return ['none: the livelock pass is disabled'];
  const pages = bound.maxPages === null ? 'no limit' : `at most ${grouped(bound.maxPages)} pages`;
  const iterations =
    bound.maxIterations === null ? '' : `, ${grouped(bound.maxIterations)} iterations`;
  return [pages + iterations, ...bound.arithmetic];
}

export function regionPlace({ origin, endLine, within }: InspectedRegion): string {
  const lines = endLine > origin.line ? `lines ${origin.line}-${endLine}` : `line ${origin.line}`;
  return within === origin.function ? lines : `${lines}, inlined in ${within}`;
}

/** Pairs of a heading and its text. The steps of the page bound follow it, with no heading. */
export function regionFacts(inspected: InspectedRegion): string[][] {
  const { region, keptRegisters } = inspected;
  const [bound, ...arithmetic] = boundLines(region);
  return [
    ['scheme', region.reason ? `${region.scheme}: ${region.reason}` : region.scheme],
    ['inputs', listed(region.inputs, inspected.inputRegisters)],
    ['copies', listed(region.copies.map(copyText))],
    ['temporary', listed(region.temporaries, inspected.temporaryRegisters)],
    ...(keptRegisters.length > 0 ? [['saved', listed([], keptRegisters)]] : []),
    ['page bound', bound],
    ...arithmetic.map((step) => ['', `  ${step}`]),
  ];
}

function regionText(inspected: InspectedRegion): string {
  const { region } = inspected;
  const table = textTable(
    regionFacts(inspected).map((fact) => ['  ', ...fact]),
    Infinity,
  );
  return `\n  R${region.id}, ${regionPlace(inspected)}: ${roleOf(region)}\n${table}`;
}

/** The inlined copies of a loop that fared otherwise. */
export function otherFates(
  { parallelized, instances }: InspectedLoop,
  pipelines: boolean,
): string[] {
  return instances
    .filter((other) => other.parallelized !== parallelized)
    .map(
      (other) =>
        `inlined in ${other.within}, ${fate(other.parallelized, pipelines)}: ${other.reason}`,
    );
}

function loopText(loop: InspectedLoop, pipelines: boolean): string {
  const { origin, parallelized, reason, emitted } = loop;
  const others = otherFates(loop, pipelines).map((other) => `    ${other}\n`);
  return `  line ${origin.line}, ${fate(parallelized, pipelines)}: ${reason}\n${others.join('')}${schedulesText(emitted)}`;
}

function listing(
  origin: Origin,
  { loops, regions, boundaries, notes }: Section,
  pipelines: boolean,
): string {
  const margin = new Map<number, { fates: Set<string>; regions: string[] }>();
  const at = (line: number): { fates: Set<string>; regions: string[] } => {
    if (!margin.has(line)) margin.set(line, { fates: new Set(), regions: [] });
    return margin.get(line)!;
  };
  const cover = (first: number, last: number): void => {
    for (let line = first - CONTEXT_LINES; line <= last + CONTEXT_LINES; line++) at(line);
  };
  for (const loop of loops) {
    cover(loop.origin.line, loop.origin.line);
    at(loop.origin.line).fates.add(fate(loop.parallelized, pipelines));
  }
  for (const { region, origin, endLine } of regions) {
    cover(origin.line, endLine);
    for (let line = origin.line; line <= endLine; line++) at(line).regions.push(`R${region.id}`);
  }
  for (const { origin } of boundaries) {
    cover(origin.line, origin.line);
    at(origin.line).fates.add('bar');
  }
  for (const { origin } of notes) cover(origin.line, origin.line);
  const source = sourceLines(origin.file);
  const lines = [...margin.keys()].filter((line) => source[line - 1] !== undefined);
  const width = String(source.length).length;
  const rows = lines
    .sort((a, b) => a - b)
    .flatMap((line, index) => {
      const { fates, regions } = at(line);
      const text = `${String(line).padStart(width)} | ${source[line - 1].replaceAll('\t', '    ')}`;
      const row = ['', [...fates].join('/'), regions.join(' '), text];
      return index > 0 && lines[index - 1] < line - 1 ? [['', '', '', '...'], row] : [row];
    });
  return textTable(rows, Infinity);
}

interface Section {
  readonly origin: Origin;
  readonly loops: InspectedLoop[];
  readonly regions: InspectedRegion[];
  readonly boundaries: InspectedBoundary[];
  readonly notes: Inspection['notes'][number][];
}

function sectionText(section: Section, pipelines: boolean): string {
  const { origin, loops, regions, boundaries, notes } = section;
  return [
    `${origin.function} (${origin.file.name})\n\n`,
    `${listing(origin, section, pipelines)}\n`,
    ...loops.map((loop) => loopText(loop, pipelines)),
    ...notes.map(({ origin, message }) => `  line ${origin.line}, note: ${message}\n`),
    ...boundaries.map((each) => `  line ${each.origin.line}, ${boundaryText(each)}\n`),
    ...regions.map(regionText),
  ].join('');
}

export function inspectionSummary(inspection: Inspection): string {
  const { loops, regions, boundaries, parallel, pipelines } = inspection;
  const done = loops.filter(({ parallelized }) => parallelized).length;
  const ofLoops = `${done} of ${counted(loops.length, 'loop')} ${pipelines ? 'pipelined' : 'vectorised'}, ${counted(regions.length, 'region')}`;
  if (boundaries.length === 0) return ofLoops;
  const causes = causeCounts(boundaries).map(([cause, count]) => `${cause} ${grouped(count)}`);
  return `${parallel ? `${ofLoops}; ` : ''}${boundaryWords(boundaryCount(boundaries))} (${causes.join(', ')})`;
}

export function inspectionText(inspection: Inspection): string {
  const { loops, regions, notes, pipelines } = inspection;
  const sections = new Map<string, Section>();
  const sectionOf = (origin: Origin): Section => {
    const key = `${origin.function} ${origin.file.name}`;
    if (!sections.has(key))
      sections.set(key, { origin, loops: [], regions: [], boundaries: [], notes: [] });
    return sections.get(key)!;
  };
  for (const loop of loops) sectionOf(loop.origin).loops.push(loop);
  for (const region of regions) sectionOf(region.origin).regions.push(region);
  for (const each of inspection.boundaries) sectionOf(each.origin).boundaries.push(each);
  for (const note of notes) sectionOf(note.origin).notes.push(note);

  return [
    ...Array.from(sections.values(), (each) => sectionText(each, pipelines)),
    ...(inspection.aluInputs.length > 0 ? [textTable(aluInputTable(inspection), 1)] : []),
    `${inspectionSummary(inspection)}\n`,
  ].join('\n');
}
