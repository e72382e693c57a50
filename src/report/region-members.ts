/**
 * Which instructions lie in which region, in the IR and in the assembled program, found by following
 * the code from each marker. A counted region's fixup code is what runs before any of its work.
 */

import type { Compilation } from '../compiler/compile.ts';
import type { Instruction, IrFunction } from '../ir/ir.ts';
import type { Region } from '../ir/region.ts';
import { isTerminator } from '../ir/values.ts';
import type { Vliw } from '../machine/machine.ts';
import { Flow, reach } from '../verify/static/flow.ts';

export const COUNTING_MNEMONICS = ['commitbar_loop', 'declc', 'brlc'];

export interface Membership {
  /** The region's id. */
  readonly region: number;
  readonly fixup: boolean;
}

/** Instructions are numbered from 0. */
interface Code {
  readonly length: number;
  next(index: number): readonly number[];
  begins(index: number): Region | undefined;
  ends(index: number): boolean;
  /** True somewhere in each loop that uses the counter, and nowhere else. */
  works(index: number): boolean;
}

function membership(code: Code): (Membership | undefined)[] {
  const members = Array<Membership | undefined>(code.length).fill(undefined);
  const onwards = (index: number): number[] =>
    code.ends(index) ? [] : code.next(index).filter((next) => code.begins(next) === undefined);
  for (let marker = 0; marker < code.length; marker++) {
    const region = code.begins(marker);
    if (region === undefined) continue;
    const inside = [...reach([marker], onwards)];
    const work = reach(region.scheme.includes('counted') ? inside.filter(code.works) : [], onwards);
    for (const index of inside) {
      members[index] ??= { region: region.id, fixup: work.size > 0 && !work.has(index) };
    }
  }
  return members;
}

export function irMembership({ blocks }: IrFunction): Map<Instruction, Membership> {
  const all = blocks.flatMap(({ instructions }) => instructions);
  const indices = new Map(all.map((instruction, index) => [instruction, index]));
  const members = membership({
    length: all.length,
    next(index) {
      const instruction = all[index];
      if (!isTerminator(instruction)) return [index + 1];
      return instruction.targets.map(({ instructions: [first] }) => indices.get(first)!);
    },
    begins: (index) => (all[index].op === 'region.begin' ? all[index].region : undefined),
    ends: (index) => all[index].op === 'region.end',
    works: (index) => ['counter.commit', 'counter.next'].includes(all[index].op),
  });
  return new Map(all.flatMap((each, index) => (members[index] ? [[each, members[index]]] : [])));
}

/** By index. `startsWork` names the prologues of pipelined loops, which come before any count. */
export function programMembership(
  { program, regions }: Pick<Compilation, 'program' | 'regions'>,
  vliw: Vliw | undefined,
  startsWork: (index: number) => boolean,
): (Membership | undefined)[] {
  const byId = new Map<number | undefined, Region>(
    regions.map(({ region }) => [region.id, region]),
  );
  const flow = new Flow(program, vliw);
  return membership({
    length: program.instructions.length,
    next: (index) => flow.nodes[index].next,
    begins: (index) => byId.get(program.instructions[index].region?.id),
    ends: (index) => flow.mnemonic(index) === 'restart_off',
    works: (index) => COUNTING_MNEMONICS.includes(flow.mnemonic(index)) || startsWork(index),
  });
}
