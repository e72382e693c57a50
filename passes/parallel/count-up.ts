import { newBlock, type Builder } from '../../src/ir/builder.ts';
import { addIncoming } from '../../src/ir/edit.ts';
import type { Value } from '../../src/ir/ir.ts';
import type { Range } from './strip-loop.ts';

/** Emits a scalar loop that runs `body` at least once, and leaves the builder after it. */
export function countUp(
  builder: Builder,
  range: Range,
  name: string,
  body: (value: Value) => void,
): void {
  const { block: entry, origin } = builder;
  const header = newBlock(builder.fn, name);
  builder.jump(header);
  const value = builder.moveToEnd(header).phi('i32', [[entry, range.start]]);
  body(value);
  builder.origin = origin;
  const next = builder.op('add', value, range.step);
  addIncoming(value, builder.block, next);
  const after = newBlock(builder.fn, 'done');
  builder.branch(builder.op('ult', next, range.end), header, after);
  builder.moveToEnd(after);
}
