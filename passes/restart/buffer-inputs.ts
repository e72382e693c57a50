/**
 * Copies overwritten inputs to a buffer, and lets the loop read them from there. The copy is vector
 * code too, so it is a region of its own. Both run chunk by chunk, so the buffer has a fixed size,
 * and since regions make no calls, one buffer serves the whole program.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { splitBlockBefore } from '../../src/ir/edit.ts';
import type { Access, IrFunction, Module, Value, VectorLoad } from '../../src/ir/ir.ts';
import { ALL_LANES, int, symbol } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import type { Pattern } from '../analysis/nest.ts';
import { closeStripLoop, openStripLoop, rangeOf } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { Overwrites } from './overwrites.ts';
import { beginRegion, endRegion, forEachRegion, type RegionLoop } from './region-loop.ts';
import { stripMine } from './strip-mine.ts';

const BUFFER = '__restart_buffer';
/** A quarter of the default cache, so that a chunk and its copy stay there between the regions. */
const BUFFER_BYTES = 8192;

/** The most iterations whose copies fit. A multiple of 8, so that every part starts aligned. */
export function bufferElements(loads: readonly Pattern[]): number {
  const elements = BUFFER_BYTES / loads.reduce((bytes, { size }) => bytes + size, 0);
  return Math.max(8, 2 ** Math.floor(Math.log2(elements)));
}

export function bufferInputs(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, ({ protection }) => protection === 'buffer', buffer);
}

function buffer(found: RegionLoop): void {
  const { fn, loop, begin, region } = found;
  const overwrites = new Overwrites(found.nest);
  const elements = bufferElements(overwrites.loads);
  stripMine(found, int(elements));
  const range = rangeOf(loop);
  const strip = stripOf(loop)!;

  const builder = new Builder(fn, begin.block, begin.origin);
  loop.entries[0] = splitBlockBefore(fn, begin, 'vector');
  builder.block.instructions.pop();
  beginRegion(builder, {
    ...structuredClone(region),
    role: 'copy',
    protection: undefined,
    copies: [],
  });
  const copyStrip = openStripLoop(builder, fn.nextId++, range, 'copy');
  const images = new Map<Value, Value>([
    [strip, copyStrip],
    [strip.args[0], copyStrip.args[0]],
  ]);
  for (const instruction of overwrites.slice()) {
    images.set(
      instruction,
      cloneInstruction(builder, instruction, (arg) => images.get(arg) ?? arg),
    );
  }

  let offset = 0;
  for (const { instruction, size, name } of overwrites.loads) {
    const load = instruction as VectorLoad;
    const access: Access = { ...load.access, name: `the copy of ${name}`, disjoint: [] };
    const place = (at: Builder, [index]: readonly Value[]): Value[] => {
      const part = at.op('add', symbol(BUFFER), int(offset));
      return [
        at.op('add', part, at.op('mul', at.op('sub', index, range.start), int(size))),
        int(size),
      ];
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
  builder.jump(loop.entries[0]);
  reserve(found.context.module, offset);
}

function reserve(module: Module, size: number): void {
  const others = module.globals.filter(({ name }) => name !== BUFFER);
  const sizes = module.globals.filter(({ name }) => name === BUFFER).map((each) => each.size);
  const bytes = new Uint8Array(0);
  module.globals = [
    ...others,
    {
      name: BUFFER,
      size: Math.max(size, ...sizes),
      align: 8,
      bytes,
      relocations: [],
      constant: false,
      exported: false,
    },
  ];
}
