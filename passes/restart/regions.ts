/**
 * Puts each outermost parallel loop in a region of its own. A parallel loop has no calls and no
 * volatile accesses, so all that can keep it from being idempotent is overwriting its inputs; the
 * passes that follow protect those.
 */

import { Builder } from '../../src/ir/builder.ts';
import type { IrFunction, Value } from '../../src/ir/ir.ts';
import type { Region } from '../../src/ir/region.ts';
import { isInstruction, isMemoryInstruction, isStore } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
import { stripOf } from '../analysis/induction.ts';
import { isInvariant, loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { bodyOf, loopsOf } from '../analysis/nest.ts';
import { exitOf } from '../parallel/versions.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { beginRegion, endRegion, firstAfterPhis } from './region-loop.ts';

/** How far to look back through unnamed arithmetic for the variables that it came from. */
const MAX_NAME_DEPTH = 6;

export function findRegions(fn: IrFunction, { options }: PassContext): void {
  const visit = (loop: Loop): void => {
    if (!stripOf(loop)) return loop.children.forEach(visit);
    const builder = Builder.beforeTerminator(fn, preheaderOf(loop));
    builder.origin = loopOrigin(loop);
    beginRegion(builder, regionFor(loop, options.machine));
    endRegion(builder.moveBefore(firstAfterPhis(exitOf(loop))));
  };
  canonicalizeLoops(fn)
    .filter((loop) => !loop.parent)
    .forEach(visit);
}

function regionFor(loop: Loop, { vliw }: Machine): Region {
  const body = bodyOf(loop);
  const registers = body.flatMap(({ args }) => args).filter((arg) => isInvariant(loop, arg));
  const arrays = body.filter(isMemoryInstruction).filter((access) => !isStore(access));
  const hasMasks = body.some(({ type }) => type === 'mask');
  return {
    id: 0,
    role: loopsOf(loop).filter(stripOf).length > 1 ? 'nest' : 'loop',
    scheme: 'basic',
    reason: '',
    inputs: [
      ...new Set([
        ...registers.flatMap((value) => sourceNames(value)),
        ...arrays.map(({ access }) => access.name),
      ]),
    ],
    copies: [],
    temporaries: vliw
      ? ['results in flight', ...(vliw.aluInputs ? ['ALU inputs'] : [])]
      : ['vector registers', 'vector length', ...(hasMasks ? ['masks'] : [])],
    preservesRegisters: false,
  };
}

/** The C variables that a value is, or is computed from. */
export function sourceNames(value: Value, depth = 0): string[] {
  if (value.op === 'constant') return [];
  if (!isInstruction(value) || value.name) return [value.name!];
  if (isMemoryInstruction(value)) return [value.access.name];
  if (depth > MAX_NAME_DEPTH || value.op === 'phi') return [];
  return value.args.flatMap((arg) => sourceNames(arg, depth + 1));
}
