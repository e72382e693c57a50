/**
 * Which instructions and parameters are live where. A phi reads its operand at the end of the
 * predecessor, and is itself defined inside its block, so it is not among that block's live-ins.
 */

import type { Block, Instruction, IrFunction, Value } from '../../src/ir/ir.ts';
import { incoming, isInstruction, phisOf } from '../../src/ir/values.ts';
import { sameSet, solve, union } from './dataflow.ts';
import { controlFlowGraph } from './graph.ts';

export interface Liveness {
  readonly liveIn: ReadonlyMap<Block, ReadonlySet<Value>>;
  readonly liveOut: ReadonlyMap<Block, ReadonlySet<Value>>;
  /** The values that are live just before an instruction. */
  liveBefore(instruction: Instruction): Set<Value>;
}

export function liveness(fn: IrFunction): Liveness {
  const { before, after } = solve<Block, Set<Value>>(controlFlowGraph(fn), {
    direction: 'backward',
    initial: () => new Set(),
    join(facts, block, targets) {
      const live = union(facts);
      for (const phi of targets.flatMap(phisOf)) use(live, incoming(phi, block));
      return live;
    },
    transfer: (block, live) => stepBack(live, block.instructions),
    equal: sameSet,
  });
  return {
    liveIn: before,
    liveOut: after,
    liveBefore(instruction) {
      const { block } = instruction;
      return stepBack(
        after.get(block)!,
        block.instructions.slice(block.instructions.indexOf(instruction)),
      );
    },
  };
}

function use(live: Set<Value>, value: Value): void {
  if (isInstruction(value) || value.op === 'parameter') live.add(value);
}

function stepBack(liveAfter: ReadonlySet<Value>, instructions: readonly Instruction[]): Set<Value> {
  const live = new Set(liveAfter);
  for (const instruction of instructions.toReversed()) {
    live.delete(instruction);
    if (instruction.op !== 'phi') for (const arg of instruction.args) use(live, arg);
  }
  return live;
}
