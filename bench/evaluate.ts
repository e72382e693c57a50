/**
 * Runs the evaluation and prints its tables. `npm run evaluate -- NAME...` runs only those, and
 * `--write` also puts each in its place in docs/evaluation.md. The plans are in evaluation/plans.
 */

import type { Table } from './evaluation/format.ts';
import { intervals } from './evaluation/intervals.ts';
import { markdown, writeTable } from './evaluation/markdown.ts';
import { mechanismCosts } from './evaluation/mechanisms.ts';
import { besideSmithAndPleszkun, coreByLoop } from './evaluation/smith-pleszkun.ts';
import { baselines, byInterruptRate, byRegionSize, reductions } from './evaluation/tables.ts';
import { wholeKernels, wholePrograms } from './evaluation/whole-programs.ts';

const TABLES: Record<string, () => Table | Promise<Table>> = {
  baselines: () => baselines('thesis', 'in-place', 'matrices', 'livermore'),
  software: () => reductions('thesis', { tlb: 'software' }),
  repeated: () => reductions('repeated'),
  hardware: () => reductions('thesis', { tlb: 'hardware' }),
  'in-place': () => reductions('in-place'),
  matrices: () => reductions('matrices'),
  livermore: () => reductions('livermore'),
  interrupts: byInterruptRate,
  'region-size': byRegionSize,
  'vliw-baselines': () => baselines('vliw'),
  'vliw-intervals': intervals,
  'vliw-software': () => reductions('vliw', { tlb: 'software' }),
  'vliw-hardware': () => reductions('vliw', { tlb: 'hardware' }),
  'whole-kernels': wholeKernels,
  'whole-programs': wholePrograms,
  'vector-mechanisms': () => mechanismCosts('vector-mechanisms'),
  'core-mechanisms': () => mechanismCosts('core-mechanisms'),
  'smith-pleszkun': besideSmithAndPleszkun,
  'core-loops': coreByLoop,
};

const words = process.argv.slice(2);
const chosen = words.filter((word) => word !== '--write');
const unknown = chosen.find((name) => !Object.hasOwn(TABLES, name));
if (unknown) {
  console.error(`no table is called '${unknown}'; there are ${Object.keys(TABLES).join(', ')}`);
  process.exit(2);
}
for (const name of chosen.length > 0 ? chosen : Object.keys(TABLES)) {
  const table = await TABLES[name]();
  console.log(`## ${name}\n\n${await markdown(table)}`);
  if (words.includes('--write')) await writeTable('evaluation.md', name, table);
}
