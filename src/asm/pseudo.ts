/**
 * The pseudo-instructions of SPIM, MARS and the textbook. A form is tried only when the real
 * instruction of that name does not match, and its expansion may use other pseudo-instructions.
 */
import { inputError } from '../diagnostics/errors.ts';
import { aluInputOf } from '../machine/registers.ts';
import { isInRange, pseudoForm, type Form } from './forms.ts';
import {
  constant,
  knownWord,
  withPart,
  type Operand,
  type RegisterOperand,
  type Value,
} from './operands.ts';

export type Emit = (mnemonic: string, ...operands: (Operand | number)[]) => void;
type Expansion = (emit: Emit, ...operands: Operand[]) => void;

interface PseudoForm extends Form {
  readonly expand: Expansion;
}

function general(number: number): RegisterOperand {
  return { kind: 'register', file: 'general', number };
}

export const ZERO = general(0);
const RA = general(31);
/** Stands for `$at` until the whole program has been read, since it may use `$at` (R1) itself. */
export const SCRATCH = general(-1);

const forms = new Map<string, PseudoForm[]>();
export const PSEUDO_INSTRUCTIONS: ReadonlyMap<string, readonly PseudoForm[]> = forms;

function pseudo(written: string, expand: Expansion): void {
  const [mnemonic] = written.split(' ', 1);
  const form = { ...pseudoForm(written.slice(mnemonic.length + 1)), expand };
  forms.set(mnemonic, [...(forms.get(mnemonic) ?? []), form]);
}

function inRegister(emit: Emit, operand: Operand): Operand {
  if (operand.kind === 'register') return operand;
  if (knownWord(operand) === 0) return ZERO;
  emit('li', SCRATCH, operand);
  return SCRATCH;
}

function isShort(operand: Operand): boolean {
  return isInRange(operand, -0x8000, 0x7fff);
}

function plus(operand: Operand, bytes: number): Operand {
  if (operand.kind === 'address')
    return { ...operand, offset: plus(operand.offset, bytes) as Value };
  const value = operand as Value;
  return { ...value, constant: BigInt.asIntN(32, value.constant + BigInt(bytes)) };
}

function nextRegister(operand: Operand): Operand {
  const register = operand as RegisterOperand;
  if (register.number === 31)
    throw inputError('no register follows this one to make a pair', register.token);
  return { ...register, number: register.number + 1 };
}

function isBaseOf(address: Operand, register: Operand): boolean {
  return address.kind === 'address' && address.base.number === (register as RegisterOperand).number;
}

// Constants and moves

pseudo('li rd, value', (emit, rd, operand) => {
  const value = operand as Value;
  if (isShort(value)) return emit('addiu', rd, ZERO, value);
  if (isInRange(value, 0, 0xffff)) return emit('ori', rd, ZERO, value);
  emit('lui', rd, withPart(value, 'upper'));
  const lower = withPart(value, 'lower');
  if (knownWord(lower) !== 0) emit('ori', rd, rd, lower);
});
pseudo('la rd, address', (emit, rd, address) =>
  address.kind === 'address'
    ? emit('addu', rd, address.base, address.offset)
    : emit('li', rd, address),
);
pseudo('lui rd, negative', (emit, rd, value) => emit('lui', rd, knownWord(value)! & 0xffff));
pseudo('move rd, rs', (emit, rd, rs) => {
  // An ALU input can only be the operand that it feeds.
  if (aluInputOf((rs as RegisterOperand).number)?.port === 'rs') emit('addu', rd, rs, ZERO);
  else emit('addu', rd, ZERO, rs);
});

function numberOf(operand: Operand): number {
  return operand.kind === 'real' ? operand.value : Number((operand as Value).constant);
}

