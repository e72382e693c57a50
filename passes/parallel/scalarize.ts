/**
 * On a VLIW machine a strip is one element, so its vector instructions are scalar ones and its masks
 * are predicates. The loop then branches on the loop counter, which tells the back end to pipeline it.
 */

import { Builder } from '../../src/ir/builder.ts';
import { replaceInstructions, resolve } from '../../src/ir/edit.ts';
import { mayTrap } from '../../src/ir/effects.ts';
import type { IrFunction, Value, VectorInstruction } from '../../src/ir/ir.ts';
import { elementOf, isVectorType } from '../../src/ir/types.ts';
import { int, isInstruction, isVectorInstruction, terminatorOf } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import type { Loop } from '../analysis/loops.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { iterationsOf } from './strip-loop.ts';

export function scalarize(fn: IrFunction): void {
  const replacements = new Map<Value, Value>();
  for (const loop of canonicalizeLoops(fn).filter((each) => stripOf(each))) {
    for (const instruction of [...loop.header.instructions]) {
      if (instruction.op === 'within') replacements.set(instruction, instruction.args[0]);
      if (!isVectorInstruction(instruction)) continue;
      const args = instruction.args.map((arg) =>
        arg.op === 'constant' && arg.type === 'mask' ? int(1) : resolve(replacements, arg),
      );
      const scalar = scalarForm(Builder.before(fn, instruction), instruction, args);
      if (isInstruction(scalar)) scalar.name ??= instruction.name;
      replacements.set(instruction, scalar);
    }
    // A counted region has set the counter already, before it began.
    if (terminatorOf(loop.header).args[0].op === 'counter.next') continue;
    const { start, end } = iterationsOf(loop);
    const before = Builder.beforeTerminator(fn, loop.entries[0]);
    before.emit({ op: 'counter.set', type: 'void', args: [before.op('sub', end, start)] });
    branchOnCounter(fn, loop);
  }
  replaceInstructions(fn, replacements);
}

export function branchOnCounter(fn: IrFunction, { latches: [latch] }: Loop): void {
  const next = Builder.beforeTerminator(fn, latch).emit({
    op: 'counter.next',
    type: 'i32',
    args: [],
  });
  terminatorOf(latch).args[0] = next;
}

function scalarForm(
  builder: Builder,
  instruction: VectorInstruction,
  [, predicate, ...operands]: Value[],
): Value {
  const type = elementOf(instruction.type);
  const isMasked = instruction.args[1].op !== 'constant';
  switch (instruction.op) {
    case 'viota':
      return int(0);
    case 'vextract':
      return operands[0];
    case 'vector':
      if (instruction.operation === 'splat') return operands[0];
      if (isMasked && mayTrap(instruction))
        operands[1] = builder.op('select', predicate, operands[1], int(1));
      return builder.emit({ op: instruction.operation, type, args: operands });
    case 'vload':
    case 'vstore': {
      const [base, offset, ...stored] = operands;
      const address = isVectorType(instruction.args[3].type)
        ? builder.op('add', base, offset)
        : base;
      const op = instruction.op === 'vload' ? 'load' : 'store';
      const { access } = instruction;
      return isMasked
        ? builder.emit({ op: `${op}.if`, type, access, args: [address, ...stored, predicate] })
        : builder.emit({ op, type, access, args: [address, ...stored] });
    }
    default:
      throw new Error(`a strip of one element has no use for ${instruction.op}`);
  }
}
