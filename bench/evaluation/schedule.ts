/**
 * Schedules the basic blocks of an assembled leaf function for an in-order pipeline. The compiler does
 * not do this. The evaluation uses it to see how much of a result is due to that.
 */

import type { Instruction, Program } from '../../src/asm/program.ts';
import { registersUsed } from '../../src/machine/instructions/table.ts';
import { decode } from '../../src/sim/engine/decode.ts';
import { indexAt } from '../../src/sim/state.ts';

type Latency = (instruction: Instruction) => number;

/** `$f0` to `$f18`, which a function need not preserve. */
const SCRATCH_FLOATS = 20;

function uses(instruction: Instruction, use: 'read' | 'write'): string[] {
  const { reads, writes, access } = instruction.definition;
  return [
    ...registersUsed(instruction, use).map(({ file, number }) => `${file} ${number}`),
    ...(use === 'read' ? reads : writes),
    ...(access?.direction === (use === 'read' ? 'load' : 'store') ? ['memory'] : []),
  ].filter((name) => name !== 'general 0');
}

function names(instruction: Instruction, double: number): boolean {
  const all = [...uses(instruction, 'read'), ...uses(instruction, 'write')];
  return all.includes(`float ${double}`) || all.includes(`float ${double + 1}`);
}

/** Gives a spare register to each double that is overwritten later in the block. */
function renamed(block: readonly Instruction[], spares: readonly number[]): Instruction[] {
  const result = block.map((each) => ({ ...each, operands: [...each.operands] }));
  const freeFrom = new Map(spares.map((spare) => [spare, 0]));
  const defined = ({ definition, operands }: Instruction): number | undefined =>
    definition.operands[0]?.name === 'dd' ? operands[0] : undefined;
  block.forEach((instruction, start) => {
    const double = defined(instruction);
    if (double === undefined || spares.length === 0) return;
    const end = block.findIndex((later, index) => index > start && defined(later) === double);
    const [spare, free] = [...freeFrom].reduce((a, b) => (b[1] < a[1] ? b : a));
    const isPlain = (each: Instruction): boolean =>
      !names(each, double) ||
      each.definition.operands.every(({ kind, role }) => kind !== 'single' && role !== 'update');
    if (end < 0 || free > start || !block.slice(start, end + 1).every(isPlain)) return;
    result[start].operands[0] = spare;
    for (let index = start + 1; index <= end; index++)
      block[index].definition.operands.forEach(({ kind, role }, at) => {
        if (kind !== 'double' || role !== 'read' || block[index].operands[at] !== double) return;
        result[index].operands[at] = spare;
        freeFrom.set(spare, index);
      });
  });
  return result;
}

/** List scheduling by the longest path to the end. No load passes a store. */
function ordered(block: readonly Instruction[], latency: Latency): Instruction[] {
  const [reads, writes] = (['read', 'write'] as const).map((use) => block.map((i) => uses(i, use)));
  const meet = (a: string[], b: string[]): boolean => a.some((name) => b.includes(name));
  const delay = (from: number, to: number): number => {
    if (meet(writes[from], [...reads[to], ...writes[to]])) return latency(block[from]);
    return meet(reads[from], writes[to]) || block[to].definition.flow !== 'next' ? 1 : -Infinity;
  };
  const heights = block.map(latency);
  for (let from = block.length - 1; from >= 0; from--)
    for (let to = from + 1; to < block.length; to++)
      heights[from] = Math.max(heights[from], delay(from, to) + heights[to]);

  const cycles = new Map<number, number>();
  const isReady = (to: number, cycle: number): boolean =>
    !cycles.has(to) &&
    block
      .slice(0, to)
      .every(
        (_, from) => delay(from, to) < 0 || (cycles.get(from) ?? cycle) + delay(from, to) <= cycle,
      );
  for (let cycle = 0; cycles.size < block.length; cycle++) {
    const ready = [...block.keys()].filter((index) => isReady(index, cycle));
    if (ready.length > 0)
      cycles.set(
        ready.reduce((a, b) => (heights[b] > heights[a] ? b : a)),
        cycle,
      );
  }
  return [...cycles.keys()].map((index) => block[index]);
}

/** The function runs from its label up to `main`, and calls nothing. */
export function scheduled(program: Program, label: string, latency: Latency): Program {
  const instructions = [...program.instructions];
  const [first, end] = [label, 'main'].map((name) => indexAt(program.symbols.get(name)!));
  const body = instructions.slice(first, end);
  if (body.length === 0 || body.some(({ definition }) => definition.flow.includes('call')))
    throw new Error(`'${label}' is not a leaf function in front of main`);
  const spares = Array.from({ length: 16 }, (_, index) => 2 * index).filter(
    (double) =>
      !(double < SCRATCH_FLOATS ? body : instructions).some((each) => names(each, double)),
  );
  const { targets } = decode(program);
  for (let start = first, next = first + 1; next <= end; next++) {
    if (next < end && !targets[next] && instructions[next - 1].definition.flow === 'next') continue;
    const block = ordered(renamed(instructions.slice(start, next), spares), latency);
    instructions.splice(start, block.length, ...block);
    start = next;
  }
  return { ...program, instructions };
}
