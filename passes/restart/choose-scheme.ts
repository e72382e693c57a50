/**
 * Gives each region its scheme. A scheme that was asked for is used wherever it applies. `auto` takes
 * the one that the cost model expects to lose the fewest cycles, sizes the region for the expected
 * rate of faults, and keeps loops that are too short to repay a barrier scalar.
 */

import type { IrFunction } from '../../src/ir/ir.ts';
import type { Scheme } from '../../src/ir/region.ts';
import { int, intValue } from '../../src/ir/values.ts';
import { nameOf } from '../parallel/carried.ts';
import { carriedBy, iterationsOf } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { CostModel } from './cost-model.ts';
import { Limits, mostTrips, stripsInFlight } from './limits.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';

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
    return found.reject(`below ${breakEven} iterations, scalar code is faster than a region`);
  }
  const [prefetches, counts] = [!whyNotPrefetch(found), !whyNotCounted(found)];
  const schemes: Scheme[] = ['basic'];
  if (prefetches) schemes.push('prefetch');
  if (counts) schemes.push('counted');
  if (prefetches && counts) schemes.push('prefetch+counted');
  const costs = schemes.map((scheme) => ({ scheme, cost: model.overhead(scheme) }));
  const { scheme } = costs.reduce((best, each) => (each.cost < best.cost ? each : best));

  region.scheme = scheme;
  region.targetCycles = model.targetCycles(scheme);
  if (scheme.includes('prefetch') && mostTrips(found) === Infinity) {
    region.prefetchFrom = model.prefetchFrom();
  }
  const table = costs.map((each) => `${each.scheme} ${(100 * each.cost).toFixed(1)}%`).join(', ');
  region.reason = `least expected overhead (${table})`;
  if (breakEven > 1 && intValue(iterationsOf(loop).end) === undefined) {
    region.reason += `; scalar below ${breakEven} iterations`;
    found.require(found.calculator().op('ule', int(breakEven), iterationsOf(loop).end));
  }
}

function whyNotPrefetch({ context, nest }: RegionLoop): string | undefined {
  if (context.options.machine.tlb.refill !== 'software') return 'a TLB miss causes no restart';
  return nest.patterns.some(({ spread, reach }) => spread ?? reach)
    ? undefined
    : 'its addresses depend on its data';
}

function whyNotCounted(found: RegionLoop): string | undefined {
  const { loop, region } = found;
  const [carried] = carriedBy(loop);
  if (carried) return `${nameOf(carried)} passes from one iteration to the next`;
  if (region.protection === 'checkpoint') return 'its iterations overwrite what earlier ones read';
  if (region.protection === 'split' || region.protection === 'hold') {
    return 'barriers already end its regions every few strips';
  }
  if (mostTrips(found) <= intValue(iterationsOf(loop).step)!) return 'the loop is a single strip';
  const window = stripsInFlight(found, true)!;
  const limits = new Limits(found, found.scratch());
  const room = limits.iterations(window);
  // Run-time strides could send the loop to its scalar version where a basic region would do.
  const fitting =
    room && (intValue(room) ?? (loop.children.length === 0 ? limits.assured() : window));
  return fitting !== undefined && fitting < window
    ? `${limits.shortage(window)}, and that many can be in flight`
    : undefined;
}