pseudo('li.s fd, number', (emit, fd, number) => {
  const [bits] = new Int32Array(Float32Array.of(numberOf(number)).buffer);
  emit('mtc1', inRegister(emit, constant(bits)), fd);
});
pseudo('li.d dd, number', (emit, dd, number) => {
  const [low, high] = new Int32Array(Float64Array.of(numberOf(number)).buffer);
  emit('mtc1', inRegister(emit, constant(low)), dd);
  emit('mtc1', inRegister(emit, constant(high)), nextRegister(dd));
});
for (const move of ['mtc1', 'mfc1']) {
  pseudo(`${move}.d rt, dd`, (emit, rt, dd) => {
    emit(move, rt, dd);
    emit(move, nextRegister(rt), nextRegister(dd));
  });
}
pseudo('mtc1 vlr, rt|value', (emit, _, length) => emit('mtvl', inRegister(emit, length)));
pseudo('mtc1 rs, vlr', (emit, rs) => emit('mtvl', rs));
pseudo('mfc1 rd, vlr', (emit, rd) => emit('mfvl', rd));
pseudo('setvl rd, value', (emit, rd, length) => emit('setvl', rd, inRegister(emit, length)));
pseudo('move lc, rt|value', (emit, _, count) => emit('mtlc', inRegister(emit, count)));
pseudo('li lc, value', (emit, _, count) => emit('mtlc', inRegister(emit, count)));
pseudo('move esc, rt|value', (emit, _, count) => emit('mtesc', inRegister(emit, count)));
pseudo('li esc, value', (emit, _, count) => emit('mtesc', inRegister(emit, count)));
pseudo('move rd, lc', (emit, rd) => emit('mflc', rd));

// Arithmetic

const WITH_IMMEDIATE = {
  add: 'addi',
  addu: 'addiu',
  slt: 'slti',
  sltu: 'sltiu',
  and: 'andi',
  or: 'ori',
  xor: 'xori',
};
for (const [name, immediateName] of Object.entries(WITH_IMMEDIATE)) {
  const logical = ['and', 'or', 'xor'].includes(name);
  const expand: Expansion = (emit, rd, rs, operand) => {
    const written = operand as Value;
    // A logical instruction does not extend the sign of `%lo`.
    const value = logical && written.part === '%lo' ? withPart(written, 'lower') : written;
    if (logical ? isInRange(value, 0, 0xffff) : isShort(value)) emit(immediateName, rd, rs, value);
    else emit(name, rd, rs, inRegister(emit, value));
  };
  pseudo(`${name} rd, rs, value`, expand);
  pseudo(`${immediateName} rd, rs, value`, expand);
}
for (const u of ['', 'u']) {
  const expand: Expansion = (emit, rd, rs, value) => {
    const word = knownWord(value);
    if (word !== undefined && isShort(constant(-word))) emit(`addi${u}`, rd, rs, -word);
    else emit(`sub${u}`, rd, rs, inRegister(emit, value));
  };
  pseudo(`sub${u} rd, rs, value`, expand);
  pseudo(`subi${u} rd, rs, value`, expand);
  pseudo(`neg${u} rd, rs`, (emit, rd, rs) => emit(`sub${u}`, rd, ZERO, rs));
  for (const [name, result] of [
    ['div', 'mflo'],
    ['rem', 'mfhi'],
  ]) {
    pseudo(`${name}${u} rd, rs, rt|value`, (emit, rd, rs, divisor) => {
      emit(`div${u}`, rs, inRegister(emit, divisor));
      emit(result, rd);
    });
  }
}
for (const name of ['mul', 'nor']) {
  pseudo(`${name} rd, rs, value`, (emit, rd, rs, value) =>
    emit(name, rd, rs, inRegister(emit, value)),
  );
}
pseudo('mulu rd, rs, rt|value', (emit, rd, rs, factor) => {
  emit('multu', rs, inRegister(emit, factor));
  emit('mflo', rd);
});
pseudo('mulo rd, rs, rt|value', (emit, rd, rs, factor) => {
  emit('mult', rs, inRegister(emit, factor));
  emit('mfhi', SCRATCH);
  emit('mflo', rd);
  emit('sra', rd, rd, 31);
  emit('tne', SCRATCH, rd);
  emit('mflo', rd);
});
pseudo('mulou rd, rs, rt|value', (emit, rd, rs, factor) => {
  emit('mulu', rd, rs, factor);
  emit('mfhi', SCRATCH);
  emit('tne', SCRATCH, ZERO);
});
pseudo('not rd, rs', (emit, rd, rs) => emit('nor', rd, rs, ZERO));
pseudo('abs rd, rs', (emit, rd, rs) => {
  emit('sra', SCRATCH, rs, 31);
  emit('xor', rd, rs, SCRATCH);
  emit('subu', rd, rd, SCRATCH);
});
for (const shift of ['sll', 'srl', 'sra']) {
  pseudo(`${shift} rd, rs, rt`, (emit, ...operands) => emit(`${shift}v`, ...operands));
  pseudo(`${shift}v rd, rs, sa`, (emit, ...operands) => emit(shift, ...operands));
}
for (const [name, forward, back] of [
  ['rol', 'sll', 'srl'],
  ['ror', 'srl', 'sll'],
]) {
  const rotate = (
    emit: Emit,
    rd: Operand,
    rs: Operand,
    by: Operand,
    rest: Operand | number,
  ): void => {
    emit(back, SCRATCH, rs, rest);
    emit(forward, rd, rs, by);
    emit('or', rd, rd, SCRATCH);
  };
  pseudo(`${name} rd, rs, sa`, (emit, rd, rs, by) =>
    rotate(emit, rd, rs, by, -knownWord(by)! & 31),
  );
  pseudo(`${name} rd, rs, rt`, (emit, rd, rs, by) => {
    emit('negu', SCRATCH, by);
    rotate(emit, rd, rs, by, SCRATCH);
  });
}

