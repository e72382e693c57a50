/**
 * Finds the arrays that a region reads and then overwrites, and decides how each region keeps them
 * for a restart. `buffer-inputs`, `checkpoint-inputs`, `split-regions` and `hold-inputs` carry
 * the decision out.
 */

import type { IrFunction } from '../../src/ir/ir.ts';
import { intValue } from '../../src/ir/values.ts';
import type { Pattern } from '../analysis/nest.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import { vectorPressure } from '../parallel/pressure.ts';
import { iterationsOf } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { bufferElements } from './buffer.ts';
import { smallArrays } from './checkpoint-inputs.ts';
import { Limits } from './limits.ts';
import { Overwrites } from './overwrites.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';

export function protectInputs(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, () => true, protect);
}

function protect(found: RegionLoop): void {
  const { region, nest } = found;
  const { inputs, markers } = found.context.options;
  const overwrites = new Overwrites(nest);
  const { names, loads, antidependences } = overwrites;
  if (loads.length === 0) return;
  if (region.role === 'nest') return protectNest(found, loads);
  const inner = antidependences.find(({ to }) => to.loops.length > 1);
  if (inner) {
    return found.reject(`an inner loop may overwrite '${inner.from.name}'`, inner.from.name);
  }

  const obstacle = overwrites.obstacle();
  // Only a buffer leaves the loop whole, which the loop counter needs.
  const wantsBuffer = inputs === 'copy' || (inputs === 'auto' && markers === 'counted');
  const held =
    inputs === 'auto' && !wantsBuffer && !obstacle ? stripsToHold(found, loads.length) : 0;
  let how: string;
  if (wantsBuffer && !obstacle) {
    region.protection = 'buffer';
    how = `copied to a buffer, ${bufferElements(loads)} elements at a time`;
  } else if (held > 0) {
    region.protection = 'hold';
    region.heldStrips = held;
    how = `loaded into vector registers ${held} strips ahead, one barrier for each such group`;
  } else {
    region.protection = 'split';
    how = 'stored only after a barrier in each strip';
    if (obstacle && inputs !== 'split') how += `; no copy is possible, since ${obstacle}`;
  }
  for (const name of names) {
    const size = loads
      .filter((load) => load.name === name)
      .reduce((sum, load) => sum + load.size, 0);
    region.copies.push(
      region.protection === 'buffer'
        ? { name, kind: 'buffer', bytes: size * bufferElements(loads) }
        : { name, kind: 'vector registers' },
    );
    found.remark('note', `'${name}' is read and overwritten, so it is ${how}`, name);
  }
}

function protectNest(found: RegionLoop, loads: readonly Pattern[]): void {
  const arrays = smallArrays(found.nest, loads);
  if (!arrays) return found.reject(`it may overwrite '${loads[0].name}', which it reads`);
  found.region.protection = 'checkpoint';
  for (const { name, bytes } of arrays) {
    found.region.copies.push({ name, kind: 'buffer', bytes });
    found.remark(
      'note',
      `'${name}' is read and overwritten, so it is saved before each region and restored in it`,
      name,
    );
  }
}

/** As many as registers and limits allow, or 0 if holding would gain nothing. */
function stripsToHold(found: RegionLoop, loads: number): number {
  const { loop, nest, context } = found;
  const step = intValue(iterationsOf(loop).step)!;
  const strips = Math.ceil((constantTrips(nest.trips()) ?? Infinity) / step);
  // One group is the region's input while the next is being loaded.
  const free = context.options.machine.vector!.registers - vectorPressure(loop.header.instructions);
  const room = Math.floor(new Limits(found, found.scratch()).assured() / (2 * step));
  return strips === 1 ? 0 : Math.max(0, Math.min(Math.floor(free / (2 * loads)), room, strips));
}
