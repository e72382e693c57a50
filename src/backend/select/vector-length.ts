/** Knows what the vector length holds at each point, so that it is set only when it changes. */

import { solve } from '../../../passes/analysis/dataflow.ts';
import { controlFlowGraph } from '../../../passes/analysis/graph.ts';
import type { Block, Instruction, IrFunction, Value } from '../../ir/ir.ts';
import { instructionsOf, intValue, isVectorInstruction, valueKey } from '../../ir/values.ts';
import type { Register } from '../registers.ts';
import type { Selector } from './selector.ts';

/** The key of the value that the length holds. */
type Known = string;
const [UNKNOWN, UNVISITED]: Known[] = ['unknown', 'unvisited'];

export class VectorLength {
  private known = UNKNOWN;
  private readonly onEntry: ReadonlyMap<Block, Known>;
  /** Each length that is `umin(x, the maximum)`, with its `x`. */
  private readonly clamped = new Map<Value, Value>();

  constructor(
    private readonly s: Selector,
    fn: IrFunction,
  ) {
    const lengths = instructionsOf(fn).flatMap((instruction) => lengthOf(instruction) ?? []);
    for (const length of lengths) {
      // An input is made before its region, where `setvl` does not belong.
      if (length.op !== 'umin' || s.folding.inputs.has(length)) continue;
      const limit = length.args.findIndex((arg) => intValue(arg) === s.machine.vector?.length);
      if (limit >= 0) this.clamped.set(length, length.args[1 - limit]);
    }
    this.onEntry = lengths.length === 0 ? new Map() : this.analyse(fn);
  }

  enter(block: Block): void {
    this.known = this.onEntry.get(block) ?? UNKNOWN;
  }

  /** Call before selecting each instruction. Returns its result if that is the whole of it. */
  prepareFor(instruction: Instruction): Register | undefined {
    const length = lengthOf(instruction);
    if (length && valueKey(length) !== this.known) {
      this.s.emit('mtc1', [], [this.s.use(length)], { syntax: 'vlr, %u0' });
    }
    this.known = this.after(this.known, instruction);
    const wanted = this.clamped.get(instruction);
    return wanted && this.s.word('setvl', this.s.use(wanted));
  }

  private after(known: Known, instruction: Instruction): Known {
    // A restart resumes after the begin, with the length reset.
    if (instruction.op === 'call' || instruction.op === 'region.begin') return UNKNOWN;
    const length = this.clamped.has(instruction) ? instruction : lengthOf(instruction);
    return length ? valueKey(length) : known;
  }

  private analyse(fn: IrFunction): Map<Block, Known> {
    return solve<Block, Known>(controlFlowGraph(fn), {
      direction: 'forward',
      initial: () => UNVISITED,
      join(facts) {
        const distinct = new Set(facts.filter((fact) => fact !== UNVISITED));
        return distinct.size === 1 ? [...distinct][0] : UNKNOWN;
      },
      transfer: (block, fact) => block.instructions.reduce((k, i) => this.after(k, i), fact),
      equal: (a, b) => a === b,
    }).before;
  }
}

function lengthOf(instruction: Instruction): Value | undefined {
  const needed = isVectorInstruction(instruction) && instruction.op !== 'vextract';
  return needed ? instruction.args[0] : undefined;
}
