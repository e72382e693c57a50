/**
 * A row of the instruction table as a functional unit sees it: a function from the operand values that
 * an instruction has collected to its results. It touches no register. All that goes into its text is
 * the row's own meaning and numbers.
 */
import type { Implicit, InstructionDefinition } from '../../machine/instructions/table.ts';
import { instantiate, leave } from '../../sim/engine/one-instruction.ts';
import { expand, viewShift } from '../../sim/engine/template.ts';
import type { GuestMemory } from '../../sim/memory/guest-memory.ts';

/** An instruction's values take a block of words: its operands, and from `RESULTS` on its results. */
export const RESULTS = 8;
export const BLOCK_WORDS = RESULTS + 2;

export class Values {
  readonly words: Int32Array;
  readonly singles: Float32Array;
  readonly doubles: Float64Array;

  constructor(blocks: number) {
    this.words = new Int32Array(blocks * BLOCK_WORDS);
    this.singles = new Float32Array(this.words.buffer);
    this.doubles = new Float64Array(this.words.buffer);
  }
}

/**
 * `constants` are the operands' numbers and then the following instruction's address, and `place` is
 * an access's place in memory. It gives the address to go on from.
 */
export type Execute = (
  values: Values,
  block: number,
  constants: readonly number[],
  memory: GuestMemory,
  place: number,
) => number;

/** A register that a row uses: an operand by its index, or one that it does not name. */
export interface Use {
  readonly of: number | Implicit;
  readonly words: number;
  /** Where its value is in the block. */
  readonly word: number;
}

export interface Meaning {
  /** A base register comes first. */
  readonly sources: readonly Use[];
  readonly results: readonly Use[];
  readonly execute: Execute;
}

const WIDTHS: Readonly<Record<string, number>> = {
  general: 1,
  single: 1,
  double: 2,
};

function lay(registers: readonly Omit<Use, 'word'>[], first: number): Use[] {
  let free = first;
  return registers.map(({ of, words }) => {
    const word = Math.ceil(free / words) * words;
    free = word + words;
    return { of, words, word };
  });
}

function usesOf({ operands, reads, writes }: InstructionDefinition): Omit<Meaning, 'execute'> {
  const named = operands
    .map((operand, of) => ({ ...operand, of, words: WIDTHS[operand.kind] }))
    .filter(({ words }) => words !== undefined)
    .sort((a, b) => Number(b.name === 'base') - Number(a.name === 'base'));
  const unnamed = (names: readonly Implicit[]): Omit<Use, 'word'>[] =>
    names.map((of) => ({ of, words: 1 }));
  // The flags are one register, of which a comparison changes one bit.
  const merged = writes.filter((name) => name === 'fcc');
  return {
    sources: lay(
      [...named.filter(({ role }) => role !== 'write'), ...unnamed([...reads, ...merged])],
      0,
    ),
    results: lay([...named.filter(({ role }) => role !== 'read'), ...unnamed(writes)], RESULTS),
  };
}

function translate(definition: InstructionDefinition): Meaning {
  const { sources, results } = usesOf(definition);
  const at = (word: number): string => `words[block + ${word}]`;
  // A register that is both read and written is worked on in the place of its result.
  const useOf = (of: Use['of']): Use | undefined =>
    [...results, ...sources].find((use) => use.of === of);
  const copies = sources.flatMap(({ of, words, word }) => {
    const { word: to } = useOf(of)!;
    return to === word
      ? []
      : Array.from({ length: words }, (_, i) => `${at(to + i)} = ${at(word + i)};`);
  });
  const next = `constants[${definition.operands.length}]`;
  const unnamed = [...sources, ...results].flatMap(({ of }) =>
    typeof of === 'string' ? [[of, at(useOf(of)!.word)]] : [],
  );
  const body = expand(definition, {
    operand({ kind }, index, view) {
      const word = useOf(index)?.word;
      if (word === undefined) return `constants[${index}]`;
      if (kind === 'general' || view) return at(view === 'high' ? word + 1 : word);
      return kind === 'single' ? `singles[block + ${word}]` : `doubles[(block + ${word}) >> 1]`;
    },
    words: { ...Object.fromEntries(unnamed), next },
    leave: (how, argument) => (how === 'trap' ? leave(how, argument) : `return ${argument};`),
    memory: (view) => `memory.${view}[place >> ${viewShift(view)}]`,
  });
  const views = ['singles', 'doubles'].filter((name) => body.includes(name));
  const execute = instantiate<Execute>(
    `function (values, block, constants, memory, place) {
      const { words, ${views} } = values;
      ${copies.join(' ')} ${body}
      return ${next};
    }`,
  );
  return { sources, results, execute };
}

const meanings = new WeakMap<InstructionDefinition, Meaning>();

export function meaningOf(definition: InstructionDefinition): Meaning {
  let meaning = meanings.get(definition);
  if (!meaning) meanings.set(definition, (meaning = translate(definition)));
  return meaning;
}
