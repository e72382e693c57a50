/**
 * Matches operands against the ways in which an instruction can be written, and explains a
 * mismatch. Real instructions and pseudo-instructions describe their forms in one notation.
 */
import { inputError, type InputError } from '../diagnostics/errors.ts';
import type {
  InstructionDefinition,
  Operand as TableOperand,
} from '../machine/instructions/table.ts';
import type { RegisterFile } from '../machine/registers.ts';
import { quote, type Token } from './lexer.ts';
import {
  asValue,
  constant,
  fitsBits,
  knownWord,
  looksLikeRegister,
  type Operand,
} from './operands.ts';

export interface Slot {
  readonly expected: string;
  /** The operand as this slot reads it, or undefined if it does not fit. */
  fit(operand: Operand): Operand | undefined;
  /** What the operand is when it is left out. */
  readonly fallback?: Operand;
}

export interface Form {
  readonly syntax: string;
  readonly slots: readonly Slot[];
}

function slot(expected: string, accepts: (operand: Operand) => boolean): Slot {
  return { expected, fit: (operand) => (accepts(operand) ? operand : undefined) };
}

function isIn(file: RegisterFile, operand: Operand): boolean {
  return operand.kind === 'register' && operand.file === file;
}

function fitWord(operand: Operand): Operand | undefined {
  const value = asValue(operand);
  return value && fitsBits(value.constant, 32) ? value : undefined;
}

function fitAddress(operand: Operand): Operand | undefined {
  if (operand.kind !== 'address') return fitWord(operand);
  return isIn('general', operand.base) && fitWord(operand.offset) ? operand : undefined;
}

function pair(expected: string, file: RegisterFile): Slot {
  return slot(
    expected,
    (x) => x.kind === 'pair' && isIn('general', x.base) && isIn(file, x.second),
  );
}

function keyword(word: string): Slot {
  return slot(
    word,
    (x) => x.kind === 'value' && x.token?.text.toLowerCase().replace('$', '') === word,
  );
}

export function isInRange(operand: Operand, least: number, most: number): boolean {
  const word = knownWord(operand);
  if (word !== undefined) return least <= word && word <= most;
  if (operand.kind !== 'value' || !operand.part) return false;
  return operand.part === '%lo' ? least <= -0x8000 : most >= 0xffff;
}

function range(least: number, most: number): Slot {
  return slot(`a constant from ${least} to ${most}`, (operand) => isInRange(operand, least, most));
}

const SLOTS = {
  general: slot('a general register', (x) => isIn('general', x)),
  single: slot('a floating-point register', (x) => isIn('float', x)),
  double: slot(
    'an even floating-point register',
    (x) => x.kind === 'register' && x.file === 'float' && x.number % 2 === 0,
  ),
  vector: slot('a vector register', (x) => isIn('vector', x)),
  mask: slot('a mask register', (x) => isIn('mask', x)),
  flag: range(0, 7),
  label: { expected: 'a label', fit: fitWord },
  address: { expected: 'an address, such as 8($t0) or a label', fit: fitAddress },
} satisfies Record<string, Slot>;

/** A vector access may also name its base register alone. */
const BASE: Slot = {
  expected: 'a base register or an address',
  fit: (operand) =>
    operand.kind === 'register' && operand.file === 'general'
      ? { kind: 'address', offset: constant(0), base: operand, token: operand.token }
      : operand.kind === 'register'
        ? undefined
        : fitAddress(operand),
};

const PSEUDO_SLOTS: Readonly<Record<string, Slot>> = {
  rd: SLOTS.general,
  rs: SLOTS.general,
  rt: SLOTS.general,
  fd: SLOTS.single,
  dd: SLOTS.double,
  label: SLOTS.label,
  address: SLOTS.address,
  sa: range(0, 31),
  negative: range(-0x8000, -1),
  value: slot('a 32-bit constant', (x) => x.kind === 'value' && fitsBits(x.constant, 32)),
  'rt|value': slot(
    'a general register or a 32-bit constant',
    (x) => isIn('general', x) || (x.kind === 'value' && fitsBits(x.constant, 32)),
  ),
  number: slot(
    'a number',
    (x) => x.kind === 'real' || (x.kind === 'value' && x.labels.length === 0),
  ),
  '#number': slot(
    'a number',
    (x) => x.token?.text === '#' && (x.kind === 'real' || knownWord(x) !== undefined),
  ),
  vlr: keyword('vlr'),
  lc: keyword('lc'),
  esc: keyword('esc'),
};

