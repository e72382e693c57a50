/**
 * Turns a row's meaning into JavaScript. The stepper and the translators use it, and differ only in
 * what they put for operands and for the words of the notation. All that is substituted is made from
 * numbers.
 */
import type { InstructionDefinition, Operand } from '../../machine/instructions/table.ts';

export interface Bindings {
  /** The text for an operand, or for its `bits` or `high` word. Undefined keeps its name. */
  operand(operand: Operand, index: number, view: string | undefined): string | undefined;
  /** The text for `hi`, `next` and the like. */
  readonly words: Readonly<Record<string, string>>;
  /** The statement for `goto(...)`, `jump(...)` or `trap(...)`. */
  leave(how: string, argument: string): string;
  /** An element of a view of memory, such as `int16`. */
  memory(view: string): string;
}

export function expand({ meaning, operands }: InstructionDefinition, bindings: Bindings): string {
  return meaning
    .replace(/\b(v[dab])\.(wu|w|s|d)\[/g, '$1_$2[')
    .replace(
      /\b(\w+)\[address\]|(?<!\.)\b(\w+)(?:\.(bits|high))?/g,
      (text, memoryView, name, view) => {
        if (memoryView) return bindings.memory(memoryView);
        const index = operands.findIndex((operand) => operand.name === name);
        return (
          (index < 0 ? bindings.words[name] : bindings.operand(operands[index], index, view)) ??
          text
        );
      },
    )
    .replace(/\b(goto|jump|trap)\(([^;]*)\);/g, (_, how, argument) =>
      bindings.leave(how, argument),
    );
}

/** A floating-point register in the views of `State`, given the text of its number. */
export function floatRegister({ kind }: Operand, number: string, view: string | undefined): string {
  if (view) return view === 'high' ? `words[${number} + 1]` : `words[${number}]`;
  return kind === 'single' ? `singles[${number}]` : `doubles[${number} >> 1]`;
}

/** Shifts a place in memory to an index in a view such as `int16`. */
export function viewShift(view: string): number {
  return Math.log2(Number(/\d+/.exec(view)![0]) / 8);
}
