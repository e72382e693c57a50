/**
 * Cuts every memory antidependence outside the parallel loops, with few boundaries and those outside
 * loops where possible (de Kruijf, Sankaralingam and Jha, PLDI 2012).
 *
 * A boundary is the last instruction of its region, and commits atomically, so an overwriting store
 * may be its own boundary. Any cut can slide down to the next store or to the end of its block and
 * still separate what it did, so only those are candidates.
 */

import { isRegionMarker, isVolatile } from '../../src/ir/effects.ts';
import type { Block, Instruction, IrFunction } from '../../src/ir/ir.ts';
import { isMemoryInstruction, isStore, isTerminator } from '../../src/ir/values.ts';
import type { AliasAnalysis } from '../analysis/alias.ts';
import {
  Antidependences,
  outsideLoopRegions,
  type Antidependence,
} from '../analysis/antidependences.ts';
import { dominators, type Dominators } from '../analysis/dominators.ts';
import { findLoops, innermostLoops } from '../analysis/loops.ts';
import type { Boundary } from './boundary.ts';
import { hittingSet } from './hitting-set.ts';

/** These two keep the work linear in the size of the function. */
const MOST_OPEN_LOADS = 200;
const MOST_CANDIDATES = 24;
/** A guess at a loop's trip count. */
const LOOP_WEIGHT = 10;

const isSite = (instruction: Instruction): boolean =>
  isStore(instruction) || isTerminator(instruction);

function describe({ load, store }: Antidependence, others: number): Boundary {
  const more = others > 0 ? `, and ${others} more such ${others > 1 ? 'pairs' : 'pair'}` : '';
  return {
    cause: 'antidependence',
    message:
      `the store to ${store.access.name} on line ${store.origin.line} may overwrite what ` +
      `the load of ${load.access.name} on line ${load.origin.line} read${more}`,
    load: load.origin,
    store: store.origin,
  };
}

/** The volatile accesses, which must happen once, and the boundaries that `region.cut` asks for. */
function requiredCuts(fn: IrFunction, outside: Set<Instruction>): Map<Instruction, Boundary> {
  const cuts = new Map<Instruction, Boundary>();
  for (const block of fn.blocks) {
    let wanted = false;
    for (const instruction of block.instructions.filter((each) => outside.has(each))) {
      wanted ||= instruction.op === 'region.cut';
      if (isMemoryInstruction(instruction) && isVolatile(instruction)) {
        const message = `the volatile access to ${instruction.access.name} must happen only once`;
        cuts.set(instruction, { cause: 'volatile', message });
      } else if (wanted && isSite(instruction)) {
        const message = 'a loop is entered, or has run one group of its unrolled iterations';
        cuts.set(instruction, { cause: 'loop', message });
      }
      wanted &&= !isSite(instruction);
    }
  }
  return cuts;
}

class Candidates {
  private readonly places = new Map<Instruction, number>();
  private readonly sites = new Map<Block, Instruction[]>();
  /** For each instruction, how many of its block's sites come before it. */
  private readonly sitesBefore = new Map<Instruction, number>();

  constructor(
    private readonly tree: Dominators,
    outside: ReadonlySet<Instruction>,
  ) {
    for (const block of tree.order) {
      const sites: Instruction[] = [];
      this.sites.set(block, sites);
      block.instructions.forEach((instruction, place) => {
        this.places.set(instruction, place);
        this.sitesBefore.set(instruction, sites.length);
        if (isSite(instruction) && outside.has(instruction)) sites.push(instruction);
      });
    }
  }

  /**
   * Sites on every path from the load to the store, the store first. One that dominates the store
   * and not the load is such a site, and so is one that follows the load in its block.
   */
  between({ load, store }: Antidependence): Instruction[] {
    const { tree, places, sites, sitesBefore } = this;
    const upToStore = sitesBefore.get(store)! + 1;
    const lastOf = (block: Block, from: number, to: number): Instruction[] =>
      sites
        .get(block)!
        .slice(Math.max(from, to - MOST_CANDIDATES), to)
        .reverse();
    const afterLoad = sitesBefore.get(load)!;
    if (load.block === store.block && places.get(load)! < places.get(store)!)
      return lastOf(store.block, afterLoad, upToStore);

    const found = lastOf(store.block, 0, upToStore);
    let block = tree.idom.get(store.block);
    for (; block && found.length < MOST_CANDIDATES; block = tree.idom.get(block)) {
      if (tree.dominates(block, load.block)) break;
      found.push(...lastOf(block, 0, sites.get(block)!.length));
    }
    return [...found, ...sites.get(load.block)!.slice(afterLoad, afterLoad + MOST_CANDIDATES)];
  }
}

/** The boundaries that memory needs. Calls, host calls and markers are boundaries besides these. */
export function findCuts(fn: IrFunction, alias: AliasAnalysis): Map<Instruction, Boundary> {
  const outside = outsideLoopRegions(fn);
  const cuts = requiredCuts(fn, outside);
  const endsRegion = (each: Instruction): boolean =>
    cuts.has(each) || each.op === 'call' || each.op === 'hostcall' || isRegionMarker(each);
  const analysis = new Antidependences(fn, outside, endsRegion);
  analysis.forEachCrowded(MOST_OPEN_LOADS, (site) => {
    const message = `the region has more than ${MOST_OPEN_LOADS} loads`;
    if (!cuts.has(site)) cuts.set(site, { cause: 'bound', message });
  });

  const found = analysis.find(alias);
  const open = found.filter(({ store }) => !cuts.has(store));
  for (const pair of found)
    if (cuts.get(pair.store)?.cause === 'loop') cuts.set(pair.store, describe(pair, 0));
  if (open.length === 0) return cuts;

  const tree = dominators(fn);
  const loops = innermostLoops(findLoops(fn, tree));
  const candidates = new Candidates(tree, outside);
  const chosen = hittingSet(
    open.map((pair) => candidates.between(pair)),
    ({ block }) => LOOP_WEIGHT ** (loops.get(block)?.depth ?? 0),
  );
  for (const [site, met] of chosen) cuts.set(site, describe(open[met[0]], met.length - 1));
  return cuts;
}
