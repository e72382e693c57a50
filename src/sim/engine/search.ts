/**
 * Chooses the blocks of one translation unit, for either engine: the code that has run before and can
 * be reached from the unit's entry. Block 0 is the first. A block lies on one page, and nothing leads
 * into its middle.
 */
import type { ProgramInstruction } from '../result.ts';
import { addressOf } from '../state.ts';
import type { DecodedProgram } from './decode.ts';
import type { Block as Vertex } from './flow-graph.ts';

/** All that a translation depends on, besides the program and the memory system. An engine adds more. */
export interface Parameters {
  readonly pageShift: number;
  /** What only the start of a unit may be: the kernel's first instruction. */
  readonly kernel: number;
}

/** Where a block starts. An engine adds the state on which it specialises the block. */
interface Start {
  readonly pc: number;
}

/** `start` and `successors` are the numbers of blocks. */
export interface Block<Entry, Body> extends Vertex {
  readonly entry: Entry;
  readonly body: Body;
  /** The block at each instruction that it may lead to. */
  readonly following: ReadonlyMap<number, number>;
}

/** What differs between the engines. */
interface Rules<Entry, Body> {
  /** The host takes long to optimise a large function, so the sizes of a unit's blocks are limited. */
  readonly mostInUnit: number;
  /** In instructions. */
  readonly mostInBlock: number;
  keyOf(entry: Entry): string;
  isTranslatable(pc: number): boolean;
  /** Reads one block, which may go on to an instruction only if it `mayInclude` that. */
  read(
    entry: Entry,
    mayInclude: (pc: number) => boolean,
  ): { body: Body; size: number; successors: readonly Entry[] };
}

export const onOnePage = (a: number, b: number, { pageShift }: Parameters): boolean =>
  addressOf(a) >> pageShift === addressOf(b) >> pageShift;

/** Whether neither engine translates it. */
export function isAlwaysStepped(
  { definition: { flow, mnemonic } }: ProgramInstruction,
  { hasBarriers }: DecodedProgram,
): boolean {
  // Barriers are summed up and markers are listed, so a turn cannot have both.
  return (
    flow === 'host call' || flow === 'stop' || (hasBarriers && mnemonic.startsWith('restart_'))
  );
}

/**
 * If not all the code fits, the search stops where other units start. Otherwise a long loop would get
 * a unit for each of its blocks in turn.
 */
export function searchBlocks<Entry extends Start, Body>(
  { hasRun, targets }: DecodedProgram,
  first: Entry,
  parameters: Parameters,
  hasUnit: (pc: number) => boolean,
  rules: Rules<Entry, Body>,
): Map<number, Block<Entry, Body>> {
  const { kernel } = parameters;
  const blocks = new Map<number, Block<Entry, Body>>();

  /** It says whether everything fitted. */
  function search(stops: (pc: number) => boolean): boolean {
    const entries = [first];
    const numbers = new Map([[rules.keyOf(first), 0]]);
    const numberOf = (entry: Entry): number => {
      const key = rules.keyOf(entry);
      if (!numbers.has(key)) numbers.set(key, entries.push(entry) - 1);
      return numbers.get(key)!;
    };
    let total = 0;
    blocks.clear();
    for (const [start, entry] of entries.entries()) {
      const { pc } = entry;
      if (start !== 0 && (pc === kernel || !hasRun[pc] || stops(pc))) continue;
      if (!rules.isTranslatable(pc)) continue;
      const mayInclude = (index: number): boolean =>
        rules.isTranslatable(index) &&
        !targets[index] &&
        index !== first.pc &&
        index !== kernel &&
        index - pc < rules.mostInBlock &&
        onOnePage(index, pc, parameters);
      const { body, size, successors } = rules.read(entry, mayInclude);
      if ((total += size) > rules.mostInUnit) return false;
      const following = new Map(successors.map((next) => [next.pc, numberOf(next)]));
      blocks.set(start, { start, entry, body, following, successors: [...following.values()] });
    }
    return true;
  }

  if (!search(() => false)) search(hasUnit);
  return blocks;
}