const TWO_OPERAND = `add addu addi addiu sub subu subi subiu and andi or ori xor xori nor mul
  slt sltu slti sltiu sll srl sra sllv srlv srav`;
for (const name of TWO_OPERAND.split(/\s+/)) {
  const second = name.includes('i') ? 'value' : 'rt|value';
  pseudo(`${name} rd, ${second}`, (emit, rd, operand) => emit(name, rd, rd, operand));
}
for (const name of ['neg', 'negu', 'not', 'abs'])
  pseudo(`${name} rd`, (emit, rd) => emit(name, rd, rd));

// Comparisons and branches

pseudo('seq rd, rs, rt|value', (emit, rd, rs, other) => {
  emit('xor', rd, rs, other);
  emit('sltiu', rd, rd, 1);
});
pseudo('sne rd, rs, rt|value', (emit, rd, rs, other) => {
  emit('xor', rd, rs, other);
  emit('sltu', rd, ZERO, rd);
});
for (const u of ['', 'u']) {
  pseudo(`sgt${u} rd, rs, rt|value`, (emit, rd, rs, other) =>
    emit(`slt${u}`, rd, inRegister(emit, other), rs),
  );
  for (const [name, opposite] of [
    ['sge', 'slt'],
    ['sle', 'sgt'],
  ]) {
    pseudo(`${name}${u} rd, rs, rt|value`, (emit, rd, rs, other) => {
      emit(opposite + u, rd, rs, other);
      emit('xori', rd, rd, 1);
    });
  }
  const branches = [
    ['blt', 'slt', 'bne'],
    ['bge', 'slt', 'beq'],
    ['bgt', 'sgt', 'bne', 'bge'],
    ['ble', 'sgt', 'beq', 'blt'],
  ];
  for (const [name, compare, branch, againstNext] of branches) {
    pseudo(`${name}${u} rs, rt|value, label`, (emit, rs, other, label) => {
      const word = knownWord(other);
      if (word === 0 && !u) return emit(`${name}z`, rs, label);
      // There is no "set if greater" with an immediate, but x > n is x >= n + 1.
      if (againstNext && word !== undefined && word !== -1 && isShort(constant(word + 1))) {
        return emit(againstNext + u, rs, word + 1, label);
      }
      emit(compare + u, SCRATCH, rs, other);
      emit(branch, SCRATCH, ZERO, label);
    });
  }
}
for (const name of ['beq', 'bne']) {
  pseudo(`${name} rs, value, label`, (emit, rs, value, label) =>
    emit(name, rs, inRegister(emit, value), label),
  );
  pseudo(`${name}z rs, label`, (emit, rs, label) => emit(name, rs, ZERO, label));
}
pseudo('b label', (emit, label) => emit('j', label));
pseudo('bal label', (emit, label) => emit('jal', label));
pseudo('j rs', (emit, rs) => emit('jr', rs));
pseudo('jal rs', (emit, rs) => emit('jalr', RA, rs));
pseudo('jalr rs', (emit, rs) => emit('jalr', RA, rs));

