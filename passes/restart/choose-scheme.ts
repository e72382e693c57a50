/**
 * Gives each region its scheme. A scheme that was asked for is used wherever it applies. `auto` takes
 * the one that the cost model expects to lose the fewest cycles, sizes the region for the expected
 * rate of faults, and keeps loops that are too short to repay a barrier scalar.
 */

import type { IrFunction } from '../../src/ir/ir.ts';
import type { Scheme } from '../../src/ir/region.ts';
import { int, intValue } from '../../src/ir/values.ts';
import { carriedBy, iterationsOf } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { CostModel } from './cost-model.ts';
import { whyNotCounted } from './counted.ts';
import { Limits, mostTrips, stripsInFlight } from './limits.ts';
import { isPredictable } from './prefetch-code.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';

const SHORTEST_STRIP = 16;

export function chooseSchemes(fn: IrFunction, context: PassContext): void {
  forEachRegion(
    fn,
    context,
    () => true,
    (found) => {
      if (context.options.markers === 'auto') chooseByCost(found);
      else followRequest(found);
    },
  );
}

function followRequest(found: RegionLoop): void {
  const { region, context } = found;
  const asked = context.options.markers as Scheme;
  const obstacle =
    asked === 'counted'
      ? whyNotCounted(found)
      : asked === 'prefetch'
        ? whyNotPrefetch(found)
        : undefined;
  region.scheme = obstacle ? 'basic' : asked;
  region.reason = obstacle ? `${asked} does not apply: ${obstacle}` : `--markers ${asked}`;
  if (mustCount(found) && region.scheme !== 'counted') {
    region.scheme = region.scheme === 'prefetch' ? 'prefetch+counted' : 'counted';
    region.reason += '; its store is bundled with the count of its iteration';
  }
  if (asked === 'counted' && obstacle && carriedBy(found.loop).length > 0) {
    region.targetCycles = new CostModel(found).checkpointCycles();
    region.reason += ', so it is checkpointed between regions instead';
  }
}

function chooseByCost(found: RegionLoop): void {
  const { region, loop } = found;
  const model = new CostModel(found);
  const breakEven = model.breakEven();
  if (mostTrips(found) < breakEven) {
    const reason = `below ${breakEven} iterations, scalar code is faster than a region`;
    return found.reject(reason, undefined, 'it is too short');
  }
  const [prefetches, counts] = [!whyNotPrefetch(found), mustCount(found) || !whyNotCounted(found)];
  const schemes: Scheme[] = ['basic'];
  if (prefetches) schemes.push('prefetch');
  if (counts) schemes.push('counted');
  if (prefetches && counts) schemes.push('prefetch+counted');
  const costs = schemes
    .filter((each) => !mustCount(found) || each.includes('counted'))
    .map((scheme) => ({ scheme, cost: model.overhead(scheme) }));
  const { scheme } = costs.reduce((best, each) => (each.cost < best.cost ? each : best));

  region.scheme = scheme;
  region.targetCycles = model.targetCycles(scheme);
  region.preferredCycles = model.preferredCycles(scheme);
  relaxTarget(found);
  // A vector unit hides a short prefetch behind its drain, unless the processor waits for a result
  // or the last region only stores.
  const isExposed =
    found.context.options.machine.vliw !== undefined ||
    found.hasLiveOuts() ||
    region.protection === 'hold' ||
    region.protection === 'split';
  if (isExposed && scheme.includes('prefetch') && mostTrips(found) === Infinity)
    region.prefetchFrom = model.prefetchFrom();
  const table = costs.map((each) => `${each.scheme} ${(100 * each.cost).toFixed(1)}%`).join(', ');
  region.reason = `least expected overhead (${table})`;
  if (breakEven > 1 && intValue(iterationsOf(loop).end) === undefined) {
    region.reason += `; scalar below ${breakEven} iterations`;
    found.require(found.calculator().op('ule', int(breakEven), iterationsOf(loop).end));
  }
}

/**
 * The target is cautious, and only a preference: it gives way, up to the time between faults, before
 * it makes strips very short or the loop scalar.
 */
function relaxTarget(found: RegionLoop): void {
  const { region, loop, context } = found;
  const window = stripsInFlight(found, region.scheme.includes('counted'));
  const wanted = (window ?? 1) * Math.min(SHORTEST_STRIP, intValue(iterationsOf(loop).step)!);
  const most = (context.options.faultInterval ?? 0) * (window ?? 1);
  while (region.targetCycles !== undefined && region.targetCycles < most) {
    if ((intValue(new Limits(found, found.scratch()).byCycles(window)!) ?? wanted) >= wanted)
      return;
    region.targetCycles = Math.min(most, Math.ceil(1.25 * region.targetCycles) + 1);
  }
}

/** A store that is bundled with the count is safe only if a restart goes by that count. */
function mustCount({ nest }: RegionLoop): boolean {
  return nest.patterns.some(({ instruction }) => instruction.access.commits);
}

function whyNotPrefetch(found: RegionLoop): string | undefined {
  if (found.context.options.machine.tlb.refill !== 'software')
    return 'a TLB miss causes no restart';
  const { footprint } = new Limits(found, found.scratch());
  return footprint.walks.some(isPredictable) ? undefined : 'its addresses depend on its data';
}
