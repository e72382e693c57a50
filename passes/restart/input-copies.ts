/**
 * Finds the arrays that a region reads and then overwrites, and decides how each region keeps them
 * for a restart. Each kind of protection has a later pass that carries the decision out.
 */

import type { IrFunction } from '../../src/ir/ir.ts';
import type { Protection } from '../../src/ir/region.ts';
import { intValue } from '../../src/ir/values.ts';
import { emitAssumption } from '../analysis/dependence.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import { constantsOf } from '../parallel/hoist-vectors.ts';
import { needsVectorRegister, vectorPressure } from '../parallel/pressure.ts';
import { iterationsOf } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { bufferElements, reserveBuffer } from './buffer.ts';
import { CostModel, TYPICAL } from './cost-model.ts';
import { whyNotCounted } from './counted.ts';
import { Limits } from './limits.ts';
import { Overwrites } from './overwrites.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';
import { savedArrays, savingConditions } from './saved-arrays.ts';

export function protectInputs(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, () => true, protect);
}

function protect(found: RegionLoop): void {
  const { region, nest } = found;
  const overwrites = new Overwrites(nest);
  const { names, loads, antidependences } = overwrites;
  // The vectoriser has mostly checked these, but a stride may have become invariant since.
  const c = found.calculator();
  found.require(c.all(overwrites.assumptions.map((each) => emitAssumption(c, each))));
  if (loads.length === 0) return;
  if (region.role === 'nest') return protectNest(found, overwrites);
  const inner = antidependences.find(({ to }) => to.loops.length > 1);
  if (inner) {
    return found.reject(`an inner loop may overwrite '${inner.from.name}'`, inner.from.name);
  }

  const { protection, how } = choose(found, overwrites);
  if (!protection) return found.reject(`it overwrites '${names[0]}', and ${how}`, names[0]);
  region.protection = protection;
  if (protection === 'buffer') reserveBuffer(found.context.module);
  // A bundled store needs no copy of what it overwrites.
  const rest = new Overwrites(nest);
  rest.mark();
  const copied = rest.loads;
  for (const name of names) {
    const size = copied
      .filter((load) => load.name === name)
      .reduce((sum, load) => sum + load.size, 0);
    if (protection === 'buffer' && size > 0)
      region.copies.push({
        name,
        kind: 'buffer',
        bytes: size * bufferElements(copied, found.context.options.machine),
      });
    else if (protection === 'split' || protection === 'hold')
      region.copies.push({ name, kind: 'vector registers' });
    found.remark('note', `'${name}' is read and overwritten, so it is ${how}`, name);
  }
}

/** With no protection, `how` says why there is none. */
interface Choice {
  readonly protection?: Protection;
  readonly how: string;
}

function choose(found: RegionLoop, overwrites: Overwrites): Choice {
  const { inputs, markers, machine } = found.context.options;
  const { loads } = overwrites;
  const obstacle = overwrites.obstacle();
  const buffer = {
    protection: 'buffer',
    how: `copied to a buffer, ${bufferElements(loads, machine)} elements at a time`,
  } as const;
  if (machine.vliw) {
    const prefersBuffer =
      inputs === 'copy' || (inputs === 'auto' && (markers === 'basic' || markers === 'prefetch'));
    if (prefersBuffer && !obstacle) return buffer;
    const why = bundleOneStore(found, overwrites);
    if (why && obstacle) return { how: `${why}, and no copy is possible, since ${obstacle}` };
    if (why) return { ...buffer, how: `${buffer.how}; ${why}` };
    const rest = new Overwrites(found.nest);
    const where = 'in the bundle that counts its iteration';
    if (rest.loads.length === 0) return { protection: 'bundle', how: `stored ${where}` };
    if (rest.obstacle()) return { how: `only one store can be bundled, and ${rest.obstacle()}` };
    return {
      protection: 'buffer',
      how: `either copied to a buffer or, for one store, stored ${where}`,
    };
  }
  // Only a buffer leaves the loop whole, which the loop counter needs.
  if (!obstacle && (inputs === 'copy' || (inputs === 'auto' && markers === 'counted')))
    return buffer;
  const held = obstacle || inputs !== 'auto' ? 0 : stripsToHold(found, loads.length);
  if (held > 0) {
    found.region.stripsAhead = held;
    return {
      protection: 'hold',
      how: `loaded into vector registers ${held} strips ahead, with one barrier for each such group`,
    };
  }
  const why = obstacle && inputs !== 'split' ? `; no copy is possible, since ${obstacle}` : '';
  return { protection: 'split', how: `stored only after a barrier in each strip${why}` };
}

/**
 * An iteration whose store has issued has been counted too, so it never runs again. Only one store
 * fits that bundle. Returns why none can go there, if so.
 */
function bundleOneStore(found: RegionLoop, { antidependences }: Overwrites): string | undefined {
  const store = antidependences
    .map(({ to }) => to.instruction)
    .findLast(({ access }) => !access.order?.precedes.some(({ distance }) => distance === 0));
  const obstacle = store ? whyNotCounted(found) : 'a later access may depend on the store';
  if (!store || obstacle) return `its stores cannot go with the loop's count, since ${obstacle}`;
  store.access = { ...store.access, commits: true };
  return undefined;
}

function protectNest(found: RegionLoop, overwrites: Overwrites): void {
  const { loads } = overwrites;
  const arrays = savedArrays(found.nest, loads);
  if (!arrays) return found.reject(`it may overwrite '${loads[0].name}', which it reads`);
  const c = found.calculator();
  found.require(c.all(savingConditions(c, arrays)));
  found.region.protection = 'checkpoint';
  overwrites.mark();
  reserveBuffer(found.context.module);
  for (const { name, bytes, room, isRow } of arrays) {
    found.region.copies.push({ name, kind: 'buffer', bytes: bytes.constant ?? room });
    const part = !isRow
      ? 'it'
      : bytes.constant
        ? 'its row'
        : `its row, if that has at most ${room} bytes,`;
    found.remark(
      'note',
      `'${name}' is read and overwritten, so ${part} is saved before each region and restored in it`,
      name,
    );
  }
}

/** As many as registers and limits allow, or 0 if holding would gain nothing. */
function stripsToHold(found: RegionLoop, loads: number): number {
  const { loop, nest, context } = found;
  const { registers } = context.options.machine.vector!;
  const body = loop.header.instructions;
  const step = intValue(iterationsOf(loop).step)!;
  // A group is loaded whole however short the loop is, and an inner loop pays for that in every row.
  const trips = constantTrips(nest.trips()) ?? (loop.parent ? TYPICAL.innerTrips : Infinity);
  const strips = Math.ceil(trips / step);
  // One group is the region's input while the next is being loaded.
  const working = vectorPressure(body) + constantsOf(loop).filter(needsVectorRegister).length;
  const byRegisters = Math.floor((registers - working) / (2 * loads));
  const { markers, faultInterval } = context.options;
  if (markers === 'auto' && faultInterval !== undefined) {
    found.region.targetCycles = 2 * new CostModel(found).checkpointCycles();
  }
  const byLimits = Math.floor(new Limits(found, found.scratch()).assured() / (2 * step));
  return strips === 1 ? 0 : Math.max(0, Math.min(byRegisters, byLimits, strips));
}
