/** Sets of registers as bits, and the ones that an instruction reads and writes, from its table row. */

import { HOST_CALLS } from '../../machine/host-calls.ts';
import {
  operandNamed,
  registersUsed,
  type Implicit,
  type Instruction,
} from '../../machine/instructions/table.ts';
import {
  GENERAL_REGISTERS,
  parseRegister,
  REGISTER,
  registerName,
  type Register,
} from '../../machine/registers.ts';
import { decrementsCounter } from '../../sim/vliw/bundles.ts';

export type Locations = bigint;

const FIRST = { general: 0, hi: 32, lo: 33, fcc: 34, length: 42, counter: 43, esc: 44, float: 45 };
const FIRST_MASK = 77;
const FIRST_VECTOR = 85;
const FILES = { ...FIRST, mask: FIRST_MASK, vector: FIRST_VECTOR };

const bit = (index: number): Locations => 1n << BigInt(index);

export const EVERYTHING: Locations = -1n;
export const LENGTH = bit(FIRST.length);
export const COUNTER = bit(FIRST.counter);
export const DEFAULT_MASK = bit(FIRST_MASK);
export const STACK_POINTER = bit(REGISTER.sp);
/** The vector and mask registers, however many the machine has. */
export const VECTOR_REGISTERS: Locations = EVERYTHING << BigInt(FIRST_MASK);

export function locationsOf(registers: readonly Register[]): Locations {
  // An ALU input holds a value for one cycle only, and has rules of its own.
  return registers
    .filter(({ file, number }) => file !== 'general' || number < GENERAL_REGISTERS.length)
    .reduce((set, { file, number }) => set | bit(FILES[file] + number), 0n);
}

const named = (names: string): Locations =>
  locationsOf(names.split(' ').flatMap((name) => parseRegister(`$${name}`) ?? []));

export const CALLEE_SAVED = named(
  's0 s1 s2 s3 s4 s5 s6 s7 fp gp sp f20 f21 f22 f23 f24 f25 f26 f27 f28 f29 f30 f31',
);

/** The members of a finite set, one by one. */
export function* members(set: Locations): Generator<Locations> {
  for (let rest = set; rest !== 0n; rest &= rest - 1n) yield rest & -rest;
}

/** Which file a single location is in, and its number there. */
export function placeOf(location: Locations): { file: keyof typeof FILES; number: number } {
  const index = location.toString(2).length - 1;
  const files = Object.keys(FILES) as (keyof typeof FILES)[];
  const file = files.findLast((each) => FILES[each] <= index)!;
  return { file, number: index - FILES[file] };
}

export function nameOf(location: Locations): string {
  const { file, number } = placeOf(location);
  if (file === 'hi' || file === 'lo' || file === 'esc') return file;
  if (file === 'fcc') return `condition flag ${number}`;
  if (file === 'length') return 'the vector length';
  return file === 'counter' ? 'the loop counter' : registerName({ file, number });
}

export interface Effects {
  readonly reads: Locations;
  /** A masked or short vector write, or a predicated load, counts as a whole one. */
  readonly writes: Locations;
}

export function effectsOf(instruction: Instruction): Effects {
  const { definition } = instruction;
  // The machine counts only finished work, so counting destroys nothing that a restart needs.
  if (definition.mnemonic === 'commitbar_loop') return { reads: 0n, writes: 0n };
  const implicit = (name: Implicit): Locations => {
    if (name === 'ra' || name === 'vm') return 0n;
    return bit(FIRST[name] + (name === 'fcc' ? (operandNamed(instruction, 'cc') ?? 0) : 0));
  };
  const used = (use: 'read' | 'write', unnamed: readonly Implicit[]): Locations =>
    unnamed.reduce(
      (set, name) => set | implicit(name),
      locationsOf(registersUsed(instruction, use)) & ~bit(REGISTER.zero),
    );
  const writes = decrementsCounter(instruction) ? 0n : used('write', definition.writes);
  return { reads: used('read', definition.reads), writes };
}

const call = (reads: string, writes = ''): Effects => ({
  reads: named(`v0 ${reads}`),
  writes: named(writes),
});

/** The calls of SPIM and MARS that C has no name for. */
const SYSTEM_CALLS = new Map<number, Effects>([
  ...[1, 4, 16, 32, 34, 35, 36].map((number): [number, Effects] => [number, call('a0')]),
  [2, call('f12')],
  [3, call('f12 f13')],
  [5, call('', 'v0')],
  [6, call('', 'f0')],
  [7, call('', 'f0 f1')],
  [8, call('a0 a1')],
  [10, call('')],
  [12, call('', 'v0')],
  [30, call('', 'a0 a1')],
]);

for (const { number, parameters, result } of Object.values(HOST_CALLS)) {
  let [integer, float] = [0, 10];
  const reads = parameters.map((type) => {
    if (type === 'i32') return `a${integer++}`;
    float += 2;
    return type === 'f32' ? `f${float}` : `f${float} f${float + 1}`;
  });
  const writes = { void: '', i32: 'v0', f32: 'f0', f64: 'f0 f1' }[result];
  SYSTEM_CALLS.set(number, call(reads.join(' '), writes));
}

const ANY_CALL = call('a0 a1 a2 a3 f12 f13 f14 f15');

export function systemCallEffects(number: number | undefined): Effects {
  return SYSTEM_CALLS.get(number ?? -1) ?? ANY_CALL;
}
