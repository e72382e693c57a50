/** Unrolls short inner loops completely, so that the loop around them becomes innermost. */

import { newBlock, type Builder } from '../../src/ir/builder.ts';
import { cloneBlocks, type Cloned } from '../../src/ir/clone.ts';
import { replaceWithJump } from '../../src/ir/edit.ts';
import { isEffectfulCall } from '../../src/ir/effects.ts';
import type { IrFunction, Phi, Value } from '../../src/ir/ir.ts';
import { incoming, int, phisOf } from '../../src/ir/values.ts';
import { dominators } from '../analysis/dominators.ts';
import { Inductions } from '../analysis/induction.ts';
import { loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { bodyOf } from '../analysis/nest.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { Versions } from './versions.ts';

/** Longer loops are worth vectorising themselves. */
const MOST_TRIPS = 9;
const MOST_INSTRUCTIONS = 400;

export function unrollShortLoops(fn: IrFunction, context: PassContext): void {
  const loops = canonicalizeLoops(fn).filter((loop) => loop.parent && loop.children.length === 0);
  if (loops.length === 0) return;
  const tree = dominators(fn);
  const versions = new Versions(fn);
  for (const loop of loops) {
    const trips = constantTrips(new Inductions(loop, tree).tripCount()) ?? Infinity;
    if (trips > MOST_TRIPS || trips * bodyOf(loop).length > MOST_INSTRUCTIONS) continue;
    if (bodyOf(loop).some(isEffectfulCall)) continue;
    const message = `its ${trips} iterations are unrolled into the loop around it`;
    context.remark({ kind: 'scalar', origin: loopOrigin(loop), within: fn.name, message });

    const test = preheaderOf(loop);
    const builder = versions.fork(loop, int(1), 'unrolled');
    replaceWithJump(test, builder.block);
    let imageOf = (value: Value): Value => value;
    let copy: Cloned | undefined;
    for (let trip = 0; trip < trips; trip++) {
      const from = trip === 0 ? loop.entries[0] : loop.latches[0];
      const { values } = (copy = appendIteration(loop, builder, (phi) =>
        imageOf(incoming(phi, from)),
      ));
      imageOf = (value) => values.get(value) ?? value;
    }
    versions.joinCopy(loop, builder, copy!);
  }
  canonicalizeLoops(fn);
}

/** Continues from `builder` through one copy of the body, and leaves the builder after it. */
export function appendIteration(
  loop: Loop,
  builder: Builder,
  valueOf: (phi: Phi) => Value,
  seed: ReadonlyMap<Value, Value> = new Map(),
): Cloned {
  const phis = phisOf(loop.header).map((phi) => [phi, valueOf(phi)] as const);
  const copy = cloneBlocks(builder.fn, loop.blocks, new Map([...seed, ...phis]));
  const header = copy.blocks.get(loop.header)!;
  header.instructions = header.instructions.slice(phis.length);
  builder.jump(header);
  builder.moveToEnd(newBlock(builder.fn, 'next'));
  replaceWithJump(copy.blocks.get(loop.latches[0])!, builder.block);
  return copy;
}
