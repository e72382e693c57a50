/** Ends the life of parallel loops as such: `guard`, `strip` and `within` become plain arithmetic. */

import { Builder } from '../../src/ir/builder.ts';
import { replaceInstructions } from '../../src/ir/edit.ts';
import type { IrFunction, Value } from '../../src/ir/ir.ts';
import { instructionsOf, int, intValue, terminatorOf } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { iterationsOf } from './strip-loop.ts';

export function lowerStrips(fn: IrFunction): void {
  const replacements = new Map<Value, Value>();
  for (const loop of canonicalizeLoops(fn)) {
    const strip = stripOf(loop);
    if (!strip) continue;
    const [index, end, step] = strip.args;
    const { start } = iterationsOf(loop);
    const trips = intValue(start) === 0 ? (intValue(end) ?? NaN) >>> 0 || NaN : NaN;
    const longest = intValue(step) ?? NaN;
    const builder = Builder.before(fn, strip);
    if (longest === 1) {
      replacements.set(strip, step);
    } else if (trips <= longest) {
      replacements.set(strip, end);
      terminatorOf(loop.latches[0]).args[0] = int(0);
    } else {
      const isEven = trips % longest === 0;
      replacements.set(
        strip,
        isEven ? step : builder.op('umin', builder.op('sub', end, index), step),
      );
    }
  }
  for (const each of instructionsOf(fn)) {
    if (each.op === 'guard' || each.op === 'within') replacements.set(each, each.args[0]);
  }
  replaceInstructions(fn, replacements);
}
