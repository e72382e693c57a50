/**
 * The counted-loop optimisation. The machine counts the strips whose work has all landed, and the
 * region starts with fixup code that resumes at the first one that has not. Entering the region is
 * just a restart with a count of 0, so the fixup rebuilds every pointer and all temporary state.
 *
 * Later strips may have landed in part. That is safe because the region overwrites nothing that it
 * reads, and carries no variable from strip to strip.
 */

import { Builder } from '../../src/ir/builder.ts';
import { splitBlockBefore } from '../../src/ir/edit.ts';
import type { IrFunction } from '../../src/ir/ir.ts';
import { int, intValue, terminatorOf } from '../../src/ir/values.ts';
import { nameOf } from '../parallel/carried.ts';
import { branchOnCounter } from '../parallel/scalarize.ts';
import { carriedBy, iterationsOf, setRange } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { Limits, mostTrips, stripsInFlight } from './limits.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';

export function countLoops(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, ({ scheme }) => scheme.includes('counted'), count);
}

function count(found: RegionLoop): void {
  const { fn, loop, begin, end: last, context } = found;
  const hasLiveOuts = found.hasLiveOuts();
  const { start, end, step } = iterationsOf(loop);
  // A VLIW machine's counter holds the iterations that are left, and its loop branch does the counting.
  const countsDown = context.options.machine.vliw !== undefined;
  const builder = Builder.before(fn, begin);
  if (countsDown) {
    builder.emit({ op: 'counter.set', type: 'void', args: [builder.op('sub', end, start)] });
  } else {
    builder.emit({ op: 'counter.reset', type: 'void', args: [] });
    builder.moveBefore(terminatorOf(loop.latches[0]));
    builder.emit({ op: 'counter.commit', type: 'void', args: [] });
  }

  const fixup = begin.block;
  builder.moveBefore(terminatorOf(fixup));
  const counter = builder.emit({ op: 'counter.read', type: 'i32', args: [] });
  let resume = countsDown
    ? builder.op('sub', end, counter)
    : builder.op('add', start, builder.op('mul', counter, step));
  // A fault can come after the last strip has been counted.
  if (hasLiveOuts) {
    // The last iteration runs again, since later code needs what it leaves in registers.
    resume = builder.op('umin', resume, builder.op('add', end, int(-1)));
  } else {
    loop.entries[0] = splitBlockBefore(fn, terminatorOf(fixup), 'resume');
    const done = splitBlockBefore(fn, last, 'done');
    fixup.instructions.pop();
    builder.moveToEnd(fixup);
    builder.branch(countsDown ? counter : builder.op('ult', resume, end), loop.entries[0], done);
  }
  setRange(fn, loop, { start: resume });
  if (countsDown) branchOnCounter(fn, loop);
}

/** Why the region cannot be counted, if it cannot. */
export function whyNotCounted(found: RegionLoop): string | undefined {
  const { loop, region } = found;
  const [carried] = carriedBy(loop);
  if (carried) return `${nameOf(carried)} passes from one iteration to the next`;
  if (region.protection === 'checkpoint') return 'its iterations overwrite what earlier ones read';
  if (region.protection === 'split' || region.stripsAhead) {
    return 'barriers already end its regions every few strips';
  }
  if (found.context.options.machine.vliw && found.hasLiveOuts())
    return 'later code needs what its last iteration leaves in registers';
  if (mostTrips(found) <= intValue(iterationsOf(loop).step)!) return 'the loop is a single strip';
  const window = stripsInFlight(found, true)!;
  const limits = new Limits(found, found.scratch());
  const room = limits.iterations(window);
  // Run-time strides could send the loop to its scalar version where a basic region would do.
  const fitting =
    room && (intValue(room) ?? (loop.children.length === 0 ? limits.assured() : window));
  return fitting !== undefined && fitting < window
    ? `${limits.shortage(window)}, and that many can be in flight`
    : undefined;
}
