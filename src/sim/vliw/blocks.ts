/**
 * What a block is on a VLIW machine: some bundles together with the results in flight at their start,
 * so that every landing has a fixed place in its code. The same bundles may be several blocks.
 */
import { targetOf, type DecodedProgram } from '../engine/decode.ts';
import { isAlwaysStepped, searchBlocks, type Block, type Parameters } from '../engine/search.ts';
import type { Bundle, Bundles } from './bundles.ts';
import { isDiscarded, KIND, kindOf, type Target } from './results.ts';

/** In operations. */
const MOST_IN_UNIT = 500;
const MOST_IN_BLOCK = 60;

export interface BundleParameters extends Parameters {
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

export type BundleBlock = Block<Entry, readonly Bundle[]>;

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

function isTranslatable(
  decoded: DecodedProgram,
  bundles: Bundles,
  index: number,
  { stepsCounterWrites }: BundleParameters,
): boolean {
  const { instructions } = decoded.program;
  if (index < 0 || index >= instructions.length) return false;
  const bundle = bundles.at(index);
  if (bundle.setsCounter && stepsCounterWrites) return false;
  if (bundle.instructions.some((each) => isAlwaysStepped(each, decoded))) return false;
  const target = bundle.control && targetOf(bundle.control);
  if (target === undefined) return true;
  const startsBundle = instructions[target] !== undefined && !instructions[target].joined;
  return startsBundle && !(target === index && bundle.onlyJumps);
}

/** `lc` changes only at the end of a block, so a block is inside a pipelined loop or outside. */
function endsBlock({ control, decrements, setsCounter, barrier, marker }: Bundle): boolean {
  return Boolean(control || decrements || setsCounter || barrier || marker);
}

function successorsOf({ control, end }: Bundle): number[] {
  const flow = control?.definition.flow ?? 'next';
  const taken = flow === 'branch' || flow === 'jump' ? [targetOf(control!)!] : [];
  return flow === 'branch' || flow === 'next' ? [...taken, end] : taken;
}

export function findBlocks(
  decoded: DecodedProgram,
  bundles: Bundles,
  first: Entry,
  parameters: BundleParameters,
  hasUnit: (pc: number) => boolean,
): Map<number, BundleBlock> {
  return searchBlocks(decoded, first, parameters, hasUnit, {
    mostInUnit: MOST_IN_UNIT,
    mostInBlock: MOST_IN_BLOCK,
    keyOf,
    isTranslatable: (pc) => isTranslatable(decoded, bundles, pc, parameters),
    read(entry, mayInclude) {
      let last = bundles.at(entry.pc);
      const body = [last];
      while (!endsBlock(last) && mayInclude(last.end)) body.push((last = bundles.at(last.end)));
      const size = body.reduce((sum, each) => sum + each.arithmetic.length + each.memory.length, 1);
      const inFlight = body.reduce(
        (list, each) => aged([...list, ...launched(each)]),
        entry.inFlight,
      );
      return { body, size, successors: successorsOf(last).map((pc) => ({ pc, inFlight })) };
    },
  });
}
