/**
 * Lengthens the regions in scalar loops. A loop becomes two groups of iterations, a region each, and
 * the stores that overwrite inputs wait for the end of their group, where one boundary serves them all.
 *
 * Two groups let each carried variable move from one register to another and back, so that no region
 * overwrites its input and nothing is copied. Every iteration keeps its exit test and its pointer
 * steps: the loop runs the instructions that it did before, and gains nothing over the baseline.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { cloneBlocks, cloneInstruction } from '../../src/ir/clone.ts';
import {
  addIncoming,
  redirect,
  removeInstruction,
  removeUnreachableBlocks,
} from '../../src/ir/edit.ts';
import type { Block, IrFunction, Store, Value } from '../../src/ir/ir.ts';
import { incoming, int, phisOf, terminatorOf } from '../../src/ir/values.ts';
import { exitEdges, loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { functionFacts, Nest } from '../analysis/nest.ts';
import type { PassContext } from '../pass.ts';
import { closeLoop } from '../scalar/canonical-loops.ts';
import { plainLoops } from './plain-loops.ts';
import { planGroup, steppingOf, type Group } from './plan-group.ts';

interface Iteration {
  readonly number: number;
  readonly blocks: ReadonlyMap<Block, Block>;
  imageOf(value: Value): Value;
}

/** A store of the loop, and the iteration that should have made it. */
type Waiting = readonly [Store, Iteration];

function askForBoundary(fn: IrFunction, block: Block): Builder {
  const builder = Builder.beforeTerminator(fn, block);
  builder.emit({ op: 'region.cut', type: 'void', args: [] });
  return builder;
}

class Unroller {
  private readonly latch: Block;
  private waiting: Waiting[] = [];

  constructor(
    private readonly fn: IrFunction,
    private readonly loop: Loop,
    private readonly group: Group,
    private readonly dominates: (a: Block, b: Block) => boolean,
  ) {
    [this.latch] = loop.latches;
  }

  /** The original is left unreachable. */
  run(): void {
    const { fn, loop, latch, group } = this;
    const preheader = preheaderOf(loop);
    const header = newBlock(fn, loop.header.name);
    const builder = new Builder(fn, header, loop.header.instructions[0].origin);
    const phis = phisOf(loop.header);
    const carried = phis.map((phi) =>
      Object.assign(builder.phi(phi.type, [[preheader, incoming(phi, preheader)]]), {
        name: phi.name,
      }),
    );
    builder.jump(loop.header);
    redirect(preheader, loop.header, header);
    askForBoundary(fn, preheader);

    let [last, values]: [Block, Value[]] = [header, carried];
    for (let number = 0; number < 2 * group.iterations; number++) {
      const iteration = this.copy(number, values);
      redirect(last, loop.header, iteration.blocks.get(loop.header)!);
      last = iteration.blocks.get(latch)!;
      values = phis.map((phi) => iteration.imageOf(incoming(phi, latch)));
    }
    redirect(last, loop.header, header);
    carried.forEach((phi, k) => addIncoming(phi, last, values[k]));
  }

  /** Its back edge leads to the original header, for the caller to redirect. */
  private copy(number: number, carried: readonly Value[]): Iteration {
    const { fn, loop, latch, group } = this;
    const phis = phisOf(loop.header);
    const seed = new Map(phis.map((phi, k) => [phi, carried[k]]));
    const { blocks, values } = cloneBlocks(fn, loop.blocks, seed);
    const iteration = { number, blocks, imageOf: (value: Value) => values.get(value) ?? value };
    const header = blocks.get(loop.header)!;
    header.instructions = header.instructions.slice(phis.length);
    redirect(blocks.get(latch)!, header, loop.header);

    for (const store of group.delayed) {
      removeInstruction(values.get(store) as Store);
      this.waiting.push([store, iteration]);
    }
    const endsGroup = (number + 1) % group.iterations === 0;
    for (const { from, to } of exitEdges(loop)) {
      const isDue = ([store, of]: Waiting): boolean =>
        of !== iteration || this.dominates(store.block, from);
      this.leave(
        iteration,
        from,
        to,
        endsGroup && from === latch ? [] : this.waiting.filter(isDue),
      );
    }
    if (endsGroup && !group.obstacle) {
      this.emitStores(askForBoundary(fn, blocks.get(latch)!), this.waiting, iteration, true);
      if (group.storesApart) askForBoundary(fn, blocks.get(latch)!);
      this.waiting = [];
    }
    return iteration;
  }

  private leave(iteration: Iteration, from: Block, to: Block, due: readonly Waiting[]): void {
    let source = iteration.blocks.get(from)!;
    if (due.length > 0) {
      const builder = new Builder(this.fn, newBlock(this.fn, 'flush'), terminatorOf(from).origin);
      this.emitStores(builder, due, iteration, from === this.latch);
      builder.jump(to);
      redirect(source, to, builder.block);
      source = builder.block;
    }
    for (const phi of phisOf(to)) addIncoming(phi, source, iteration.imageOf(incoming(phi, from)));
  }

  /** Addresses count back from the newest value of their pointer, so the older ones take no register. */
  private emitStores(
    builder: Builder,
    due: readonly Waiting[],
    now: Iteration,
    stepped: boolean,
  ): void {
    for (const [store, iteration] of due) {
      const stepping = steppingOf(this.loop, store.args[0]);
      let address = iteration.imageOf(store.args[0]);
      if (stepping) {
        const { pointer, offset, step } = stepping;
        const newest = now.imageOf(stepped ? incoming(pointer, this.latch) : pointer);
        const behind = now.number + Number(stepped) - iteration.number;
        address = builder.op('add', newest, int((offset - behind * step) | 0));
      }
      const made = cloneInstruction(builder, iteration.imageOf(store) as Store, (value) => value);
      made.args[0] = address;
    }
  }
}

function describe({ iterations, delayed, obstacle }: Group): string {
  if (obstacle)
    return `each iteration ends a region, since the store to ${obstacle.name} may overwrite an input and cannot wait`;
  const names = [...new Set(delayed.map(({ access }) => access.name))].join(', ');
  const region = `a region is ${iterations} ${iterations > 1 ? 'iterations' : 'iteration'}`;
  return names ? `${region}, with the stores to ${names} together at its end` : region;
}

export function lengthenRegions(fn: IrFunction, context: PassContext): void {
  const loops = plainLoops(fn);
  if (loops.length === 0) return;
  const facts = functionFacts(fn, context);
  const groups = loops.map((loop) => planGroup(new Nest(loop, facts), context.options));
  for (const loop of loops) closeLoop(fn, loop);
  loops.forEach((loop, k) => {
    const message = describe(groups[k]);
    context.remark({ kind: 'note', origin: loopOrigin(loop), within: fn.name, message });
    new Unroller(fn, loop, groups[k], facts.tree.dominates).run();
  });
  removeUnreachableBlocks(fn);
}
