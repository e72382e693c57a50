/** Expected overheads of one region, as fractions of its work. The model assumes a cold TLB. */

import type { Value } from '../../src/ir/ir.ts';
import type { Scheme } from '../../src/ir/region.ts';
import { intValue, isVectorInstruction } from '../../src/ir/values.ts';
import type { Walk } from '../analysis/footprint.ts';
import { stripOf } from '../analysis/induction.ts';
import type { Loop } from '../analysis/loops.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import { carriedBy, iterationsOf } from '../parallel/strip-loop.ts';
import {
  likelyChildren,
  missCycles,
  ownDuration,
  serialBundles,
  STRIP_CYCLES,
} from './duration.ts';
import { Limits, mostTrips, stripsInFlight } from './limits.ts';
import { isPredictable } from './prefetch-code.ts';
import type { RegionLoop } from './region-loop.ts';

/** Guesses for what only the run will tell. */
export const TYPICAL = {
  trips: 4096,
  innerTrips: 256,
  entries: 16,
  passes: 8,
  tablePages: 4,
  stride: 256,
  faultInterval: 10_000_000,
};
/** Instructions for each stream and each page prefetched, and for a counted loop and its strips. */
const INSTRUCTIONS = { stream: 6, exposedStream: 12, page: 4, fixup: 6, commit: 1 };
/** Filling and draining the pipelines, besides a cache miss. */
const DRAIN_CYCLES = 20;
/** What the vector queue holds. */
const RAMP_CYCLES = 150;

/** `safeCycles` allows for half the interval, and the bound that it feeds is pessimistic too. */
const MARGIN = 1.8;
const PESSIMISM = 8;

export class CostModel {
  private readonly barrier: number;
  private readonly interval: number;
  /** Whether the user has asked for timers. If not, `interval` is a guess. */
  private readonly hasTimers: boolean;
  private readonly trips: number;
  private readonly step: number;
  /** For one iteration. */
  private readonly cycles: number;
  private readonly newPages: number;
  /** Pages that any number of iterations touch, and how many iterations the pages allow. */
  private readonly firstPages: number;
  private readonly capacity: number;
  private readonly streams: number;
  /** The same for the walks that can be prefetched, and the pages that the others will miss on. */
  private readonly prefetchCapacity: number;
  private readonly tablePages: number;

  constructor(private readonly found: RegionLoop) {
    const { loop, context } = found;
    const { machine, faultInterval } = context.options;
    const { footprint } = new Limits(found, found.scratch());
    const guess = (value: Value, otherwise: number): number => intValue(value) ?? otherwise;
    this.hasTimers = faultInterval !== undefined;
    // Where faults are expected, a guess that is too low costs far more than one that is too high.
    const typical =
      loop.parent || (loop.children.length > 0 && !this.hasTimers)
        ? TYPICAL.innerTrips
        : TYPICAL.trips;

    this.interval = faultInterval ?? TYPICAL.faultInterval;
    this.trips = mostTrips(found) === Infinity ? typical : mostTrips(found);
    this.step = intValue(iterationsOf(loop).step)!;
    this.cycles = this.cyclesOf(loop);
    const miss = machine.cache.bytes > 0 ? machine.cache.missCycles : 0;
    // Among the many short regions that faults call for, the first and last strips overlap nothing.
    const ramp = this.hasTimers ? Math.min(this.step * this.cycles, RAMP_CYCLES) : 0;
    const drain = machine.vliw ? serialBundles(loop, machine) : DRAIN_CYCLES + miss + ramp;
    // Saving and restoring each take about as long again.
    this.barrier = found.region.protection === 'checkpoint' ? 3 * drain : drain;
    const known = footprint.walks.filter(isPredictable);
    const total = (walks: readonly Walk[], part: (walk: Walk) => number): number =>
      walks.reduce((sum, walk) => sum + guess(walk.rows, 1) * part(walk), 0);
    const rate = ({ slope }: Walk): number => guess(slope, TYPICAL.stride) / footprint.pageSize;
    const first = ({ pages }: Walk): number => guess(pages, 2);
    const capacityOf = (walks: readonly Walk[]): number =>
      Math.max(1, (footprint.budget - total(walks, first)) / Math.max(total(walks, rate), 1e-9));
    this.streams = known.length;
    this.newPages = total(known, rate);
    this.firstPages = total(known, (walk) => Math.min(first(walk), TYPICAL.tablePages));
    this.tablePages = (footprint.walks.length - known.length) * TYPICAL.tablePages;
    this.capacity = capacityOf(footprint.walks);
    this.prefetchCapacity = capacityOf(known);
  }

  overhead(scheme: Scheme): number {
    const { barrier, cycles, newPages, trips, streams, found } = this;
    const { machine } = found.context.options;
    const [prefetches, counts] = [scheme.includes('prefetch'), scheme.includes('counted')];
    const window = stripsInFlight(found, counts);
    const step = Math.min(this.step, window ? Math.max(1, this.capacity / window) : this.capacity);
    const chunk = Math.max(1, Math.min(trips, this.longestChunk(scheme, window)));

    let perIteration = barrier / chunk + (step < this.step ? STRIP_CYCLES / step : 0);
    if (counts)
      perIteration += INSTRUCTIONS.fixup / chunk + (machine.vliw ? 0 : INSTRUCTIONS.commit / step);
    if (prefetches)
      perIteration += (INSTRUCTIONS.stream * streams) / chunk + INSTRUCTIONS.page * newPages;
    // A fault loses half of what is unfinished, and the pipelines must fill again.
    // An iteration with loops inside fills the queue by itself, whatever its bound allows.
    const inFlight =
      window && this.hasTimers && found.loop.children.length > 0 ? 2 : (window ?? Infinity);
    const lost = (Math.min(chunk, inFlight * step) * cycles) / 2 + barrier;
    perIteration += (lost * cycles) / this.interval;
    if (machine.tlb.refill === 'software') {
      const entryMisses = this.tablePages + (prefetches ? 0 : this.firstPages);
      // Inside another loop, most entries find those pages still mapped.
      const entries = found.loop.parent ? Math.max(TYPICAL.entries, TYPICAL.trips / trips) : 1;
      // A miss on a first page comes in the first strips, before there is much to lose.
      const early = Math.min(lost, 2 * this.step * cycles + barrier);
      perIteration += (prefetches ? 0 : lost * newPages) + (early * entryMisses) / entries / trips;
    }
    return perIteration / cycles;
  }

