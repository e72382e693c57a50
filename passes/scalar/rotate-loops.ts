/**
 * Moves a loop's test from its top to its bottom, by copying the header in front of the loop. An
 * iteration then takes one branch, and the body is known to run once the loop is entered.
 */

import { Builder } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { addIncoming, predecessors, removeIncoming } from '../../src/ir/edit.ts';
import { isPinned } from '../../src/ir/effects.ts';
import type { Block, IrFunction, Value } from '../../src/ir/ir.ts';
import { blockOfUse, rewriteUses, type Use } from '../../src/ir/ssa.ts';
import {
  incoming,
  isVectorInstruction,
  phisOf,
  successors,
  terminatorOf,
} from '../../src/ir/values.ts';
import { loopOrigin, preheaderOf, type Loop } from '../analysis/loops.ts';
import { canonicalizeLoops } from './canonical-loops.ts';

const MAX_COPIED = 20;

export function rotateLoops(fn: IrFunction): void {
  for (const loop of canonicalizeLoops(fn)) if (testsAtTop(loop)) rotate(fn, loop);
}

function testsAtTop({ header, blocks, latches }: Loop): boolean {
  const leaves = (block: Block): boolean => successors(block).some((target) => !blocks.has(target));
  const copied = header.instructions.filter(({ op }) => op !== 'phi');
  return (
    terminatorOf(header).op === 'branch' &&
    leaves(header) &&
    !leaves(latches[0]) &&
    copied.length <= MAX_COPIED &&
    !copied.some((each) => isPinned(each) || isVectorInstruction(each) || each.op === 'copy')
  );
}

function rotate(fn: IrFunction, loop: Loop): void {
  const { header } = loop;
  const preheader = preheaderOf(loop);

  const firstValues = new Map<Value, Value>(
    phisOf(header).map((phi) => [phi, incoming(phi, preheader)]),
  );
  const first = (value: Value): Value => firstValues.get(value) ?? value;
  const builder = new Builder(fn, preheader, preheader.instructions.pop()!.origin);
  for (const instruction of header.instructions) {
    if (instruction.op !== 'phi')
      firstValues.set(instruction, cloneInstruction(builder, instruction, first));
  }
  removeIncoming(header, preheader);
  for (const phi of successors(header).flatMap(phisOf))
    addIncoming(phi, preheader, first(incoming(phi, header)));
  terminatorOf(header).origin = loopOrigin(loop);

  const before = predecessors(fn);
  for (const [value, uses] of usesElsewhere(fn, header)) {
    const definitions = new Map([
      [header, value],
      [preheader, first(value)],
    ]);
    rewriteUses(fn, before, definitions, uses);
  }
}

function usesElsewhere(fn: IrFunction, home: Block): Map<Value, Use[]> {
  const uses = new Map<Value, Use[]>(home.instructions.map((value) => [value, []]));
  for (const block of fn.blocks) {
    for (const user of block.instructions) {
      user.args.forEach((value, index) => {
        if (uses.has(value) && blockOfUse({ user, index }) !== home)
          uses.get(value)!.push({ user, index });
      });
    }
  }
  return uses;
}
