/**
 * Guarantees progress: no region needs more pages or cycles at once than the limits allow. A region
 * that restarts from its beginning is strip-mined. One that only ever has a few strips unfinished
 * gets shorter strips instead. If not even one iteration fits, the loop's other version runs.
 */

import type { IrFunction, Value } from '../../src/ir/ir.ts';
import { int, intValue } from '../../src/ir/values.ts';
import { iterationsOf, setRange } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { bufferElements } from './buffer.ts';
import { Limits, mostTrips, stripsInFlight } from './limits.ts';
import { markedLoads } from './overwrites.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';
import { stripMine, wholeStrips } from './strip-mine.ts';

export function boundRegions(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, () => true, bound);
}

function bound(found: RegionLoop): void {
  const { fn, loop, region } = found;
  const c = found.calculator();
  const limits = new Limits(found, c);
  const window = stripsInFlight(found, region.scheme.includes('counted'));
  let trips = mostTrips(found);
  let limit = limits.iterations(window);
  if (region.protection === 'buffer') {
    const elements = bufferElements(markedLoads(found.nest), found.context.options.machine);
    trips = Math.min(trips, elements);
    if (limit && !window) limit = c.op('umin', limit, int(elements));
  }
  if (!limit) {
    region.bound = limits.describe(trips, 'iterations a region');
    return;
  }

  // A region over a single row of a nest gains nothing.
  const fewest = Math.min(trips, window ?? (region.role === 'nest' ? 2 : 1));
  const fits = c.op('ule', int(fewest), limit);
  if (intValue(fits) === 0) return found.reject(limits.shortage(fewest));
  const known = (value: Value): number | undefined =>
    intValue(value) === undefined ? undefined : Math.min(intValue(value)!, trips);
  const { step } = iterationsOf(loop);
  if (window) {
    const share = c.op('umax', c.op('udiv', limit, int(window)), int(1));
    const length = intValue(step) === 1 ? step : c.op('umin', step, share);
    const isShort = (intValue(limit) ?? -1) >= trips;
    const inFlight = isShort ? trips : known(c.op('mul', length, int(window)));
    region.bound = limits.describe(inFlight, `iterations in flight, in at most ${window} strips`);
    found.require(fits);
    if (!isShort) setRange(fn, loop, { step: length });
  } else {
    const chunk = (intValue(limit) ?? -1) >= mostTrips(found) ? limit : wholeStrips(c, limit, step);
    region.bound = limits.describe(known(chunk), 'iterations a region');
    found.require(fits);
    stripMine(found, chunk);
  }
}
