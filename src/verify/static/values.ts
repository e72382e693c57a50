/**
 * What the few instructions just before a point put in a register: enough to know a system call's
 * number, a jump table's address, a constant vector length and a far stack slot.
 */

import type { Instruction } from '../../asm/program.ts';
import { operandNamed, registersUsed } from '../../machine/instructions/table.ts';
import type { Vliw } from '../../machine/machine.ts';
import { INSTRUCTION_BYTES, REGISTER, TEXT_BASE } from '../../machine/registers.ts';
import { latencyOf } from '../../machine/vliw.ts';

/** `constant`, plus `$sp` if `onStack`, plus something else if `varies`. */
interface Sum {
  readonly constant: number;
  readonly onStack: boolean;
  readonly varies: boolean;
}

const LOOK_BACK = 32;
const MOST_STEPS = 4;

const exactly = (constant: number): Sum => ({ constant, onStack: false, varies: false });
const UNKNOWN: Sum = { constant: 0, onStack: false, varies: true };
const add = (a: Sum, b: Sum): Sum => ({
  constant: (a.constant + b.constant) | 0,
  onStack: a.onStack || b.onStack,
  varies: a.varies || b.varies || (a.onStack && b.onStack),
});

/** Unlike the simulator's `indexAt`, it gives no instruction's index for a misaligned address. */
export const indexOf = (address: number): number => (address - TEXT_BASE) / INSTRUCTION_BYTES;

export function labelOf(instruction: Instruction): number | undefined {
  const address = operandNamed(instruction, 'label');
  return address === undefined ? undefined : indexOf(address);
}

export class Values {
  private readonly joins: ReadonlySet<number | undefined>;

  constructor(
    private readonly instructions: readonly Instruction[],
    private readonly vliw: Vliw | undefined,
  ) {
    this.joins = new Set(instructions.map(labelOf));
  }

  /** The instruction whose write a general register holds, if only one path leads here from it. */
  writerBefore(index: number, register: number): number | undefined {
    const { instructions, vliw } = this;
    let end = this.bundleStart(index);
    for (let distance = 1; distance <= LOOK_BACK && end > 0 && !this.joins.has(end); distance++) {
      const start = this.bundleStart(end - 1);
      const bundle = instructions.slice(start, end);
      if (bundle.some(({ definition }) => !['next', 'branch'].includes(definition.flow)))
        return undefined;
      const place = bundle.findIndex(
        (instruction) =>
          (!vliw || latencyOf(instruction.definition, vliw) <= distance) &&
          registersUsed(instruction, 'write').some(
            ({ file, number }) => file === 'general' && number === register,
          ),
      );
      if (place >= 0) return start + place;
      end = start;
    }
    return undefined;
  }

  constantBefore(index: number, register: number): number | undefined {
    const { constant, onStack, varies } = this.sumBefore(index, register, MOST_STEPS);
    return onStack || varies ? undefined : constant;
  }

  /** The address of an `offset(base)` operand. */
  addressAt(index: number): Sum {
    const [base, offset] = ['base', 'offset'].map((name) =>
      operandNamed(this.instructions[index], name),
    );
    return add(this.sumBefore(index, base!, MOST_STEPS), exactly(offset!));
  }

  private bundleStart(index: number): number {
    let start = index;
    while (this.instructions[start].joined) start--;
    return start;
  }

  private sumBefore(index: number, register: number, steps: number): Sum {
    if (register === REGISTER.zero) return exactly(0);
    if (register === REGISTER.sp) return { ...exactly(0), onStack: true };
    const at = steps > 0 ? this.writerBefore(index, register) : undefined;
    if (at === undefined) return UNKNOWN;
    const { definition, operands } = this.instructions[at];
    const source = (k: number): Sum => this.sumBefore(at, operands[k], steps - 1);
    switch (definition.mnemonic) {
      case 'lui':
        return exactly(operands[1] << 16);
      case 'addi':
      case 'addiu':
        return add(source(1), exactly(operands[2]));
      case 'add':
      case 'addu':
        return add(source(1), source(2));
      case 'ori': {
        const { constant, onStack, varies } = source(1);
        return onStack || varies ? UNKNOWN : exactly(constant | operands[2]);
      }
      default:
        return UNKNOWN;
    }
  }
}
