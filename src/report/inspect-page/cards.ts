/** What was decided about each loop and region, in the words of the text report. */

import { groupBy } from '../../experiment/groups.ts';
import type { Origin } from '../../ir/ir.ts';
import { markup, type Content, type Markup } from '../html/markup.ts';
import { table } from '../html/page.ts';
import { colourAt, regionColour } from '../html/palette.ts';
import { type InspectedLoop, type InspectedRegion, type Inspection } from '../inspection.ts';
import { aluInputTable, boundaryText, causeCounts } from '../inspection-boundaries.ts';
import { scheduleFacts, slotTable } from '../inspection-schedule.ts';
import { fate, otherFates, regionFacts, regionPlace, roleOf } from '../inspection-text.ts';
import { counted, grouped } from '../table.ts';
import type { Sources } from './sources.ts';

export function fateChip({ parallelized }: InspectedLoop, pipelines: boolean): Markup {
  return markup`<span class="${parallelized ? 'chip parallel' : 'chip'}">${fate(parallelized, pipelines)}</span>`;
}

export function regionChip(id: number, part?: string): Markup {
  return markup`<button class="chip" data-region="${id}" style="--region:${regionColour(id)}">R${id}${part && ` ${part}`}</button>`;
}

function lineLink(origin: Origin, sources: Sources): Content {
  const [key, text] = [sources.key(origin), sources.describe(origin)];
  return key === undefined
    ? text
    : markup`<button class="link" data-line="${key}">${text}</button>`;
}

function factList(facts: readonly string[][]): Markup {
  const items = facts.map(([heading, text]) =>
    heading ? markup`<dt>${heading}</dt><dd>${text}</dd>` : markup`<dd class="quiet">${text}</dd>`,
  );
  return markup`<dl>${items}</dl>`;
}

function regionCard(inspected: InspectedRegion, fixupLength: number): Markup {
  const { id, protection } = inspected.region;
  // The marker is shown with the fixup code, and is no part of it.
  const fixup =
    fixupLength > 1
      ? `${counted(fixupLength - 1, 'instruction')}, which resume from the loop counter`
      : `none: a restart ${protection === 'checkpoint' ? 'restores the saved arrays and ' : ''}runs the region again`;
  const facts = regionFacts(inspected).toSpliced(1, 0, ['fixup', fixup]);
  return markup`<div class="region" id="region-${id}" style="--region:${regionColour(id)}">${regionChip(id)} <b>${regionPlace(inspected)}:</b> ${roleOf(inspected.region)}${factList(facts)}</div>`;
}

/** One card for each source line that anything was decided about. `fixups` are by region id. */
export function cards(
  { loops, regions, notes, boundaries, pipelines }: Inspection,
  sources: Sources,
  fixups: ReadonlyMap<number, number>,
): Content {
  const entries = [
    ...loops.map((loop) => ({
      origin: loop.origin,
      content: markup`<p>${fateChip(loop, pipelines)} ${loop.reason}</p>${otherFates(loop, pipelines).map((other) => markup`<p class="quiet">${other}</p>`)}`,
    })),
    ...notes.map(({ origin, message }) => ({ origin, content: markup`<p>Note: ${message}</p>` })),
    ...boundaries.map((each) => ({
      origin: each.origin,
      content: markup`<p>${boundaryText(each)}</p>`,
    })),
    ...regions.map((each) => ({
      origin: each.origin,
      content: regionCard(each, fixups.get(each.region.id) ?? 0),
    })),
  ];
  if (entries.length === 0) return markup`<div class="empty">There are no loops.</div>`;
  const groups = groupBy(entries, ({ origin }) => `${origin.file.name}:${origin.line}`);
  return [...groups.values()]
    .sort(([a], [b]) => sources.compare(a, b))
    .map((group) => {
      const [{ origin }] = group;
      return markup`<article data-from="${sources.key(origin)}"><h3>${origin.function}, ${lineLink(origin, sources)}</h3>${group.map(({ content }) => content)}</article>\n`;
    });
}

export function loopTable({ loops, regions, pipelines }: Inspection, sources: Sources): Markup {
  const place = ({ origin }: { origin: Origin }): string => `${origin.file.name}:${origin.line}`;
  const regionsAt = groupBy(regions, place);
  const rows = loops
    .toSorted(sources.compare)
    .map((loop) => [
      lineLink(loop.origin, sources),
      loop.origin.function,
      fateChip(loop, pipelines),
      regionsAt.get(place(loop))?.map(({ region }) => regionChip(region.id, region.scheme)),
      loop.reason,
    ]);
  return table(['loop', 'function', 'fate', 'regions', 'reason'], rows, Infinity);
}

export function boundaryTables(inspection: Inspection, sources: Sources): Content {
  const { boundaries } = inspection;
  const causes = causeCounts(boundaries).map(([cause, count]) => [cause, grouped(count)]);
  const [heading, ...savings] = aluInputTable(inspection);
  const rows = boundaries
    .toSorted(sources.compare)
    .map(({ origin, cause, count, message }) => [
      lineLink(origin, sources),
      origin.function,
      cause,
      count,
      message,
    ]);
  return [
    table(['cause', 'boundaries'], causes, 1),
    savings.length > 0 && table(heading, savings, 1),
    table(['place', 'function', 'cause', 'count', 'the region ends because'], rows, Infinity),
  ];
}

export function schedules({ loops }: Inspection, sources: Sources): Content {
  const articles = loops.toSorted(sources.compare).flatMap(({ origin, emitted }) =>
    emitted.flatMap(({ schedule, reason, within, fillsBuffer }, k) => {
      if (!schedule) return [];
      const [heading, ...rows] = slotTable(schedule, (slot) =>
        slot
          ? markup`<span class="slot" style="--region:${colourAt(slot.stage)}"><b>${slot.stage}</b> ${slot.operation}</span>`
          : '',
      );
      const detail = [
        emitted.length > 1 && `, version ${k + 1} of ${emitted.length}`,
        within !== origin.function && `, inlined in ${within}`,
        fillsBuffer && ': the loop that fills its buffer',
      ];
      return markup`<article data-from="${sources.key(origin)}"><h3>${origin.function}, ${lineLink(origin, sources)}${detail}</h3>${factList(scheduleFacts(schedule, reason))}${table(heading, rows, Infinity)}</article>\n`;
    }),
  );
  return articles.length === 0
    ? markup`<div class="empty">No loop was pipelined.</div>`
    : markup`<p class="quiet">Each table is one copy of a loop's kernel. The number and colour of an operation give its stage.</p>${articles}`;
}
