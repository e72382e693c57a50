/**
 * Protects the small arrays and the rows that a whole nest reads and overwrites. A region of its own
 * saves them, and the nest's region starts by restoring them, so that it writes them before it
 * reads them.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { renameIncoming } from '../../src/ir/edit.ts';
import type { Access, IrFunction, Value } from '../../src/ir/ir.ts';
import { ALL_LANES, int, terminatorOf } from '../../src/ir/values.ts';
import { closeStripLoop, openStripLoop, type Range } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { bufferAddress } from './buffer.ts';
import { markedLoads } from './overwrites.ts';
import {
  beginRegion,
  copyRegion,
  endRegion,
  forEachRegion,
  type RegionLoop,
} from './region-loop.ts';
import { savedArrays, type SavedArray } from './saved-arrays.ts';

export function checkpointInputs(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, ({ protection }) => protection === 'checkpoint', checkpoint);
}

function checkpoint(found: RegionLoop): void {
  const { fn, loop, nest, begin, region, context } = found;
  const arrays = savedArrays(nest, markedLoads(nest))!;
  const c = found.calculator();
  const extents = arrays.map(({ address, bytes, unit }) => ({
    address: address.emit(c),
    count: c.op('lshr', bytes.emit(c), int(Math.log2(unit))),
  }));
  const { length } = context.options.machine.vector!;
  const builder = new Builder(fn, begin.block, begin.origin);
  const entry = found.splitBeforeBegin('restore');
  const copyAll = (isSaving: boolean): void =>
    arrays.forEach((array, k) => {
      const { address, count } = extents[k];
      const saved = bufferAddress(builder, array.offset);
      copy(builder, array, isSaving ? [address, saved] : [saved, address], {
        start: int(0),
        end: count,
        step: int(length),
      });
    });

  builder.block.instructions.pop();
  beginRegion(builder, copyRegion(region));
  copyAll(true);
  endRegion(builder);
  builder.jump(entry);

  const [header] = terminatorOf(entry).targets;
  entry.instructions.pop();
  builder.moveToEnd(entry);
  copyAll(false);
  builder.jump(header);
  renameIncoming(header, entry, (loop.entries[0] = builder.block));
}

function copy(
  builder: Builder,
  { name, unit }: SavedArray,
  [from, to]: Value[],
  range: Range,
): void {
  const { fn } = builder;
  const type = unit === 4 ? 'i32' : unit === 2 ? 'u16' : 'u8';
  const access: Access = { type, name, volatile: false, disjoint: [] };

  const strip = openStripLoop(builder, fn.nextId++, range, 'copy');
  const offset = builder.op('mul', strip.args[0], int(unit));
  const place = (base: Value): Value[] => [
    strip,
    ALL_LANES,
    builder.op('add', base, offset),
    int(unit),
  ];
  const value = builder.emit({ op: 'vload', type: 'vi32', access, args: place(from) });
  builder.emit({ op: 'vstore', type: 'void', access, args: [...place(to), value] });
  const exit = newBlock(fn, 'copied');
  closeStripLoop(builder, strip, exit);
  builder.moveToEnd(exit);
}
