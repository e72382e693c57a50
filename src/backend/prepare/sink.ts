/**
 * Delays the step of each induction variable until its block first needs the result. Once the old
 * value has had its last use, the two can share a register, and the back edge needs no copy.
 */

import type { Instruction, IrFunction, Value } from '../../ir/ir.ts';
import { isInstruction, isTerminator, phisOf } from '../../ir/values.ts';
import { isComparison } from '../select/folding.ts';

export function sinkIncrements(fn: IrFunction): void {
  const steps = new Set<Value>();
  for (const phi of fn.blocks.flatMap(phisOf)) {
    for (const next of phi.args) {
      if (next.op !== 'add' && next.op !== 'sub') continue;
      // An addend made in the same block would only stay live longer.
      const early = (arg: Value): boolean =>
        arg === phi || !isInstruction(arg) || arg.block !== next.block;
      if (next.args.includes(phi) && next.args.every(early)) steps.add(next);
    }
  }
  for (const block of fn.blocks) {
    const last = block.instructions.at(-1)!;
    const test = last.op === 'branch' && isComparison(last.args[0]) ? last.args[0] : undefined;
    const waiting = new Set<Value>();
    const ordered: Instruction[] = [];
    const place = (value: Value): void => {
      if (!isInstruction(value) || !waiting.delete(value)) return;
      value.args.forEach(place);
      ordered.push(value);
    };
    for (const instruction of block.instructions) {
      const { op, args } = instruction;
      if (steps.has(instruction) || instruction === test) {
        waiting.add(instruction);
        continue;
      }
      // Nothing moves into or out of a region.
      const barrier = isTerminator(instruction) || op === 'region.begin' || op === 'region.end';
      (barrier ? [...waiting] : args).forEach(place);
      ordered.push(instruction);
    }
    block.instructions = ordered;
  }
}
