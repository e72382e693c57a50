/** An address as a message gives it: in the data segment, by the label before it. */

import type { Program } from '../asm/program.ts';
import { formatAddress } from '../machine/instructions/table.ts';

export function describeAddress({ symbols, dataBase, data }: Program, at: number): string {
  let [name, start] = ['', dataBase];
  for (const [label, address] of symbols)
    if (address >= start && address <= at) [name, start] = [label, address];
  if (name === '' || at >= dataBase + data.length) return formatAddress(at);
  return `${at === start ? name : `${name}+${at - start}`} (${formatAddress(at)})`;
}
