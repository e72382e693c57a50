/**
 * Orders the blocks. Each comes after those that lead to it, back edges aside; a loop's blocks are
 * adjacent, and so are a region's. The final order also closes each loop with its conditional
 * branch, so that no iteration pays for a jump.
 */

import { isMarker, regionExtents } from './extents.ts';
import type { MachineBlock, MachineFunction, MachineLoop } from './machine-ir.ts';
import { isIdleCopy, lastOf, targetsOf } from './machine-ir.ts';

/** The order for allocation. `fn.blocks` must be in reverse postorder, and remains so. */
export function orderBlocks(fn: MachineFunction): void {
  fn.blocks = arrange(fn, (_, parts) => parts);
}

/** After allocation: drops the copies and the blocks that do nothing, and rotates loops. */
export function finishLayout(fn: MachineFunction): void {
  for (const block of fn.blocks) {
    block.instructions = block.instructions.filter((instruction) => !isIdleCopy(instruction));
  }
  const destinations = destinationsOfEmptyBlocks(fn);
  const resolve = (block: MachineBlock): MachineBlock => destinations.get(block) ?? block;
  const kept = (block: MachineBlock): boolean => !destinations.has(block);
  const order = arrange(fn, (loop, parts) => {
    const remaining = parts.filter((part) => part.some(kept));
    return rotate(loop, remaining, resolve);
  });
  fn.blocks = order.filter(kept);
  for (const block of fn.blocks) {
    const last = lastOf(block);
    last.targets = last.targets?.map(resolve);
  }
  moveBypassesAside(fn);
}

/** A loop would have to jump over the block that runs when it is skipped. That block goes last. */
function moveBypassesAside(fn: MachineFunction): void {
  const inRegion = new Set(regionExtents(fn).flatMap(({ spans }) => spans.map((s) => s.block)));
  const bypasses = fn.blocks.filter((block, k) => {
    const [before, after] = [fn.blocks[k - 1], fn.blocks[k + 1]];
    if (inRegion.has(block) || !before?.loop || before.loop.blocks.has(block)) return false;
    const skips = lastOf(block).opcode === 'j' && targetsOf(block)[0] === after;
    return skips && targetsOf(before).includes(after) && !targetsOf(before).includes(block);
  });
  const aside = new Set(bypasses);
  fn.blocks = [...fn.blocks.filter((block) => !aside.has(block)), ...bypasses];
}

/** The parts of a loop: its own blocks, one each, and its inner loops. */
type Parts = MachineBlock[][];

function arrange(
  fn: MachineFunction,
  finishLoop: (loop: MachineLoop, parts: Parts) => Parts,
): MachineBlock[] {
  const position = new Map(fn.blocks.map((block, index) => [block, index]));
  const forward = (block: MachineBlock): MachineBlock[] =>
    [...new Set(targetsOf(block))].filter((to) => position.get(to)! > position.get(block)!);
  const waiting = new Map<MachineBlock, number>();
  for (const to of fn.blocks.flatMap(forward)) waiting.set(to, (waiting.get(to) ?? 0) + 1);

  const inRegion = new Set(
    regionExtents(fn).flatMap(({ spans }) => spans.slice(1).map((span) => span.block)),
  );
  /** Blocks that continue a region go before those that close it, and those before the rest. */
  const urgency = (block: MachineBlock): number =>
    !inRegion.has(block) ? 2 : block.instructions.some(isMarker) ? 1 : 0;
  const ready = new Map<MachineLoop | undefined, MachineBlock[][]>();

  function release(block: MachineBlock): void {
    const around = block.loop?.header === block ? block.loop.parent : block.loop;
    if (!ready.has(around)) ready.set(around, [[], [], []]);
    ready.get(around)![urgency(block)].push(block);
  }

  function partsOf(loop: MachineLoop | undefined, first: MachineBlock): Parts {
    const parts: Parts = [];
    for (let block: MachineBlock | undefined = first; block;) {
      if (block.loop && block.loop !== loop) {
        parts.push(finishLoop(block.loop, partsOf(block.loop, block)).flat());
      } else {
        parts.push([block]);
        for (const to of forward(block).reverse()) {
          waiting.set(to, waiting.get(to)! - 1);
          if (waiting.get(to) === 0) release(to);
        }
      }
      block = ready
        .get(loop)
        ?.find((stack) => stack.length > 0)
        ?.pop();
    }
    return parts;
  }

  return partsOf(undefined, fn.blocks[0]).flat();
}

/** Where each block that only jumps really leads. One block of an empty endless loop stays. */
function destinationsOfEmptyBlocks(fn: MachineFunction): Map<MachineBlock, MachineBlock> {
  const destinations = new Map<MachineBlock, MachineBlock>();
  const resolve = (start: MachineBlock): MachineBlock => {
    let block = start;
    while (destinations.has(block)) block = destinations.get(block)!;
    return block;
  };
  for (const block of fn.blocks.slice(1).reverse()) {
    if (block.instructions[0].opcode !== 'j') continue;
    const destination = resolve(targetsOf(block)[0]);
    if (destination !== block) destinations.set(block, destination);
  }
  for (const block of destinations.keys()) destinations.set(block, resolve(block));
  return destinations;
}

/**
 * When a loop would end in a jump to its header, moves what follows its last exit test to the
 * front. That covers both a test at the top and copies left on the back edge.
 */
function rotate(
  loop: MachineLoop,
  parts: Parts,
  resolve: (block: MachineBlock) => MachineBlock,
): Parts {
  const last = parts.at(-1)?.at(-1);
  if (!last || lastOf(last).opcode !== 'j') return parts;
  const test = parts.findLastIndex(
    ([block]) => block.loop === loop && targetsOf(block).some((to) => !loop.blocks.has(to)),
  );
  if (test < 0 || resolve(targetsOf(last)[0]) !== parts[0][0]) return parts;
  return [...parts.slice(test + 1), ...parts.slice(0, test + 1)];
}
