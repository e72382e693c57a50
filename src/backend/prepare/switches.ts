/**
 * Lowers each switch to a balanced tree of comparisons whose dense runs of cases are jump tables.
 * A `switch` that remains has the cases 0, 1, 2, ... and an index known to be among them.
 */

import { Builder, newBlock } from '../../ir/builder.ts';
import { splitEdge } from '../../ir/edit.ts';
import type { Block, IrFunction, Value } from '../../ir/ir.ts';
import { int, phisOf, successors, terminatorOf } from '../../ir/values.ts';

interface Case {
  readonly value: number;
  readonly target: Block;
}

/** A table takes about eight cycles, which is what three levels of comparisons take. */
const LEAST_TABLE_CASES = 6;
const MOST_ENTRIES_PER_CASE = 8;
const MOST_CHAINED_CASES = 3;

export function lowerSwitches(fn: IrFunction): void {
  for (const block of [...fn.blocks]) {
    const terminator = terminatorOf(block);
    if (terminator.op !== 'switch') continue;
    // The tree reaches a target from several blocks, which its phis need not know.
    for (const target of successors(block)) {
      if (phisOf(target).length > 0) splitEdge(fn, block, target, 'case');
    }
    const [otherwise, ...targets] = terminator.targets;
    const cases = terminator.cases
      .map((value, k) => ({ value, target: targets[k] }))
      .filter(({ target }) => target !== otherwise)
      .sort((a, b) => a.value - b.value);
    block.instructions.pop();
    dispatch(new Builder(fn, block, terminator.origin), terminator.args[0], cases, otherwise);
  }
}

function dispatch(b: Builder, value: Value, cases: readonly Case[], otherwise: Block): void {
  if (cases.length === 0) return b.jump(otherwise);
  const first = cases[0].value;
  const span = cases.at(-1)!.value - first + 1;

  if (cases.length >= LEAST_TABLE_CASES && span <= MOST_ENTRIES_PER_CASE * cases.length) {
    const table = newBlock(b.fn, 'switch');
    const index = first === 0 ? value : b.op('sub', value, int(first));
    b.branch(b.op('ult', index, int(span)), table, otherwise);
    const entries = new Array<Block>(span).fill(otherwise);
    for (const { value, target } of cases) entries[value - first] = target;
    b.moveToEnd(table).emit({
      op: 'switch',
      type: 'void',
      args: [index],
      cases: [...entries.keys()],
      targets: [entries[0], ...entries],
    });
  } else if (cases.length <= MOST_CHAINED_CASES) {
    const next = cases.length === 1 ? otherwise : newBlock(b.fn, 'switch');
    b.branch(b.op('ne', value, int(first)), next, cases[0].target);
    if (next !== otherwise) dispatch(b.moveToEnd(next), value, cases.slice(1), otherwise);
  } else {
    const middle = cases.length >> 1;
    const [below, above] = [newBlock(b.fn, 'switch'), newBlock(b.fn, 'switch')];
    b.branch(b.op('slt', value, int(cases[middle].value)), below, above);
    dispatch(b.moveToEnd(below), value, cases.slice(0, middle), otherwise);
    dispatch(b.moveToEnd(above), value, cases.slice(middle), otherwise);
  }
}
