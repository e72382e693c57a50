/** Scalar operations. Those on `i64` that need more than their halves are in `wide.ts`. */

import type { Arithmetic, Value } from '../../ir/ir.ts';
import { OPERATIONS, type Operation } from '../../ir/operations.ts';
import { intValue } from '../../ir/values.ts';
import { fitsSigned16, fitsUnsigned16 } from '../machine-ir.ts';
import { HI_LO, ZERO, type Register } from '../registers.ts';
import { choose, compare, comparisonValue, flagOf, formatOf } from './conditions.ts';
import { splitOffset } from './folding.ts';
import { KINDS, type Selector } from './selector.ts';
import { selectWide } from './wide.ts';

/** The comparison that picks the second operand, and whether that operand stands on its left. */
const EXTREMES: Partial<Record<Operation, [Operation, boolean]>> = {
  smin: ['slt', true],
  smax: ['slt', false],
  umin: ['ult', true],
  umax: ['ult', false],
  fmin: ['flt', true],
  fmax: ['flt', false],
};

const SHIFTS: Partial<Record<Operation, string>> = { shl: 'sll', ashr: 'sra', lshr: 'srl' };

export function selectScalar(s: Selector, instruction: Arithmetic): readonly Register[] {
  const { op, type, args } = instruction;
  const [a, b] = args;
  const extreme = EXTREMES[op];
  if (extreme) {
    const flag = extreme[1] ? compare(s, extreme[0], b, a) : compare(s, extreme[0], a, b);
    return choose(s, flag, b, a);
  }
  const { shape, domain, commutative } = OPERATIONS[op];
  if (shape === 'select') return choose(s, flagOf(s, a), b, args[2]);
  if (shape === 'compare') return [comparisonValue(s, op, a, b)];
  if (shape === 'convert') return convert(s, instruction);
  if (domain === 'float') {
    const uses = args.map((arg) => s.use(arg));
    return [s.compute(KINDS[type][0], `${op.slice(1)}.${formatOf(a)}`, uses)];
  }
  const [left, right] = commutative && a.op === 'constant' ? [b, a] : [a, b];
  if (type === 'i64') return selectWide(s, op, left, right);
  const sum = splitOffset(instruction);
  if (sum && fitsSigned16(sum.offset)) return [s.wordWith('addiu', s.use(sum.base), sum.offset)];
  return [args.length === 1 ? unary(s, op, s.use(a)) : binary(s, op, left, right)];
}

function unary(s: Selector, op: Operation, x: Register): Register {
  if (op === 'zext8' || op === 'zext16') return s.wordWith('andi', x, op === 'zext8' ? 255 : 65535);
  if (op === 'abs') {
    const sign = s.wordWith('sra', x, 31);
    return s.word('subu', s.word('xor', x, sign), sign);
  }
  const spare = op === 'sext8' ? 24 : 16;
  return s.wordWith('sra', s.wordWith('sll', x, spare), spare);
}

function binary(s: Selector, op: Operation, a: Value, b: Value): Register {
  const constant = intValue(b);
  const x = s.use(a);
  const shift = SHIFTS[op];
  if (shift) {
    if (constant === undefined) return s.word(`${shift}v`, x, s.use(b));
    return s.wordWith(shift, x, constant & 31);
  }
  switch (op) {
    case 'add':
    case 'sub':
      return s.word(`${op}u`, x, s.use(b));
    case 'mul':
      if (!constant || constant & (constant - 1)) return s.word('mul', x, s.use(b));
      return s.wordWith('sll', x, 31 - Math.clz32(constant));
    case 'and':
    case 'or':
    case 'xor':
      if (op === 'xor' && constant === -1) return s.word('nor', x, ZERO);
      if (constant === undefined || !fitsUnsigned16(constant)) return s.word(op, x, s.use(b));
      return s.wordWith(`${op}i`, x, constant);
    default:
      s.emit(op.startsWith('u') ? 'divu' : 'div', [HI_LO], [x, s.use(b)]);
      return s.word(op.endsWith('div') ? 'mflo' : 'mfhi', HI_LO);
  }
}

/** `prepare/conversions.ts` has left only those that the machine has. */
function convert(s: Selector, instruction: Arithmetic): readonly Register[] {
  const { op, type, args } = instruction;
  const [source] = args;
  const [kind] = KINDS[type];
  if (source.type === type) return s.parts(source).map((part) => s.copy(kind, part));
  const [x, high] = s.parts(source);
  switch (op) {
    case 'sext32': {
      const sign = s.wordWith('sra', x, 31);
      return [s.copy('word', x), sign];
    }
    case 'zext32':
      return [s.copy('word', x), ZERO];
    case 'trunc':
      return [s.copy('word', x)];
    case 'stof':
      return [s.compute(kind, `cvt.${formatOf(instruction)}.w`, bitcast(s, 'f32', x, high))];
    case 'ftos':
      return [s.word('mfc1', s.compute('single', `trunc.w.${formatOf(source)}`, [x]))];
    case 'fconv':
      return [s.compute(kind, `cvt.${formatOf(instruction)}.${formatOf(source)}`, [x])];
    default:
      return bitcast(s, type, x, high);
  }
}

function bitcast(s: Selector, to: string, x: Register, high: Register): Register[] {
  if (to === 'f32' || to === 'f64') {
    const result = s.compute(KINDS[to][0], 'mtc1', [x], { syntax: '%u0, %d0' });
    if (to === 'f64') s.emit('mtc1', [result], [high, result], { syntax: '%u0, %h1' });
    return [result];
  }
  const low = s.word('mfc1', x);
  return to === 'i32' ? [low] : [low, s.compute('word', 'mfc1', [x], { syntax: '%d0, %h0' })];
}
