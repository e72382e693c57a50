/**
 * `inspect --html`. The source and the decisions stay on the left, and the right shows one view of
 * one function. It is all made here, and browser/inspect.js only chooses and links.
 */

import { gzipSync } from 'node:zlib';
import type { Compilation } from '../../compiler/compile.ts';
import { languageOf } from '../../compiler/files.ts';
import type { SourceFile } from '../../diagnostics/source.ts';
import { groupBy } from '../../experiment/groups.ts';
import type { Machine } from '../../machine/machine.ts';
import { markup, type Content, type Markup } from '../html/markup.ts';
import { diagnostics, page } from '../html/page.ts';
import type { Inspection } from '../inspection.ts';
import { inspectionSummary } from '../inspection-text.ts';
import { counted } from '../table.ts';
import { describeMachine } from '../targets.ts';
import { boundaryTables, cards, loopTable, schedules } from './cards.ts';
import { flowFigures } from './flow-figures.ts';
import { assemblyListings, finalIrLines } from './listings.ts';
import { codeListing, sourceListing } from './panes.ts';
import type { PassHistory } from './pass-history.ts';
import { Sources } from './sources.ts';

interface Subject {
  readonly files: readonly SourceFile[];
  readonly machine: Machine;
  /** The options that shaped the code, as the user would type them. */
  readonly settings: readonly string[];
  readonly inspection: Inspection;
  readonly compilation: Compilation;
  readonly history: PassHistory;
}

interface FunctionViews {
  readonly ir: Content;
  readonly assembly: Content;
  readonly flow: Content;
}

const PACKED_FROM = 200_000;

const GONE = markup`<div class="empty">This function has no code of its own: it is unused, or was inlined everywhere. Choose one of its lines to see where that went.</div>`;

/** The views of each function that is left, and the length of each region's fixup code. */
function viewsOf(
  { inspection, compilation, machine }: Subject,
  sources: Sources,
): { views: Map<string, FunctionViews>; fixups: Map<number, number> } {
  const assemblyOf = assemblyListings(compilation, machine);
  const regions = new Map(compilation.regions.map(({ region }) => [region.id, region]));
  const views = new Map<string, FunctionViews>();
  const fixups = new Map<number, number>();
  for (const fn of inspection.functions) {
    const [ir, assembly] = [finalIrLines(fn), assemblyOf(fn)];
    for (const { member, source } of assembly) {
      if (source && member?.fixup) fixups.set(member.region, (fixups.get(member.region) ?? 0) + 1);
    }
    views.set(fn.name, {
      ir: codeListing(ir, sources),
      assembly: codeListing(assembly, sources),
      flow: flowFigures(fn, ir, regions, sources),
    });
  }
  return { views, fixups };
}

/** Listings and pictures shrink about tenfold. The page unpacks them as it opens. */
function packed(content: Content): Markup {
  const plain = markup`${content}`;
  if (plain.text.length < PACKED_FROM) return plain;
  return markup`<template data-packed="${gzipSync(plain.text).toString('base64')}"></template>`;
}

function pane(id: string, heading: Content, content: Content, kind = ''): Markup {
  return markup`<section class="pane" id="${id}"><h2>${heading}</h2><div class="content ${kind}" tabindex="0">${content}</div></section>\n`;
}

const PASSES_VIEW = markup`${pane('steps', markup`Passes <label><input type="checkbox" id="idle"> idle ones too</label>`, '')}${pane('changes', markup`<span id="step"></span> <label><input type="checkbox" id="whole"> whole function</label>`, '', 'listing')}`;

export function inspectPage(subject: Subject): string {
  const { files, inspection, compilation, history } = subject;
  const { functions } = history;
  const sources = new Sources([
    ...files.filter((file) => languageOf(file) !== 'assembly'),
    ...functions.map(({ origin }) => origin.file),
    ...[...inspection.loops, ...inspection.boundaries].map(({ origin }) => origin.file),
  ]);
  const { views, fixups } = viewsOf(subject, sources);
  const regionsIn = groupBy(inspection.regions.toSorted(sources.compare), ({ within }) => within);
  const first = [compilation.kernel?.name, ...regionsIn.keys(), 'main', ...views.keys()].find(
    (name) => name !== undefined && views.has(name),
  );

  const options = functions.map(({ name, origin }, index) => {
    const regions = regionsIn.get(name)?.length;
    const detail = views.has(name) ? regions && counted(regions, 'region') : 'no code left';
    return markup`<option value="${index}" data-name="${name}" data-from="${sources.key(origin)}"${name === first && ' selected'}>${name}${detail ? ` (${detail})` : ''}</option>`;
  });
  const each = (part: keyof FunctionViews): Content =>
    packed(
      functions.map(
        ({ name }, index) =>
          markup`<div data-function="${index}"${name !== first && ' hidden'}>${views.get(name)?.[part] ?? GONE}</div>\n`,
      ),
    );
  const tabs: [id: string, name: string, content: Content][] = [
    [
      'code',
      'Code',
      [
        pane('ir', 'IR', each('ir'), 'listing'),
        pane('assembly', 'Assembly', each('assembly'), 'listing'),
      ],
    ],
    ['flow', 'Control flow', pane('graph', 'Control flow of the final IR', each('flow'))],
    ['passes', 'Passes', PASSES_VIEW],
    ['loops', 'All loops', pane('all-loops', 'All loops', loopTable(inspection, sources))],
  ];
  if (inspection.boundaries.length > 0) {
    tabs.push([
      'boundaries',
      'Boundaries',
      pane('all-boundaries', 'Boundaries', boundaryTables(inspection, sources)),
    ]);
  }
  if (inspection.pipelines) {
    tabs.push([
      'slots',
      'Slot tables',
      pane('schedules', 'Slot tables', schedules(inspection, sources)),
    ]);
  }

  const { warnings } = compilation;
  const body = markup`${warnings.length > 0 && markup`<details id="warnings"><summary>${counted(warnings.length, 'warning')}</summary>${diagnostics(warnings)}</details>`}
<nav><label>Function <select id="function">${options}</select></label><span role="group" aria-label="View">${tabs.map(([id, name], k) => markup`<button data-view="${id}" aria-pressed="${String(k === 0)}">${name}</button>`)}</span><span id="status" class="quiet" role="status">Choose a line in any pane to find it in the others.</span></nav>
<div id="panes"><div id="left">${pane('source', 'Source', sourceListing(sources, inspection), 'listing')}${pane('decisions', 'Loops and regions', cards(inspection, sources, fixups))}</div>
${tabs.map(([id, , content], k) => markup`<div class="view" id="view-${id}"${k > 0 && ' hidden'}>${content}</div>`)}</div>
<div id="history" hidden>${packed(history.json(sources))}</div>`;

  return page({
    title: files.map(({ name }) => name).join(' '),
    subtitle: `${inspectionSummary(inspection)}, for ${[describeMachine(subject.machine), ...subject.settings].join(' ')}`,
    body,
    assets: ['inspect.css', 'figures.js', 'passes.js', 'inspect.js'],
  });
}
