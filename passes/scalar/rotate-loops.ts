/**
 * Moves a loop's test from its top to its bottom, by copying the header in front of the loop. An
 * iteration then takes one branch, and the body is known to run once the loop is entered.
 */

import { Builder } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import {
  addIncoming,
  predecessors,
  removeIncoming,
  replaceInstructions,
  usersOf,
} from '../../src/ir/edit.ts';
import { isPinned } from '../../src/ir/effects.ts';
import type { Block, Instruction, IrFunction, Value } from '../../src/ir/ir.ts';
import { blockOfUse, rewriteUses, usesOf } from '../../src/ir/ssa.ts';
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
  const loops = canonicalizeLoops(fn).filter(testsAtTop);
  if (loops.length === 0) return;
  const twins = new Map(loops.flatMap((loop) => [...copyHeader(fn, loop)]));

  const before = predecessors(fn);
  const users = usersOf(fn);
  const standIns = new Map<Value, Value>();
  for (const [value, twin] of twins) {
    const uses = usesOf(value, users.get(value) ?? []).filter(
      (use) => blockOfUse(use) !== value.block,
    );
    rewriteUses(
      fn,
      before,
      new Map([
        [value.block, value],
        [twin.block, twin],
      ]),
      uses,
    );
  }
  for (const twin of twins.values()) if (twin.op === 'copy') standIns.set(twin, twin.args[0]);
  replaceInstructions(fn, standIns);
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

/**
 * Returns each header instruction's twin in the preheader. A phi's twin is a `copy` of its first
 * value, which may come from another rotated header and so be rewritten later.
 */
function copyHeader(fn: IrFunction, loop: Loop): Map<Instruction, Instruction> {
  const { header } = loop;
  const preheader = preheaderOf(loop);
  const twins = new Map<Instruction, Instruction>();
  const twinOf = (value: Value): Value => twins.get(value as Instruction) ?? value;
  const builder = new Builder(fn, preheader, preheader.instructions.pop()!.origin);
  for (const each of header.instructions) {
    const twin =
      each.op === 'phi'
        ? builder.emit({ op: 'copy', type: each.type, args: [incoming(each, preheader)] })
        : cloneInstruction(builder, each, twinOf);
    twins.set(each, twin);
  }
  removeIncoming(header, preheader);
  for (const phi of successors(header).flatMap(phisOf))
    addIncoming(phi, preheader, twinOf(incoming(phi, header)));
  terminatorOf(header).origin = loopOrigin(loop);
  return twins;
}
