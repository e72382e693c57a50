/**
 * The blocks of one translation unit: the code that has run before and can be reached from its entry.
 * A call leads into its own copy of the function, so that the return stays inside the unit too.
 */
import { addressOf } from '../state.ts';
import { targetOf, type DecodedProgram } from './decode.ts';
import type { Block as Vertex } from './flow-graph.ts';

/** The host takes long to optimise a large function. */
const MOST_IN_UNIT = 400;
const MOST_IN_BLOCK = 50;
const DEEPEST_CALL = 2;

/** All that a translation depends on, besides the program and the memory system. */
export interface Parameters {
  readonly pageShift: number;
  /** An instruction that only the start of a unit may be: the kernel's first. */
  readonly kernel: number;
  /** Whether vector instructions and markers are left to the stepper. */
  readonly stepsVectors: boolean;
}

interface Site {
  readonly pc: number;
  /** Where the calls that led here return to, the innermost last. */
  readonly returns: readonly number[];
}

/** `start` and `successors` are the numbers of blocks. */
export interface Block extends Vertex, Site {
  /** The instruction after its last. */
  readonly end: number;
  /** The block at each instruction that it may lead to. */
  readonly following: ReadonlyMap<number, number>;
}

export function isTranslatable(
  decoded: DecodedProgram,
  index: number,
  { stepsVectors }: Parameters,
): boolean {
  const { instructions } = decoded.program;
  const instruction = instructions[index];
  if (!instruction) return false;
  const { pipe, flow, mnemonic } = instruction.definition;
  if (flow === 'host call' || flow === 'stop' || mnemonic === 'mtlc' || mnemonic === 'mflc')
    return false;
  if (pipe !== 'scalar' && (stepsVectors || instruction.barrier)) return false;
  // Barriers are summed up and markers are listed, so a turn cannot have both.
  if (mnemonic.startsWith('restart_') && decoded.hasBarriers) return false;
  const target = targetOf(instruction);
  return target === undefined || (target !== index && target >= 0 && target < instructions.length);
}

function successorsOf(
  { program }: DecodedProgram,
  end: number,
  returns: readonly number[],
): Site[] {
  const last = program.instructions[end - 1];
  const [next, target] = [
    { pc: end, returns },
    { pc: targetOf(last)!, returns },
  ];
  switch (last.definition.flow) {
    case 'next':
      return [next];
    case 'branch':
      return [target, next];
    case 'jump':
      return [target];
    case 'call': {
      const follows = last.definition.mnemonic === 'jal' && returns.length < DEEPEST_CALL;
      return follows ? [{ pc: target.pc, returns: [...returns, end] }] : [];
    }
    case 'indirect jump':
      return returns.slice(-1).map((pc) => ({ pc, returns: returns.slice(0, -1) }));
    default:
      return [];
  }
}

export function findBlocks(
  decoded: DecodedProgram,
  entry: number,
  parameters: Parameters,
  stops: (pc: number) => boolean,
): { blocks: Map<number, Block>; cut: boolean } {
  const { instructions } = decoded.program;
  const { pageShift, kernel } = parameters;
  const sites: Site[] = [];
  const numbers = new Map<string, number>();
  const numberOf = (site: Site): number => {
    const key = `${site.pc} ${site.returns}`;
    if (!numbers.has(key)) numbers.set(key, sites.push(site) - 1);
    return numbers.get(key)!;
  };
  numberOf({ pc: entry, returns: [] });

  const blocks = new Map<number, Block>();
  let size = 0;
  for (const [start, { pc, returns }] of sites.entries()) {
    if (!isTranslatable(decoded, pc, parameters)) continue;
    if (start !== 0 && (pc === kernel || !decoded.hasRun[pc] || stops(pc))) continue;
    const continues = (index: number): boolean =>
      instructions[index - 1].definition.flow === 'next' &&
      !instructions[index - 1].barrier &&
      isTranslatable(decoded, index, parameters) &&
      !decoded.targets[index] &&
      index !== entry &&
      index !== kernel &&
      index - pc < MOST_IN_BLOCK &&
      addressOf(index) >> pageShift === addressOf(pc) >> pageShift;
    let end = pc + 1;
    while (continues(end)) end++;
    if ((size += end - pc) > MOST_IN_UNIT) break;
    const following = new Map(
      successorsOf(decoded, end, returns).map((site) => [site.pc, numberOf(site)]),
    );
    blocks.set(start, { start, pc, returns, end, following, successors: [...following.values()] });
  }
  return { blocks, cut: size > MOST_IN_UNIT };
}
