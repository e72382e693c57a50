/**
 * Runs the evaluation and prints its tables. `npm run evaluate -- NAME...` runs only those, and
 * `--write` also puts each in its place in docs/evaluation.md.
 */

import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { format, resolveConfig } from 'prettier';
import { PRESETS } from '../src/machine/presets.ts';
import { ROOT } from '../src/testing/testdata.ts';
import { intervals } from './evaluation/intervals.ts';
import { kernelsIn } from './evaluation/runs.ts';
import {
  baselines,
  byInterruptRate,
  byRegionSize,
  reductions,
  type Table,
} from './evaluation/tables.ts';

const thesis = kernelsIn('thesis', PRESETS.vmips);
const inPlace = kernelsIn('in-place', PRESETS.vmips);
const livermore = kernelsIn('livermore', PRESETS.vmips);

const pipelined = ['thesis', 'in-place'].flatMap((folder) => kernelsIn(folder, PRESETS.vliw));

const EXPERIMENTS: Record<string, () => Table> = {
  baselines: () => baselines([...thesis, ...inPlace, ...livermore]),
  software: () => reductions(thesis, { refill: 'software' }),
  repeated: () => reductions(thesis, { refill: 'software', repeat: 100 }),
  hardware: () => reductions(thesis, { refill: 'hardware' }),
  'in-place': () => reductions(inPlace, { refill: 'software' }),
  livermore: () => reductions(livermore, { refill: 'software' }),
  interrupts: () => byInterruptRate(thesis, [1_000_000, 100_000, 10_000]),
  'region-size': () => byRegionSize(thesis, [1_000, 4_000, 16_000, 64_000, 256_000]),
  'vliw-baselines': () => baselines(pipelined),
  'vliw-intervals': intervals,
  'vliw-software': () => reductions(pipelined, { refill: 'software' }),
  'vliw-hardware': () => reductions(pipelined, { refill: 'hardware' }),
};

function markdown([heading, ...rows]: Table): Promise<string> {
  const rule = heading.map((_, column) => (column === 0 ? '---' : '--:'));
  const lines = [heading, rule, ...rows].map((cells) => `| ${cells.join(' | ')} |`);
  return format(lines.join('\n'), { parser: 'markdown' });
}

async function write(name: string, table: string): Promise<void> {
  const filepath = join(ROOT, 'docs', 'evaluation.md');
  const place = new RegExp(`(<!-- ${name} -->\\n)[^]*?(<!-- end -->)`);
  const page = readFileSync(filepath, 'utf8');
  if (!place.test(page)) throw new Error(`docs/evaluation.md has no place for '${name}'`);
  const updated = page.replace(place, (_, start, end) => `${start}\n${table}\n${end}`);
  writeFileSync(filepath, await format(updated, { ...(await resolveConfig(filepath)), filepath }));
}

const words = process.argv.slice(2);
const chosen = words.filter((word) => word !== '--write');
const unknown = chosen.find((name) => !Object.hasOwn(EXPERIMENTS, name));
if (unknown) {
  console.error(
    `no experiment is called '${unknown}'; there are ${Object.keys(EXPERIMENTS).join(', ')}`,
  );
  process.exit(2);
}
for (const name of chosen.length > 0 ? chosen : Object.keys(EXPERIMENTS)) {
  const table = await markdown(EXPERIMENTS[name]());
  console.log(`## ${name}\n\n${table}`);
  if (words.includes('--write')) await write(name, table);
}
