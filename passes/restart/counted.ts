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
import { int, terminatorOf } from '../../src/ir/values.ts';
import { iterationsOf, setRange } from '../parallel/strip-loop.ts';
import { Versions } from '../parallel/versions.ts';
import type { PassContext } from '../pass.ts';
import { forEachRegion, type RegionLoop } from './region-loop.ts';

export function countLoops(fn: IrFunction, context: PassContext): void {
  let versions: Versions | undefined;
  forEachRegion(
    fn,
    context,
    ({ scheme }) => scheme.includes('counted'),
    (found) => count(found, (versions ??= new Versions(fn))),
  );
}

function count({ fn, loop, begin, end: last }: RegionLoop, versions: Versions): void {
  const { start, end, step } = iterationsOf(loop);
  const builder = Builder.before(fn, begin);
  builder.emit({ op: 'counter.reset', type: 'void', args: [] });
  builder.moveBefore(terminatorOf(loop.latches[0]));
  builder.emit({ op: 'counter.commit', type: 'void', args: [] });

  const fixup = begin.block;
  builder.moveBefore(terminatorOf(fixup));
  const finished = builder.emit({ op: 'counter.read', type: 'i32', args: [] });
  let resume = builder.op('add', start, builder.op('mul', finished, step));
  // A fault can come after the last strip has been counted.
  if (versions.liveOuts(loop).length > 0) {
    // The last iteration runs again, since later code needs what it leaves in registers.
    resume = builder.op('umin', resume, builder.op('add', end, int(-1)));
  } else {
    loop.entries[0] = splitBlockBefore(fn, terminatorOf(fixup), 'resume');
    const done = splitBlockBefore(fn, last, 'done');
    fixup.instructions.pop();
    builder.moveToEnd(fixup).branch(builder.op('ult', resume, end), loop.entries[0], done);
  }
  setRange(fn, loop, { start: resume });
}
