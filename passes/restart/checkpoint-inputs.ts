/**
 * Protects small arrays that a whole nest reads and overwrites, such as a decoder's two buffers. A
 * region of its own saves them, and the nest's region starts by restoring them, so that it writes
 * them before it reads them.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { renameIncoming } from '../../src/ir/edit.ts';
import type { Access, IrFunction, Value } from '../../src/ir/ir.ts';
import { ALL_LANES, int, terminatorOf } from '../../src/ir/values.ts';
import type { Nest, Pattern } from '../analysis/nest.ts';
import { closeStripLoop, openStripLoop } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { bufferAddress } from './buffer.ts';
import { Overwrites } from './overwrites.ts';
import {
  beginRegion,
  copyRegion,
  endRegion,
  forEachRegion,
  type RegionLoop,
} from './region-loop.ts';

/** Saving and restoring more than this would cost more than the barriers that it avoids. */
const MOST_BYTES = 4096;

export interface SmallArray {
  readonly object: Value;
  readonly name: string;
  readonly bytes: number;
  /** The size of its elements, to which it is aligned. */
  readonly unit: number;
}

/** The whole objects that `loads` read, if they are all known, and small together. */
export function smallArrays(nest: Nest, loads: readonly Pattern[]): SmallArray[] | undefined {
  const arrays = new Map<string, SmallArray>();
  for (const load of loads) {
    const object = nest.objectOf(load);
    const bytes = object && nest.facts.alias.sizeOf(object);
    if (!bytes || (object.op !== 'slot' && object.op !== 'symbol')) return undefined;
    const unit = bytes % load.size === 0 ? Math.min(load.size, 4) : 1;
    arrays.set(object.op === 'slot' ? `${object.id}` : object.name, {
      object,
      name: object.name,
      bytes,
      unit,
    });
  }
  return totalBytes([...arrays.values()]) <= MOST_BYTES ? [...arrays.values()] : undefined;
}

export function totalBytes(arrays: readonly SmallArray[]): number {
  return arrays.reduce((sum, { bytes }) => sum + Math.ceil(bytes / 4) * 4, 0);
}

export function checkpointInputs(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, ({ protection }) => protection === 'checkpoint', checkpoint);
}

function checkpoint(found: RegionLoop): void {
  const { fn, loop, nest, begin, region, context } = found;
  const arrays = smallArrays(nest, new Overwrites(nest).loads)!;
  const { length } = context.options.machine.vector!;
  const builder = new Builder(fn, begin.block, begin.origin);
  const entry = found.splitBeforeBegin('restore');
  const copyAll = (isSaving: boolean): void =>
    arrays.forEach((array, k) => {
      const saved = bufferAddress(builder, totalBytes(arrays.slice(0, k)));
      copy(builder, array, isSaving ? [array.object, saved] : [saved, array.object], length);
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
  { name, bytes, unit }: SmallArray,
  [from, to]: Value[],
  length: number,
): void {
  const { fn } = builder;
  const type = unit === 4 ? 'i32' : unit === 2 ? 'u16' : 'u8';
  const access: Access = { type, name, volatile: false, disjoint: [] };
  const range = { start: int(0), end: int(bytes / unit), step: int(length) };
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