// Loads and stores

for (const [format, register, width] of [
  ['s', 'fd', 'w'],
  ['d', 'dd', 'd'],
]) {
  pseudo(`l.${format} ${register}, #number`, (emit, ...operands) =>
    emit(`li.${format}`, ...operands),
  );
  pseudo(`l.${format} ${register}, address`, (emit, ...operands) =>
    emit(`l${width}c1`, ...operands),
  );
  pseudo(`s.${format} ${register}, address`, (emit, ...operands) =>
    emit(`s${width}c1`, ...operands),
  );
}

/** SPIM's `ld` and `sd` move a pair of registers; the textbook's move one that has 64 bits. */
function isTextbookRegister({ token }: Operand): boolean {
  return /^r\d/i.test(token?.text ?? '');
}

pseudo('ld rd, address', (emit, rd, address) => {
  if (isTextbookRegister(rd)) return emit('lw', rd, address);
  const halves = [
    [rd, address],
    [nextRegister(rd), plus(address, 4)],
  ];
  if (isBaseOf(address, rd)) halves.reverse();
  for (const half of halves) emit('lw', ...half);
});
pseudo('sd rt, address', (emit, rt, address) => {
  const upper = plus(address, 4);
  if (!isTextbookRegister(rt)) {
    emit('sw', rt, address);
    emit('sw', nextRegister(rt), upper);
  } else if (upper.kind === 'address' && isShort(upper.offset)) {
    emit('sw', rt, address);
    emit('sra', SCRATCH, rt, 31);
    emit('sw', SCRATCH, upper);
  } else {
    // The scratch register holds the address, so the sign is made in rt, which is then reloaded.
    emit('la', SCRATCH, address);
    emit('sw', rt, atScratch(0));
    emit('sra', rt, rt, 31);
    emit('sw', rt, atScratch(4));
    emit('lw', rt, atScratch(0));
  }
});
pseudo('ld dd, #number', (emit, ...operands) => emit('li.d', ...operands));
pseudo('ld dd, address', (emit, ...operands) => emit('ldc1', ...operands));
pseudo('sd dd, address', (emit, ...operands) => emit('sdc1', ...operands));

function atScratch(offset: number): Operand {
  return { kind: 'address', offset: constant(offset), base: SCRATCH };
}

for (const move of ['lw', 'sw']) {
  pseudo(`u${move} rt, address`, (emit, rt, address) => {
    emit('la', SCRATCH, address);
    emit(`${move}l`, rt, atScratch(3));
    emit(`${move}r`, rt, atScratch(0));
  });
}
for (const u of ['', 'u']) {
  pseudo(`ulh${u} rd, address`, (emit, rd, address) => {
    emit('la', SCRATCH, address);
    emit(`lb${u}`, rd, atScratch(1));
    emit('lbu', SCRATCH, atScratch(0));
    emit('sll', rd, rd, 8);
    emit('or', rd, rd, SCRATCH);
  });
}
pseudo('ush rt, address', (emit, rt, address) => {
  // The scratch register holds the address, so rt is shifted in place and then put back.
  emit('la', SCRATCH, address);
  emit('sb', rt, atScratch(0));
  emit('srl', rt, rt, 8);
  emit('sb', rt, atScratch(1));
  emit('lbu', SCRATCH, atScratch(0));
  emit('sll', rt, rt, 8);
  emit('or', rt, rt, SCRATCH);
});
