/**
 * One-instruction translations: a host function for each row of the table, which takes the operands
 * as an argument. They serve cold code, traces and exact fault points. A vector row becomes plain
 * loops over typed arrays of fixed types.
 */
import type { InstructionDefinition } from '../../machine/instructions/table.ts';
import type { GuestMemory } from '../memory/guest-memory.ts';
import { MachineStop } from '../result.ts';
import { addressOf, IMPLICIT_REGISTERS, indexAt, type State } from '../state.ts';
import type { Elements } from '../vector/elements.ts';
import { expand, floatRegister, viewShift } from './template.ts';

/** What a meaning may ask of the control processor. */
export interface Services {
  jump(address: number): void;
  hostCall(): void;
  beginRegion(restartAddress: number): void;
  endRegion(): void;
  awaitVectorUnit(): void;
  countIteration(): void;
  writeCounter(value: number): void;
  readCounter(): number;
  prefetch(address: number): void;
}

/** The last argument is a scalar access's place in memory, a vector access's elements, or else the processor. */
export type Meaning = (
  state: State,
  operands: readonly number[],
  memory: GuestMemory,
  subject: number | Elements | Services,
) => void;

const TRAPS: Readonly<Record<string, string>> = {
  OVERFLOW: 'arithmetic overflow',
  DIVISION_BY_ZERO: 'integer division by zero',
  BREAK: 'break instruction',
  CONDITION: 'trap instruction',
  VECTOR_LENGTH: 'vector length above the maximum',
  ELEMENT_INDEX: 'element number past the end of the register',
};

function trap(number: number): never {
  throw new MachineStop('trap', Object.values(TRAPS)[number]);
}

/** A double holds a 64-bit product to within 2^11, so rounding recovers the high word exactly. */
function multiplyHigh(a: number, b: number): number {
  return Math.round((a * b - (Math.imul(a, b) >>> 0)) / 2 ** 32) | 0;
}

const WORDS = {
  ...Object.fromEntries(
    Object.entries(IMPLICIT_REGISTERS).map(([name, number]) => [name, `general[${number}]`]),
  ),
  next: 'addressOf(state.pc + 1)',
  processor: 'subject',
  MAXIMUM: 'vector.maximum',
};

export function leave(how: string, argument: string): string {
  if (how === 'trap') return `trap(${Object.keys(TRAPS).indexOf(argument)});`;
  return how === 'goto' ? `state.next = indexAt(${argument});` : `subject.jump(${argument});`;
}

/** `hoisted` collects the operands that a vector loop should read once, beforehand. */
function body(
  definition: InstructionDefinition,
  place: (shift: number) => string,
  hoisted?: Set<string>,
): string {
  return expand(definition, {
    operand(operand, index, view) {
      const { kind, name, role } = operand;
      const number = `operands[${index}]`;
      if (kind === 'mask') return undefined;
      let text = number;
      if (kind === 'general') text = `general[${number}]`;
      if (kind === 'single' || kind === 'double') text = floatRegister(operand, number, view);
      if (!hoisted || role !== 'read') return text;
      hoisted.add(`const ${name}_${view ?? 'value'} = ${text};`);
      return `${name}_${view ?? 'value'}`;
    },
    words: hoisted ? WORDS : { ...WORDS, length: 'vector.length' },
    leave,
    memory(view) {
      hoisted?.add(`const ${view} = memory.${view};`);
      return `${hoisted ? '' : 'memory.'}${view}[${place(viewShift(view))}]`;
    },
  });
}

function loops(code: string, masked: boolean): string {
  const upTo = (end: string): string => `for (let i = 0; i < ${end}; i++)`;
  return code
    .replaceAll('for (i of active)', `${upTo('length')}${masked ? ' if (vm[i] !== 0)' : ''}`)
    .replaceAll('for (i of elements)', upTo('length'))
    .replaceAll('for (i of register)', upTo('vector.maximum'));
}

function vectorBody(definition: InstructionDefinition): string {
  const { operands, meaning, access } = definition;
  const hoisted = new Set(['const { length, partial } = vector;']);
  const numberOf = (name: string): string => {
    const index = operands.findIndex((operand) => operand.name === name);
    return index < 0 ? '0' : `operands[${index}]`;
  };
  // Doubles are put together beforehand, and taken apart again afterwards.
  const count =
    definition.occupancy === 'register' || definition.occupancy === 'one element'
      ? 'vector.maximum'
      : 'length';
  let packing = '';
  for (const [, name, format] of meaning.matchAll(/\b(v[dab])\.(wu|w|s|d)\[/g)) {
    const room = ['vd', 'va', 'vb'].indexOf(name);
    hoisted.add(
      `const ${name}_${format} = vector.${format === 'd' ? `doubles[${room}]` : `${format}[${numberOf(name)}]`};`,
    );
    if (format !== 'd') continue;
    const copy = `(${numberOf(name)}, ${room}, ${count});`;
    hoisted.add(
      `${name === 'vd' ? `if (vector.full[${numberOf('vm')}] === 0) ` : ''}vector.unpack${copy}`,
    );
    if (name === 'vd') packing = `vector.pack${copy}`;
  }
  for (const name of ['vm', 'ma', 'mb', 'md'])
    if (name === 'vm' || meaning.includes(`${name}[`))
      hoisted.add(`const ${name} = vector.masks[${numberOf(name)}];`);

  let code: string;
  if (access) {
    code = `const { count, indices, addresses } = subject, { mask } = memory;
      if (subject.dense) {
        const start = (subject.first & mask) >> ${Math.log2(access.bytes)};
        for (let i = 0; i < count; i++) { ${body(definition, () => '(start + i) | 0', hoisted)} }
      } else for (let place = 0; place < count; place++) {
        const i = indices[place];
        ${body(definition, (shift) => `(addresses[place] & mask) >> ${shift}`, hoisted)}
      }`;
  } else {
    const template = body(definition, () => '', hoisted);
    code = template.includes('of active')
      ? `if (vector.full[${numberOf('vm')}] !== 0) { ${loops(template, false)} } else { ${loops(template, true)} }`
      : loops(template, false);
  }
  const writesMask = operands.some(({ name }) => name === 'md');
  return [
    ...hoisted,
    code,
    packing,
    writesMask ? `vector.maskWritten(${numberOf('md')});` : '',
  ].join('\n');
}

/** The function that `source` spells, which may use the statements from `leave`. */
export function instantiate<F>(source: string): F {
  const helpers = { trap, multiplyHigh, addressOf, indexAt };
  const make = new Function(...Object.keys(helpers), `'use strict'; return ${source};`);
  return make(...Object.values(helpers)) as F;
}

const meanings = new WeakMap<InstructionDefinition, Meaning>();

export function meaningOf(definition: InstructionDefinition): Meaning {
  let meaning = meanings.get(definition);
  if (meaning) return meaning;
  const onVectorUnit = definition.pipe !== 'scalar' && definition.pipe !== 'marker';
  const code = onVectorUnit
    ? vectorBody(definition)
    : body(definition, (shift) => `subject >> ${shift}`);
  const used = ['general', 'words', 'singles', 'doubles', 'vector'].filter((name) =>
    code.includes(name),
  );
  meaning = instantiate<Meaning>(
    `function (state, operands, memory, subject) { const { ${used} } = state; ${code} }`,
  );
  meanings.set(definition, meaning);
  return meaning;
}
