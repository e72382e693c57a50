/** What the dynamic check can find wrong with a region. `start` is its marker or its first instruction. */

import type { Instruction } from '../../asm/program.ts';
import type { Machine } from '../../machine/machine.ts';
import { describeAddress } from '../addresses.ts';
import type { Flow } from '../static/flow.ts';
import { lineOf, note, violation, type Violation } from '../violation.ts';

export function overwrite(
  flow: Flow,
  store: Instruction,
  address: number,
  reader: number,
  start: Instruction,
): Violation {
  const load = flow.nodes[reader].instruction;
  const place = describeAddress(flow.program, address);
  const message = `this store overwrites ${place}, which ${lineOf(load)} read earlier in the region of ${lineOf(start)}, so a restart would read the new value`;
  return violation('dynamic', store, message, note(load, 'it is read here'));
}

export function pageViolations(
  start: Instruction,
  pages: number,
  { tlb, memory }: Machine,
  counted = false,
): Violation[] {
  const bound = start.region?.maxPages ?? 0;
  const limits: [number, string][] = [
    [bound, `its bound is ${bound}`],
    [tlb.refill === 'software' ? tlb.entries : 0, `the TLB has ${tlb.entries} entries`],
    [memory.frames, `there are ${memory.frames} page frames`],
  ];
  const exceeded = limits.filter(([most]) => most > 0 && pages > most).map(([, text]) => text);
  if (exceeded.length === 0) return [];
  const subject = counted ? "this region's iterations in flight touch" : 'this region touches';
  const message = `${subject} ${pages} pages of code and data, but ${exceeded.join(' and ')}`;
  return [violation('dynamic', start, message)];
}
