/**
 * The blocks of one translation unit. A block is some bundles together with the results in flight at
 * its start, so that every landing has a fixed place in its code. The same bundles may be several blocks.
 */
import { decode, targetOf, type DecodedProgram } from '../engine/decode.ts';
import type { Block } from '../engine/flow-graph.ts';
import { addressOf } from '../state.ts';
import type { Bundle, Bundles } from './bundles.ts';
import { isDiscarded, KIND, kindOf, type Target } from './results.ts';

/** In operations. The host takes long to optimise a large function. */
const MOST_IN_UNIT = 500;
const MOST_IN_BLOCK = 60;

/** All that a translation depends on, besides the program and the memory system. */
export interface Parameters {
  readonly pageShift: number;
  /** A bundle that only the start of a unit may be: the kernel's first. */
  readonly kernel: number;
  /** While interrupts are held for `lc` bundles, nothing may lower `lc` faster than that unseen. */
  readonly stepsCounterWrites: boolean;
}

/** A result in flight, as in `Pipeline`. */
export interface Flight {
  readonly target: Target;
  readonly delay: number;
}

export interface Entry {
  readonly pc: number;
  readonly inFlight: readonly Flight[];
}

/** `start` and `successors` are the numbers of blocks. */
export interface BundleBlock extends Block {
  readonly entry: Entry;
  readonly bundles: readonly Bundle[];
  /** The block at each bundle that it may lead to. */
  readonly following: ReadonlyMap<number, number>;
}

export function keyOf({ pc, inFlight }: Entry): string {
  return `${pc} ${inFlight.map(({ target, delay }) => `${target}:${delay}`).join()}`;
}

/** What is left a cycle later. */
export function aged<F extends Flight>(inFlight: readonly F[]): F[] {
  return inFlight
    .filter(({ target, delay }) => delay > (kindOf(target) === KIND.input ? 0 : 1))
    .map((flight) => ({ ...flight, delay: flight.delay - 1 }));
}

function launched({ arithmetic, memory }: Bundle): Flight[] {
  return [...arithmetic, ...memory].flatMap(({ targets, latency }) =>
    targets.filter((target) => !isDiscarded(target)).map((target) => ({ target, delay: latency })),
  );
}

export function isTranslatable(bundles: Bundles, index: number, parameters: Parameters): boolean {
  const { instructions } = bundles.program;
  if (index < 0 || index >= instructions.length) return false;
  const bundle = bundles.at(index);
  // Barriers are summed up and markers are listed, so a turn cannot have both.
  const { hasBarriers } = decode(bundles.program);
  if (bundle.setsCounter && parameters.stepsCounterWrites) return false;
  const plain = bundle.instructions.every(
    ({ definition: { mnemonic, flow } }) =>
      !(mnemonic.startsWith('restart_') && hasBarriers) && flow !== 'host call' && flow !== 'stop',
  );
  const target = bundle.control && targetOf(bundle.control);
  if (target !== undefined && (instructions[target]?.joined ?? !instructions[target])) return false;
  return plain && !(target === index && bundle.onlyJumps);
}

export function findBlocks(
  decoded: DecodedProgram,
  bundles: Bundles,
  first: Entry,
  parameters: Parameters,
  stops: (pc: number) => boolean,
): { blocks: Map<number, BundleBlock>; cut: boolean } {
  const { pageShift, kernel } = parameters;
  const entries = [first];
  const numbers = new Map([[keyOf(first), 0]]);
  const numberOf = (entry: Entry): number => {
    const key = keyOf(entry);
    if (!numbers.has(key)) numbers.set(key, entries.push(entry) - 1);
    return numbers.get(key)!;
  };

  const blocks = new Map<number, BundleBlock>();
  let size = 0;
  for (const [start, entry] of entries.entries()) {
    const { pc } = entry;
    if (start !== 0 && (pc === kernel || !decoded.hasRun[pc] || stops(pc))) continue;
    if (!isTranslatable(bundles, pc, parameters)) continue;
    // `lc` changes only at the end of a block, so a block is inside a pipelined loop or outside.
    const continues = ({
      end,
      control,
      decrements,
      setsCounter,
      barrier,
      marker,
    }: Bundle): boolean =>
      !(control || decrements || setsCounter || barrier || marker) &&
      isTranslatable(bundles, end, parameters) &&
      !decoded.targets[end] &&
      end !== first.pc &&
      end !== kernel &&
      end - pc < MOST_IN_BLOCK &&
      addressOf(end) >> pageShift === addressOf(pc) >> pageShift;
    let last = bundles.at(pc);
    const body = [last];
    while (continues(last)) body.push((last = bundles.at(last.end)));
    size += body.reduce(
      (sum, { arithmetic, memory }) => sum + arithmetic.length + memory.length,
      1,
    );
    if (size > MOST_IN_UNIT) break;

    const inFlight = body.reduce(
      (list, each) => aged([...list, ...launched(each)]),
      entry.inFlight,
    );
    const flow = last.control?.definition.flow ?? 'next';
    const targets: number[] = [];
    if (flow === 'branch' || flow === 'jump') targets.push(targetOf(last.control!)!);
    if (flow === 'branch' || flow === 'next') targets.push(last.end);
    const following = new Map(targets.map((at) => [at, numberOf({ pc: at, inFlight })]));
    blocks.set(start, {
      start,
      entry,
      bundles: body,
      following,
      successors: [...following.values()],
    });
  }
  return { blocks, cut: size > MOST_IN_UNIT };
}