export function pseudoForm(syntax: string): Form {
  return { syntax, slots: syntax.split(', ').map((name) => PSEUDO_SLOTS[name]) };
}

function tableSlot({ kind, range: bounds, optional }: TableOperand): Slot {
  const plain = kind === 'immediate' ? range(...bounds!) : SLOTS[kind];
  if (!optional) return plain;
  return {
    ...plain,
    fallback: kind === 'mask' ? { kind: 'register', file: 'mask', number: 0 } : constant(0),
  };
}

/** Two of a row's operands in one pair of parentheses make one slot. */
export function tableForm({ syntax, operands, vector }: InstructionDefinition): Form {
  const slots: Slot[] = [];
  for (let i = 0; i < operands.length; i++) {
    const { name } = operands[i];
    if (name !== 'offset' && name !== 'base') {
      slots.push(tableSlot(operands[i]));
      continue;
    }
    const second = operands[++i];
    if (name === 'offset') slots.push(vector ? BASE : SLOTS.address);
    else if (second.kind === 'vector') slots.push(pair('(base+index vector)', 'vector'));
    else slots.push(pair('(base, stride)', 'general'));
  }
  return { syntax, slots };
}

/** The slots that `count` operands fill. A form has one optional slot at most. */
function filledSlots({ slots }: Form, count: number): readonly Slot[] | undefined {
  const filled = count === slots.length ? slots : slots.filter(({ fallback }) => !fallback);
  return filled.length === count ? filled : undefined;
}

/** One operand for each slot, or undefined if the form does not match. */
export function matchForm(form: Form, operands: readonly Operand[]): Operand[] | undefined {
  if (!filledSlots(form, operands.length)) return undefined;
  const complete = operands.length === form.slots.length;
  const fitted: Operand[] = [];
  let next = 0;
  for (const { fit, fallback } of form.slots) {
    const operand = fallback && !complete ? fallback : fit(operands[next++]);
    if (!operand) return undefined;
    fitted.push(operand);
  }
  return fitted;
}

function hint({ kind, token }: Operand, expected: string): string {
  const text = token?.text ?? '';
  if (/^v[01]$/i.test(text) && expected.includes('general')) {
    return `; ${text} is a vector register, and $${text.toLowerCase()} the general one`;
  }
  if (/^\$v\d+$/i.test(text) && expected.includes('vector')) return '; vector registers take no $';
  if (kind === 'value' && looksLikeRegister(text)) return `; there is no register ${quote(text)}`;
  return '';
}

/** Blames the operand at which the closest forms stop matching. */
export function mismatchError(
  mnemonic: Token,
  forms: readonly Form[],
  operands: readonly Operand[],
): InputError {
  const misses = forms.flatMap((form) => {
    const slots = filledSlots(form, operands.length);
    if (!slots) return [];
    const index = slots.findIndex(({ fit }, i) => !fit(operands[i]));
    return index < 0 ? [] : [{ index, expected: slots[index].expected }];
  });
  if (misses.length === 0) {
    const ways = forms.map(({ syntax }) => `'${`${mnemonic.text} ${syntax}`.trim()}'`);
    return inputError(
      `wrong number of operands; expected ${[...new Set(ways)].join(' or ')}`,
      mnemonic,
    );
  }
  const furthest = Math.max(...misses.map(({ index }) => index));
  const wanted = [
    ...new Set(misses.filter(({ index }) => index === furthest).map((miss) => miss.expected)),
  ];
  const expected = wanted
    .filter((text) => !wanted.some((other) => other !== text && other.includes(text)))
    .join(' or ');
  const operand = operands[furthest];
  return inputError(
    `operand ${furthest + 1} of ${quote(mnemonic.text)} must be ${expected}${hint(operand, expected)}`,
    operand.token ?? mnemonic,
  );
}
