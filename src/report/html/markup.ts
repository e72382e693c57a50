/**
 * HTML and SVG that are safe by construction: whatever goes into a `markup` template is escaped,
 * unless it is itself `Markup`. A user's text therefore never becomes an element.
 */

export class Markup {
  constructor(readonly text: string) {}
}

/** False, null and undefined give nothing, so that `${condition && ...}` works. */
export type Content = Markup | string | number | false | null | undefined | readonly Content[];

const ENTITIES: Record<string, string> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML has no way to write control characters, and an SVG file with one does not open. */
export function printable(text: string): string {
  return text.replace(/(?![\t\n])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}

function render(content: Content): string {
  if (content instanceof Markup) return content.text;
  if (content === false || content === null || content === undefined) return '';
  if (typeof content === 'object') return content.map(render).join('');
  return printable(String(content)).replace(/[&<>"]/g, (character) => ENTITIES[character]);
}

/** Attributes take double quotes. The tag is not named `html`, whose spacing Prettier rewrites. */
export function markup(parts: TemplateStringsArray, ...values: Content[]): Markup {
  return new Markup(parts.reduce((text, part, k) => text + render(values[k - 1]) + part));
}
