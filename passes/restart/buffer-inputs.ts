/**
 * Copies overwritten inputs to a buffer, and lets the loop read them from there. The copy is parallel
 * code too, so it is a region of its own. Both run chunk by chunk, so the buffer has a fixed size.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import type { Access, IrFunction, Value, VectorLoad } from '../../src/ir/ir.ts';
import { ALL_LANES, int } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import { closeStripLoop, iterationsOf, openStripLoop } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { bufferAddress, bufferElements } from './buffer.ts';
import { markedLoads, sliceOf } from './overwrites.ts';
import {
  beginRegion,
  copyRegion,
  endRegion,
  forEachRegion,
  type RegionLoop,
} from './region-loop.ts';
import { stripMine } from './strip-mine.ts';

export function bufferInputs(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, ({ protection }) => protection === 'buffer', buffer);
}

function buffer(found: RegionLoop): void {
  const { fn, loop, begin, region } = found;
  const loads = markedLoads(found.nest);
  const elements = bufferElements(loads, found.context.options.machine);
  stripMine(found, int(elements));
  const range = iterationsOf(loop);
  const strip = stripOf(loop)!;

  const builder = new Builder(fn, begin.block, begin.origin);
  const next = found.splitBeforeBegin('work');
  builder.block.instructions.pop();
  beginRegion(builder, copyRegion(region));
  const copyStrip = openStripLoop(builder, fn.nextId++, range, 'copy');
  const images = new Map<Value, Value>([
    [strip, copyStrip],
    [strip.args[0], copyStrip.args[0]],
  ]);
  for (const instruction of sliceOf(found.nest, loads)) {
    images.set(
      instruction,
      cloneInstruction(builder, instruction, (arg) => images.get(arg) ?? arg),
    );
  }

  let offset = 0;
  for (const { instruction, size, name } of loads) {
    const load = instruction as VectorLoad;
    const access: Access = {
      ...load.access,
      name: `the copy of ${name}`,
      disjoint: [],
      overwritten: false,
    };
    const place = (at: Builder, [index]: readonly Value[]): Value[] => {
      const bytes = at.op('mul', at.op('sub', index, range.start), int(size));
      return [at.op('add', bufferAddress(at, offset), bytes), int(size)];
    };
    const args = [copyStrip, ALL_LANES, ...place(builder, copyStrip.args), images.get(load)!];
    builder.emit({ op: 'vstore', type: 'void', access, args });
    load.args = [strip, ALL_LANES, ...place(Builder.before(fn, load), strip.args)];
    load.access = access;
    offset += size * elements;
  }
  const exit = newBlock(fn, 'exit');
  closeStripLoop(builder, copyStrip, exit);
  endRegion(builder.moveToEnd(exit));
  builder.jump(next);
}
