/**
 * The source, IR and assembly panes. Each line is a `p` whose `data-line` is the key of its source
 * line. Lines of one region are wrapped together, and named as well as coloured.
 */

import { sourceLines, type SourceFile } from '../../diagnostics/source.ts';
import { groupBy } from '../../experiment/groups.ts';
import { markup, type Content, type Markup } from '../html/markup.ts';
import { regionColour } from '../html/palette.ts';
import type { InspectedRegion, Inspection } from '../inspection.ts';
import { fateChip, regionChip } from './cards.ts';
import type { Line } from './listings.ts';
import type { Sources } from './sources.ts';

const KEYWORDS =
  'break case char const continue default do double else enum extern float for goto if inline int ' +
  'long restrict return short signed sizeof static struct switch typedef union unsigned void ' +
  'volatile while';

/** A comment, a keyword or directive, or a literal, inside which neither counts. */
const C_TOKEN = new RegExp(
  String.raw`(\/\*[^]*?(?:\*\/|$)|\/\/.*)|(\b(?:${KEYWORDS.replaceAll(' ', '|')})\b|#[a-z]+)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?`,
  'g',
);

const MARKER = /^[\s|]*(region\.|counter\.|restart_o|commitbar_loop|vsync|m[ft]lc|declc|brlc)/;

/** By line, with keywords in `b` and comments in `i`. */
function highlighted(file: SourceFile): Content[][] {
  const text = sourceLines(file).join('\n').replace(/\n$/, '');
  const lines: Content[][] = [[]];
  const add = (piece: string, tag?: string): void =>
    piece.split('\n').forEach((part, k) => {
      if (k > 0) lines.push([]);
      lines.at(-1)!.push(tag && part ? markup`<${tag}>${part}</${tag}>` : part);
    });
  let done = 0;
  for (const { 0: token, 1: comment, 2: keyword, index } of text.matchAll(C_TOKEN)) {
    add(text.slice(done, index));
    add(token, comment ? 'i' : keyword && 'b');
    done = index + token.length;
  }
  add(text.slice(done));
  return lines;
}

function colouring(region: number): Markup {
  return markup` style="--region:${regionColour(region)}"`;
}

/** A line in several regions takes the colour of the one that does the loop's work. */
function lineRegions(regions: readonly InspectedRegion[], sources: Sources): Map<number, number> {
  const rank = ({ region, origin, within }: InspectedRegion): number =>
    2 * Number(region.role === 'loop' || region.role === 'nest') +
    Number(within === origin.function);
  const byLine = new Map<number, number>();
  for (const { region, origin, endLine } of regions.toSorted((a, b) => rank(a) - rank(b))) {
    const first = sources.key(origin);
    if (first === undefined) continue;
    for (let key = first; key <= first + endLine - origin.line; key++) byLine.set(key, region.id);
  }
  return byLine;
}

export function sourceListing(
  sources: Sources,
  { loops, regions, boundaries, pipelines }: Inspection,
): Content {
  if (sources.files.length === 0) return markup`<div class="empty">There is no source text.</div>`;
  const chips = groupBy(
    [
      ...loops.map((loop) => ({ origin: loop.origin, chip: fateChip(loop, pipelines) })),
      ...regions.map(({ origin, region }) => ({ origin, chip: regionChip(region.id) })),
    ],
    ({ origin }) => String(sources.key(origin)),
  );
  const ends = new Set(boundaries.map(({ origin }) => sources.key(origin)));
  const regionOf = lineRegions(regions, sources);
  return sources.files.map((file) => {
    const lines = highlighted(file).map((content, index) => {
      const key = sources.key({ file, line: index + 1 })!;
      const region = regionOf.get(key);
      const above = chips.get(String(key))?.map(({ chip }) => chip);
      return markup`${above && markup`<div class="chips">${above}</div>`}<p data-line="${key}" data-number="${index + 1}"${ends.has(key) && markup` class="barrier"`}${region !== undefined && colouring(region)}>${content}</p>\n`;
    });
    return markup`<div>${sources.files.length > 1 && markup`<h3>${file.name}</h3>`}${lines}</div>`;
  });
}

function codeLine({ text, source, barrier }: Line, sources: Sources): Markup {
  const key = sources.key(source);
  const [code, comment] = text.split(/(# .*)/);
  const strong = /^\S+:$/.test(code) || MARKER.test(code);
  return markup`<p${barrier && markup` class="barrier"`}${key !== undefined && markup` data-line="${key}"`}>${strong ? markup`<b>${code}</b>` : code}${comment && markup`<i>${comment}</i>`}</p>`;
}

export function codeListing(lines: readonly Line[], sources: Sources): Content {
  const runs: Line[][] = [];
  for (const line of lines) {
    const last = runs.at(-1)?.[0];
    const joins = last && last.member?.region === line.member?.region;
    if (joins && last.member?.fixup === line.member?.fixup) runs.at(-1)!.push(line);
    else runs.push([line]);
  }
  return runs.map((run) => {
    const [{ member }] = run;
    const content = run.map((line) => codeLine(line, sources));
    if (!member) return content;
    const { region, fixup } = member;
    return markup`<div class="${fixup ? 'run fixup' : 'run'}" data-run="${region}"${colouring(region)}>${regionChip(region, fixup ? 'fixup' : undefined)}${content}</div>\n`;
  });
}
