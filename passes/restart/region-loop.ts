/**
 * Until the last restart passes cut it up, a region is one parallel loop with `region.begin` in its
 * preheader and `region.end` in its exit. The passes find it again by that shape and refine it.
 */

import { Builder } from '../../src/ir/builder.ts';
import { removeUnreachableBlocks, replaceWithJump, splitBlockBefore } from '../../src/ir/edit.ts';
import { isRegionMarker } from '../../src/ir/effects.ts';
import type { Block, Instruction, IrFunction, Value } from '../../src/ir/ir.ts';
import type { Region } from '../../src/ir/region.ts';
import { instructionsOf, intValue, isTerminator, terminatorOf } from '../../src/ir/values.ts';
import { Calculator } from '../analysis/calculator.ts';
import { stripOf } from '../analysis/induction.ts';
import { loopOrigin, type Loop } from '../analysis/loops.ts';
import { functionFacts, Nest } from '../analysis/nest.ts';
import { exitOf, Versions } from '../parallel/versions.ts';
import type { PassContext, Remark } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';

export type Begin = Instruction & { op: 'region.begin' };

export class RegionLoop {
  readonly loop: Loop;
  readonly fn: IrFunction;
  readonly region: Region;

  constructor(
    readonly nest: Nest,
    readonly begin: Begin,
    readonly end: Instruction,
    readonly context: PassContext,
    readonly versions: () => Versions,
  ) {
    this.loop = nest.root;
    this.fn = nest.facts.fn;
    this.region = begin.region;
  }

  hasLiveOuts(): boolean {
    return this.versions().liveOuts(this.loop).length > 0;
  }

  /** Computes just before the region, where a fault is precise and costs nothing. */
  calculator(): Calculator {
    return new Calculator(Builder.before(this.fn, this.begin));
  }

  scratch(): Calculator {
    return Calculator.scratch(this.fn);
  }

  remark(kind: Remark['kind'], message: string, variable?: string): void {
    const origin = loopOrigin(this.loop);
    this.context.remark({ kind, message, variable, origin, within: this.fn.name });
  }

  /** Sends the runs in which `condition` is 0 to the loop's other version. */
  require(condition: Value): void {
    if (intValue(condition)) return;
    const test = this.begin.block;
    const fallback = this.fallback();
    const rest = this.splitBeforeBegin('vector');
    test.instructions.pop();
    new Builder(this.fn, test, this.begin.origin).branch(condition, rest, fallback);
  }

  /** Gives up: the other version always runs. */
  reject(reason: string, variable?: string, verdict = 'it cannot be made restartable'): void {
    replaceWithJump(this.begin.block, this.fallback());
    this.begin.block.instructions = this.begin.block.instructions.filter(
      (each) => each !== this.begin,
    );
    if (this.region.role === 'nest') this.remark('note', `no region spans the nest: ${reason}`);
    else this.remark('scalar', `${verdict}: ${reason}`, variable);
  }

  /** Starts a new preheader at `region.begin`. */
  splitBeforeBegin(name: string): Block {
    return (this.loop.entries[0] = splitBlockBefore(this.fn, this.begin, name));
  }

  private fallback(): Block {
    const { tree } = this.nest.facts;
    const { loop } = stripOf(this.loop)!;
    for (let block = this.loop.header; ; block = tree.idom.get(block)!) {
      const { args, targets } = terminatorOf(block);
      if (args[0]?.op === 'guard' && args[0].loop === loop) return targets[1];
    }
  }
}

/** Calls `refine` on each region that `wanted` picks and that is still a whole loop. */
export function forEachRegion(
  fn: IrFunction,
  context: PassContext,
  wanted: (region: Region) => boolean,
  refine: (found: RegionLoop) => void,
): void {
  const isWanted = (each: Instruction): each is Begin =>
    each.op === 'region.begin' && wanted(each.region);
  if (!instructionsOf(fn).some(isWanted)) return;
  const loops = canonicalizeLoops(fn).filter((loop) => stripOf(loop));
  const facts = functionFacts(fn, context);
  let versions: Versions | undefined;
  const versionsOnce = (): Versions => (versions ??= new Versions(fn));
  // All are analysed before any is changed, while the dominator tree is still whole.
  const found = loops.flatMap((loop) => {
    const begin = loop.entries[0].instructions.findLast(isWanted);
    const end = exitOf(loop).instructions.find(({ op }) => op === 'region.end');
    return begin && end
      ? [new RegionLoop(new Nest(loop, facts), begin, end, context, versionsOnce)]
      : [];
  });
  found.forEach(refine);
  removeUnreachableBlocks(fn);
}

export function beginRegion(builder: Builder, region: Region): Begin {
  return builder.emit({ op: 'region.begin', type: 'void', args: [], region });
}

/** The region that copies the inputs of `region`. */
export function copyRegion(region: Region): Region {
  return { ...structuredClone(region), role: 'copy', protection: undefined, copies: [] };
}

export function endRegion(builder: Builder): void {
  builder.emit({ op: 'region.end', type: 'void', args: [] });
}

export function firstAfterPhis(block: Block): Instruction {
  return block.instructions.find(({ op }) => op !== 'phi')!;
}

/** What can run after `begin` and before the next marker, and the markers that can be next. */
export function extentOf(begin: Begin): { inside: Set<Instruction>; markers: Set<Instruction> } {
  const markers = new Set<Instruction>();
  const inside = new Set<Instruction>();
  const reached = new Set<Block>();
  const walk = (instructions: readonly Instruction[]): void => {
    for (const instruction of instructions) {
      if (isRegionMarker(instruction)) return void markers.add(instruction);
      inside.add(instruction);
      if (isTerminator(instruction)) for (const target of instruction.targets) reached.add(target);
    }
  };
  const { instructions } = begin.block;
  walk(instructions.slice(instructions.indexOf(begin) + 1));
  for (const block of reached) walk(block.instructions);
  return { inside, markers };
}
