/**
 * The figures of docs/speed.md, which gives the method. Arguments choose sections, and `--write` puts
 * their tables into that page.
 */
import { parseArgs } from 'node:util';
import { textTable } from '../src/report/table.ts';
import type { Table } from './evaluation/format.ts';
import { writeTable } from './evaluation/markdown.ts';
import { memory, startUp } from './speed/commands.ts';
import { againstQemu, underFaults } from './speed/qemu.ts';
import { againstSpim } from './speed/spim.ts';

const SECTIONS: Record<string, () => Table | Promise<Table>> = {
  qemu: againstQemu,
  faults: underFaults,
  spim: againstSpim,
  'start-up': startUp,
  memory,
};

const { values, positionals } = parseArgs({
  options: { write: { type: 'boolean' } },
  allowPositionals: true,
  strict: false,
});
const known = Object.keys(SECTIONS);
if (
  positionals.some((name) => !known.includes(name)) ||
  Object.keys(values).some((name) => name !== 'write')
) {
  console.error(`usage: npm run bench -- [--write] [${known.join('] [')}]`);
  process.exit(2);
}
for (const name of positionals.length > 0 ? positionals : known) {
  console.log(`\n${name}`);
  const table = await SECTIONS[name]();
  process.stdout.write(textTable(table, 1));
  if (values.write) await writeTable('speed.md', name, table);
}
