/** Gives a loop a second version, chosen at run time, and merges what the two compute. */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { cloneBlocks, type Cloned } from '../../src/ir/clone.ts';
import { redirect, renameIncoming, splitEdge, usersOf } from '../../src/ir/edit.ts';
import type { Block, Instruction, IrFunction, Value } from '../../src/ir/ir.ts';
import { terminatorOf } from '../../src/ir/values.ts';
import { loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { bodyOf } from '../analysis/nest.ts';

/** Where a loop that leaves from its latch goes. */
export function exitOf(loop: Loop): Block {
  return terminatorOf(loop.latches[0]).targets.find((target) => target !== loop.header)!;
}

/**
 * Serves one sweep over a function's loops, in program order and outer before inner. Each loop must
 * be canonical and leave only from its latch.
 */
export class Versions {
  private readonly users: Map<Value, Instruction[]>;

  constructor(private readonly fn: IrFunction) {
    this.users = usersOf(fn);
  }

  usersOf(value: Value): Instruction[] {
    return (this.users.get(value) ?? []).filter((user) => user.args.includes(value));
  }

  /** The values of the loop that are used after it. */
  liveOuts(loop: Loop): Instruction[] {
    return bodyOf(loop).filter((value) =>
      this.usersOf(value).some((user) => !loop.blocks.has(user.block)),
    );
  }

  /** Returns a builder in an empty block that runs instead of the loop when `condition` holds. */
  fork(loop: Loop, condition: Value, name: string): Builder {
    const { fn } = this;
    const test = preheaderOf(loop);
    loop.entries[0] = splitEdge(fn, test, loop.header, 'fallback');
    const entry = newBlock(fn, name);
    test.instructions.pop();
    new Builder(fn, test, loopOrigin(loop)).branch(condition, entry, loop.entries[0]);
    return new Builder(fn, entry, loopOrigin(loop));
  }

  /** Ends the other version at `builder`, with `results` standing for the loop's live-outs. */
  join(loop: Loop, builder: Builder, results: ReadonlyMap<Instruction, Value>): void {
    const [latch] = loop.latches;
    const merge = splitEdge(this.fn, latch, exitOf(loop), 'done');
    builder.jump(merge);
    for (const [value, result] of results) {
      const outside = this.usersOf(value).filter((user) => !loop.blocks.has(user.block));
      const phi = Builder.beforeTerminator(this.fn, merge).phi(value.type, [
        [latch, value],
        [builder.block, result],
      ]);
      phi.name = value.name;
      for (const user of outside) user.args = user.args.map((arg) => (arg === value ? phi : arg));
      this.users.get(value)!.push(phi);
      this.users.set(phi, outside);
    }
  }

  /** Continues from `builder` through a copy of the loop, and leaves the builder after it. */
  appendCopy(loop: Loop, builder: Builder): Cloned {
    const copy = cloneBlocks(this.fn, loop.blocks);
    const header = copy.blocks.get(loop.header)!;
    renameIncoming(header, loop.entries[0], builder.block);
    builder.jump(header);
    builder.moveToEnd(newBlock(this.fn, 'exit'));
    redirect(copy.blocks.get(loop.latches[0])!, exitOf(loop), builder.block);
    return copy;
  }

  /** Joins a version whose results are those of one copy. */
  joinCopy(loop: Loop, builder: Builder, copy: Cloned): void {
    const results = this.liveOuts(loop).map((value) => [value, copy.values.get(value)!] as const);
    this.join(loop, builder, new Map(results));
  }
}