  /** A limit for regions that would otherwise lose too much to a fault. */
  targetCycles(scheme: Scheme): number | undefined {
    const { loop, region } = this.found;
    const window = stripsInFlight(this.found, scheme.includes('counted'));
    // Progress needs only the oldest strip to finish, or the older of two groups.
    if (window)
      return this.hasTimers ? (region.stripsAhead ? 2 : window) * this.safeCycles() : undefined;
    const hasAccumulator = carriedBy(loop).length > 0 && region.role !== 'nest';
    if (this.hasTimers) return Math.floor(MARGIN * this.safeCycles());
    return hasAccumulator ? this.checkpointCycles() : undefined;
  }

  /** Only for a region that restarts from its beginning. */
  preferredCycles(scheme: Scheme): number | undefined {
    const isWhole = !stripsInFlight(this.found, scheme.includes('counted'));
    return isWhole && this.hasTimers ? Math.ceil(this.youngCycles()) : undefined;
  }

  /** A limit for a region that saves its progress. The bound that it feeds is pessimistic. */
  checkpointCycles(): number {
    return Math.min(Math.ceil(3 * this.youngCycles()), this.safeCycles());
  }

  /** From this trip count on, the misses that a prefetch avoids outweigh it. */
  prefetchFrom(): number | undefined {
    const { barrier, cycles, streams, found } = this;
    const { parent } = found.loop;
    if (!parent || this.newPages === 0) return undefined;
    // Three loops mostly work on matrices, and so find a row's pages mapped by an earlier pass.
    const newPages = this.newPages / (parent.parent ? TYPICAL.passes : 1);
    const price = INSTRUCTIONS.exposedStream * streams;
    // The root of: trips * newPages * (trips * cycles / 2 + barrier) = price.
    const root = (Math.sqrt(barrier ** 2 + (2 * cycles * price) / newPages) - barrier) / cycles;
    return root < 2 ? undefined : Math.ceil(root);
  }

  /** The fewest iterations for which a region beats the scalar loop. */
  breakEven(): number {
    const { loop, nest, region, context } = this.found;
    if (loop.children.length > 0 || context.options.machine.vliw) return 1;
    const operations = loop.header.instructions.filter(isVectorInstruction).length;
    const scalar = 1 + operations + nest.patterns.length * context.options.machine.cache.hitCycles;
    // The scalar loop would take the cache miss too.
    const fixed = DRAIN_CYCLES * (region.protection ? 2 : 1) + STRIP_CYCLES;
    return Math.ceil(fixed / Math.max(1, scalar - this.cycles));
  }

  /** The most iterations between two barriers. `window` is the strips in flight, if those are what counts. */
  private longestChunk(scheme: Scheme, window: number | undefined): number {
    if (window) return scheme.includes('prefetch') ? this.prefetchCapacity : Infinity;
    const target = this.targetCycles(scheme) ?? Infinity;
    // The bound that keeps a region within its target is several times what it really takes.
    const cycles = this.hasTimers
      ? Math.min(this.preferredCycles(scheme)!, target / PESSIMISM)
      : target;
    return Math.min(cycles / this.cycles, this.capacity);
  }

  /** Young's rule: the length that balances barriers against lost work. */
  private youngCycles(): number {
    return Math.sqrt(2 * this.barrier * this.interval);
  }

  /**
   * The longest that unfinished work may take and still end between two faults. A context switch
   * makes it miss on every page again, and restart each time.
   */
  private safeCycles(): number {
    const { machine, keepsTlb } = this.found.context.options;
    const half = this.interval / 2;
    if (machine.tlb.refill !== 'software' || (this.hasTimers && keepsTlb)) return Math.floor(half);
    const rate = this.newPages / this.cycles / 2;
    const restarts = 1 + (this.firstPages + this.tablePages) / 4;
    const root =
      rate === 0
        ? half / restarts
        : (Math.sqrt(restarts ** 2 + 4 * rate * half) - restarts) / (2 * rate);
    return Math.floor(root);
  }

  private cyclesOf(loop: Loop): number {
    const { nest, context } = this.found;
    const { machine } = context.options;
    if (machine.vliw) {
      return (
        serialBundles(loop, machine) / (2 * machine.vliw.slots.arithmetic) +
        missCycles(nest, machine)
      );
    }
    const own = ownDuration(nest, loop, machine);
    const step = intValue(stripOf(loop)?.args[2] ?? iterationsOf(this.found.loop).step)!;
    const inner = likelyChildren(loop).map(
      (child) => (constantTrips(nest.trips(child)) ?? TYPICAL.innerTrips) * this.cyclesOf(child),
    );
    return inner.reduce((a, b) => a + b, Math.max(own.perElement, STRIP_CYCLES / step));
  }
}
