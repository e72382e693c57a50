/**
 * Brings a copy of a function into the shape that selection relies on: only operations that the
 * machine has, blocks in reverse postorder, a preheader for each loop, and a block of its own on
 * every edge that may need copies or spill code.
 */

import { reversePostorder } from '../../../passes/analysis/graph.ts';
import { canonicalizeLoops } from '../../../passes/scalar/canonical-loops.ts';
import { Builder, newSlot } from '../../ir/builder.ts';
import { cloneBlocks } from '../../ir/clone.ts';
import { predecessors, removeUnreachableBlocks, replaceUses, splitEdge } from '../../ir/edit.ts';
import type { IrFunction, Value } from '../../ir/ir.ts';
import { int, phisOf, successors, terminatorOf } from '../../ir/values.ts';
import { STACK_ALIGNMENT } from '../frame.ts';
import { expandConversions } from './conversions.ts';
import { prepareCountedLoops } from './counted-loops.ts';
import { callDivisionRoutines, type Routines } from './division.ts';
import { sinkIncrements } from './sink.ts';
import { lowerSwitches } from './switches.ts';

export function prepare(original: IrFunction, routines: Routines, optimize: boolean): IrFunction {
  const fn: IrFunction = { ...original, blocks: [], slots: [...original.slots] };
  cloneBlocks(fn, original.blocks);
  removeUnreachableBlocks(fn);
  alignSlots(fn);
  callDivisionRoutines(fn, routines);
  expandConversions(fn);
  lowerSwitches(fn);
  if (optimize) sinkIncrements(fn);
  prepareCountedLoops(fn);
  canonicalizeLoops(fn);
  splitEdges(fn);
  fn.blocks = reversePostorder(fn);
  return fn;
}

/** A slot that wants more alignment than the stack has is carved out of a larger one. */
function alignSlots(fn: IrFunction): void {
  const builder = Builder.before(fn, fn.blocks[0].instructions[0]);
  const aligned = new Map<Value, Value>();
  for (const slot of fn.slots.filter(({ align }) => align > STACK_ALIGNMENT)) {
    const { name, size, align } = slot;
    const room = newSlot(fn, name, size + align - STACK_ALIGNMENT, STACK_ALIGNMENT);
    aligned.set(slot, builder.op('and', builder.op('add', room, int(align - 1)), int(-align)));
  }
  replaceUses(fn, aligned);
}

function splitEdges(fn: IrFunction): void {
  const before = predecessors(fn);
  for (const from of [...fn.blocks]) {
    if (terminatorOf(from).op === 'jump') continue;
    for (const to of successors(from)) {
      if (before.get(to)!.length > 1 || phisOf(to).length > 0) splitEdge(fn, from, to, 'edge');
    }
  }
}
