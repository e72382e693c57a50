/**
 * A row's meaning with its results set aside, to be written when they land. The stepper and the
 * translator both get their code here, from the same rows as the other targets.
 */
import type { Instruction, InstructionDefinition } from '../../machine/instructions/table.ts';
import { operandNamed } from '../../machine/instructions/table.ts';
import { REGISTER } from '../../machine/registers.ts';
import { isConditionalMove } from '../../machine/vliw.ts';
import { instantiate, leave, type Services } from '../engine/one-instruction.ts';
import { expand, floatRegister, viewShift, type Bindings } from '../engine/template.ts';
import type { GuestMemory } from '../memory/guest-memory.ts';
import type { State } from '../state.ts';
import { generalPlace, KIND, PLACE, targetAt, type Target } from './results.ts';

const PLACES: Readonly<Record<string, number>> = { ...PLACE, ra: REGISTER.ra };

/** Here the loop counter is a plain register, and a prefetch is over once its page is mapped. */
const MEANINGS: Readonly<Record<string, string>> = {
  mtlc: 'counter = rs;',
  mflc: 'rd = counter;',
  tlb_prefetch: '',
};

const CONDITIONAL_MOVE = /^if \((.*)\) (\wx\b.*)$/;

/** The names, in the meaning, of what a row writes. */
function resultNames({ operands, writes }: InstructionDefinition): string[] {
  return [...operands.filter(({ role }) => role !== 'read').map(({ name }) => name), ...writes];
}

/** In the order of `Names.results`. */
export function targetsOf(instruction: Instruction): Target[] {
  const { definition, predicate } = instruction;
  const conditional = predicate !== undefined || isConditionalMove(definition);
  return resultNames(definition).map((name) => {
    if (name === 'fcc') return targetAt(KIND.flag, operandNamed(instruction, 'cc')!, false);
    if (name in PLACES) return targetAt(KIND.general, PLACES[name], false);
    const number = operandNamed(instruction, name)!;
    const { kind } = definition.operands.find((operand) => operand.name === name)!;
    if (kind === 'general') {
      const place = generalPlace(number);
      return targetAt(place === number ? KIND.general : KIND.input, place, conditional);
    }
    const raw = definition.meaning.includes(`${name}.bits`);
    return targetAt(
      raw ? KIND.word : kind === 'single' ? KIND.single : KIND.double,
      number,
      conditional,
    );
  });
}

interface Names extends Pick<Bindings, 'leave' | 'memory'> {
  /** The variables that get the results. */
  readonly results: readonly string[];
  /** A variable that a conditional move sets to 1 if it writes. */
  readonly writes: string;
  /** The text of the number or constant in an operand, and of a general register by its place. */
  operand(index: number): string;
  general(place: string): string;
  readonly words: Bindings['words'];
}

/** It changes no register. */
export function deferredCode(definition: InstructionDefinition, names: Names): string {
  const written = resultNames(definition);
  const resultFor = (name: string): string | undefined => names.results[written.indexOf(name)];
  const original = MEANINGS[definition.mnemonic] ?? definition.meaning;
  const meaning = original.replace(CONDITIONAL_MOVE, 'if ($1) { $2 writes = 1; }');

  // What is both read and written starts from the register's value at issue.
  let start = '';
  const words: Record<string, string> = { ...names.words, writes: names.writes };
  for (const name of new Set([...definition.reads, ...definition.writes])) {
    const updated = name === 'fcc' || definition.reads.includes(name);
    const result = resultFor(name);
    words[name] = result ?? names.general(String(PLACES[name]));
    if (result && updated) start += `${result} = ${names.general(String(PLACES[name]))}; `;
  }
  definition.operands.forEach(({ name, role }, index) => {
    if (role === 'update' && meaning === original)
      start += `${resultFor(name)} = ${names.general(names.operand(index))}; `;
  });

  const operand: Bindings['operand'] = (operand, index, view) => {
    const { kind, name, role } = operand;
    if (role !== 'read') return resultFor(name);
    if (kind === 'general') return names.general(names.operand(index));
    const float = kind === 'single' || kind === 'double';
    return float ? floatRegister(operand, names.operand(index), view) : `(${names.operand(index)})`;
  };
  const { leave, memory } = names;
  return start + expand({ ...definition, meaning }, { operand, words, leave, memory });
}

/** It leaves its results in `out`, and gives 0 if they are not to be written after all. */
export type DeferredMeaning = (
  state: State,
  operands: readonly number[],
  memory: GuestMemory,
  subject: number | Services,
  out: Float64Array,
) => number;

const meanings = new WeakMap<InstructionDefinition, DeferredMeaning>();

export function deferredMeaningOf(definition: InstructionDefinition): DeferredMeaning {
  const known = meanings.get(definition);
  if (known) return known;
  const code = deferredCode(definition, {
    results: resultNames(definition).map((_, index) => `out[${index}]`),
    writes: 'writes',
    operand: (index) => `operands[${index}]`,
    general: (place) => `general[${place}]`,
    words: { next: 'addressOf(state.next)', processor: 'subject' },
    leave,
    memory: (view) => `memory.${view}[subject >> ${viewShift(view)}]`,
  });
  const meaning = instantiate<DeferredMeaning>(`function (state, operands, memory, subject, out) {
    const { general, words, singles, doubles } = state;
    let writes = ${isConditionalMove(definition) ? 0 : 1};
    ${code}
    return writes;
  }`);
  meanings.set(definition, meaning);
  return meaning;
}
