/**
 * The one shape of a parallel loop, which the vectoriser makes and the restart passes reshape:
 *
 *     header: index = phi(start, index + step); length = strip(index, end, step); ...
 *     latch:  ...; repeat while index + step < end
 *
 * The only other phis in the header are scalar variables carried from strip to strip.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import type { Block, IrFunction, Phi, Strip, Value } from '../../src/ir/ir.ts';
import { incoming, phisOf } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import { loopOrigin, type Loop } from '../analysis/loops.ts';
import { exitOf } from './versions.ts';

export interface Range {
  readonly start: Value;
  readonly end: Value;
  readonly step: Value;
}

/** Starts parallel loop number `loop`, and leaves the builder in its header. */
export function openStripLoop(builder: Builder, loop: number, range: Range, name: string): Strip {
  const entry = builder.block;
  const header = newBlock(builder.fn, name);
  builder.jump(header);
  const index = builder.moveToEnd(header).phi('i32', [[entry, range.start]]);
  return builder.emit({ op: 'strip', type: 'i32', loop, args: [index, range.end, range.step] });
}

/** Ends the builder's block with the loop's test. */
export function closeStripLoop(builder: Builder, strip: Strip, exit: Block): void {
  const [index, end, step] = strip.args as [Phi, Value, Value];
  const next = builder.op('add', index, step);
  index.from[1] = builder.block;
  index.args[1] = next;
  builder.branch(builder.op('ult', next, end), strip.block, exit);
}

export function iterationsOf(loop: Loop): Range {
  const [index, end, step] = stripOf(loop)!.args;
  return { start: incoming(index as Phi, loop.entries[0]), end, step };
}

export function setRange(fn: IrFunction, loop: Loop, change: Partial<Range>): void {
  const { start, end, step } = { ...iterationsOf(loop), ...change };
  const strip = stripOf(loop)!;
  const index = strip.args[0] as Phi;
  index.from = [loop.entries[0]];
  index.args = [start];
  strip.args = [index, end, step];
  const exit = exitOf(loop);
  const builder = new Builder(fn, loop.latches[0], loopOrigin(loop));
  builder.block.instructions.pop();
  closeStripLoop(builder, strip, exit);
}

export function carriedBy(loop: Loop): Phi[] {
  const [index] = stripOf(loop)!.args;
  return phisOf(loop.header).filter((phi) => phi !== index);
}
