/**
 * The frame of every page, and the parts that pages share. A page is one file that holds its own
 * styles and scripts, and its security policy forbids it any request.
 */

import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import manifest from '../../../package.json' with { type: 'json' };
import type { Diagnostic } from '../../diagnostics/errors.ts';
import { describePosition } from '../../diagnostics/source.ts';
import { packageDirectory } from '../../runtime/runtime.ts';
import { Markup, markup, type Content } from './markup.ts';

const POLICY =
  "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; img-src data:";

function asset(name: string): Markup {
  return new Markup(
    readFileSync(join(packageDirectory(), 'src', 'report', 'browser', name), 'utf8'),
  );
}

interface Page {
  readonly title: string;
  /** Under the title: what was run, and how. */
  readonly subtitle: Content;
  readonly body: Content;
  /** Files of src/report/browser, beside page.css. A page with figures needs figures.js. */
  readonly assets: readonly string[];
}

export function page({ title, subtitle, body, assets }: Page): string {
  const ending = (suffix: string): Markup[] =>
    ['page.css', ...assets].filter((name) => name.endsWith(suffix)).map(asset);
  return markup`<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="generator" content="rmark ${manifest.version}">
<title>${title}</title>
<link rel="icon" href="data:,">
<style>${ending('.css')}</style>
</head>
<body>
<header><h1>${title}</h1><p>${subtitle}</p></header>
<main>${body}</main>
${ending('.js').map((script) => markup`<script type="module">${script}</script>`)}
</body>
</html>
`.text;
}

export function section(heading: string, ...content: Content[]): Markup {
  return markup`<section><h2>${heading}</h2>${content}</section>\n`;
}

export function notice(severity: Diagnostic['severity'], message: Content): Markup {
  return markup`<p class="notice ${severity}"><b>${severity}:</b> ${message}</p>\n`;
}

export function diagnostics(list: readonly Diagnostic[]): Markup[] {
  return list.map(({ severity, message, position }) =>
    notice(severity, position ? `${describePosition(position)}: ${message}` : message),
  );
}

/** As in `textTable`, the first `leftColumns` are set flush left, and the rest flush right. */
export function table(
  heading: readonly Content[],
  rows: readonly (readonly Content[])[],
  leftColumns: number,
): Markup {
  const cells = (tag: string, row: readonly Content[]): Markup[] =>
    row.map(
      (cell, column) =>
        markup`<${tag}${column >= leftColumns && markup` class="number"`}>${cell}</${tag}>`,
    );
  const body = rows.map((row) => markup`<tr>${cells('td', row)}</tr>\n`);
  return markup`<div class="scrolls"><table><thead><tr>${cells('th', heading)}</tr></thead><tbody>${body}</tbody></table></div>`;
}

/** The title and the caption stay outside the picture, since a paper sets its own. */
export function figure(svg: Markup, title: string, caption?: Content): Markup {
  const name = title.toLowerCase().match(/[a-z\d]+/g) ?? ['figure'];
  return markup`<figure><div class="title"><h3>${title}</h3><button data-save="${name.join('-')}.svg">Save SVG</button></div><div class="picture scrolls">${svg}</div>${caption && markup`<figcaption>${caption}</figcaption>`}</figure>\n`;
}

/** Side by side where there is room. */
export function gallery(figures: readonly Content[]): Markup {
  return markup`<div class="gallery">${figures}</div>`;
}
