/** Prints tables as Markdown, and keeps them up to date in the manual. */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { ROOT } from '../../src/testing/testdata.ts';
import type { Table } from './format.ts';

export function markdown([heading, ...rows]: Table): Promise<string> {
  const rule = heading.map((_, column) => (column === 0 ? '---' : '--:'));
  const lines = [heading, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return format(lines.join('\n'), { parser: 'markdown' });
}

/** Replaces what stands between `<!-- name -->` and `<!-- end -->` in a page of docs/. */
export async function writeTable(page: string, name: string, table: Table): Promise<void> {
  const filepath = join(ROOT, 'docs', page);
  const place = new RegExp(`(<!-- ${name} -->\\n)[^]*?(<!-- end -->)`);
  const [text, old] = [await markdown(table), readFileSync(filepath, 'utf8')];
  if (!place.test(old)) throw new Error(`docs/${page} has no place for '${name}'`);
  const updated = old.replace(place, (_, start, end) => `${start}\n${text}\n${end}`);
  writeFileSync(filepath, await format(updated, { ...(await resolveConfig(filepath)), filepath }));
}
