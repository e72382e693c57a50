/** Vector instructions, in the order given. The length is already set (see `vector-length.ts`). */

import type { Value, VectorInstruction, VectorLoad, VectorStore } from '../../ir/ir.ts';
import { OPERATIONS, type Operation } from '../../ir/operations.ts';
import { elementOf, isVectorType, type MemoryType } from '../../ir/types.ts';
import { newVirtual } from '../machine-ir.ts';
import { ZERO, type Register } from '../registers.ts';
import { isUnitStride } from './folding.ts';
import { basedAddress } from './memory.ts';
import { KINDS, type Details, type Selector } from './selector.ts';

// prettier-ignore
const STEMS: Partial<Record<Operation, string>> = {
  sdiv: 'div', udiv: 'divu', srem: 'rem', urem: 'remu', shl: 'sll', ashr: 'sra', lshr: 'srl',
  smin: 'min', smax: 'max', umin: 'minu', umax: 'maxu',
  sext8: 'sextb', zext8: 'zextb', sext16: 'sexth', zext16: 'zexth',
  slt: 'lt', sle: 'le', ult: 'ltu', ule: 'leu',
};

const WIDTHS: Partial<Record<MemoryType, string>> = {
  i8: 'b',
  u8: 'bu',
  i16: 'h',
  u16: 'hu',
  i32: 'w',
  f32: 's',
  f64: 'd',
};

function stemOf(operation: Operation): string {
  return STEMS[operation] ?? operation.replace(/^f/, '');
}

function formatOf({ type }: Value): string {
  return WIDTHS[elementOf(type) as MemoryType]!;
}

function isVector(value: Value): boolean {
  return isVectorType(value.type);
}

function isAllLanes(value: Value): boolean {
  return value.op === 'constant' && value.type === 'mask';
}

function vectorOperand(s: Selector, value: Value): Register {
  if (value.type === 'mask') {
    const zeros = s.compute('vector', 'splat.w', [ZERO]);
    return s.compute('vector', 'mergesv.w', [s.use(value), s.integer(1), zeros]);
  }
  const register = s.use(value);
  return isVector(value) ? register : s.compute('vector', `splat.${formatOf(value)}`, [register]);
}

function maskOperand(s: Selector, value: Value): Register {
  if (value.type === 'mask') return s.use(value);
  return s.compute('mask', 'snevs.w', [vectorOperand(s, value), ZERO]);
}

/** The last operand of an instruction that can be masked. */
function maskSuffix(s: Selector, mask: Value): Register[] {
  return isAllLanes(mask) ? [] : [s.use(mask)];
}

/** Two operands of which at least one is a vector, and the `vv`, `vs` or `sv` that says which. */
function sources(s: Selector, a: Value, b: Value): { form: string; uses: Register[] } {
  if (!isVector(a) && isVector(b)) return { form: 'sv', uses: [s.use(a), vectorOperand(s, b)] };
  const uses = [vectorOperand(s, a), isVector(b) ? vectorOperand(s, b) : s.use(b)];
  return { form: isVector(b) ? 'vv' : 'vs', uses };
}

export function selectVector(s: Selector, instruction: VectorInstruction): Register[] {
  const [, mask, a, b] = instruction.args;
  const [kind] = KINDS[instruction.type];
  const format = formatOf(instruction);
  const masked = (opcode: string, ...uses: Register[]): Register[] => [
    s.compute(kind, opcode, [...uses, ...maskSuffix(s, mask)]),
  ];
  switch (instruction.op) {
    case 'vector':
      return [elementwise(s, instruction, instruction.operation)];
    case 'vupdate': {
      const operand = isVector(b) ? vectorOperand(s, b) : s.use(b);
      const opcode = `${stemOf(instruction.operation)}v${isVector(b) ? 'v' : 's'}.${format}`;
      const total = s.copy('vector', vectorOperand(s, a));
      s.emit(opcode, [total], [total, operand, ...maskSuffix(s, mask)]);
      return [total];
    }
    case 'vreduce': {
      const { operation, ordered } = instruction;
      const order = ordered && (operation === 'fadd' || operation === 'fmul') ? 'o' : '';
      return masked(`red${order}${stemOf(operation)}.${format}`, s.use(a), vectorOperand(s, b));
    }
    case 'viota':
      return masked('iota');
    case 'vslide':
      return masked(`slide.${format}`, s.use(a), vectorOperand(s, b));
    case 'vextract':
      if (!isVector(a)) return [s.copy(kind, s.use(a))];
      return [s.compute(kind, `extract.${format}`, [s.use(a), s.use(b)])];
    case 'vload':
    case 'vstore':
      return access(s, instruction);
  }
}

function elementwise(
  s: Selector,
  instruction: VectorInstruction,
  operation: Operation | 'splat',
): Register {
  const [, mask, a, b, c] = instruction.args;
  const format = formatOf(instruction);
  const masked = (opcode: string, uses: Register[]): Register =>
    s.compute('vector', opcode, [...uses, ...maskSuffix(s, mask)]);

  if (operation !== 'splat' && OPERATIONS[operation].shape === 'compare') {
    return comparison(s, operation, a, b);
  }
  if (instruction.type === 'mask') return maskLogic(s, operation, a, b, c);
  if (operation === 'splat') return masked(`splat.${format}`, [s.use(a)]);
  if (operation === 'select') {
    const { form, uses } = sources(s, b, c);
    return s.compute('vector', `merge${form}.${format}`, [maskOperand(s, a), ...uses]);
  }
  const { shape, arity, commutative } = OPERATIONS[operation];
  if (shape === 'convert') {
    if (operation === 'bitcast' || format === formatOf(a)) {
      return s.copy('vector', vectorOperand(s, a));
    }
    const [to, from] = [
      operation === 'ftou' ? 'wu' : format,
      operation === 'utof' ? 'wu' : formatOf(a),
    ];
    return masked(`cvtv.${to}.${from}`, [vectorOperand(s, a)]);
  }
  if (arity === 1) return masked(`${stemOf(operation)}v.${format}`, [vectorOperand(s, a)]);
  const { form, uses } = commutative && !isVector(a) ? sources(s, b, a) : sources(s, a, b);
  return masked(`${stemOf(operation)}${form}.${format}`, uses);
}

function comparison(s: Selector, operation: Operation, a: Value, b: Value): Register {
  const mirrored = !isVector(a) && isVector(b);
  const test = mirrored ? stemOf(operation).replace('l', 'g') : stemOf(operation);
  const { form, uses } = mirrored ? sources(s, b, a) : sources(s, a, b);
  return s.compute('mask', `s${test}${form}.${formatOf(a)}`, uses);
}

function maskLogic(s: Selector, operation: string, a: Value, b: Value, c: Value): Register {
  const combine = (opcode: string, ...uses: Register[]): Register =>
    s.compute('mask', opcode, uses);
  if (operation === 'xor' && (isAllLanes(a) || isAllLanes(b))) {
    return combine('notm', maskOperand(s, isAllLanes(a) ? b : a));
  }
  const first = maskOperand(s, a);
  if (operation === 'splat') return s.copy('mask', first);
  if (operation !== 'select') return combine(`${operation}m`, first, maskOperand(s, b));
  const otherwise = maskOperand(s, c);
  const changes = combine('andm', first, combine('xorm', maskOperand(s, b), otherwise));
  return combine('xorm', otherwise, changes);
}

function access(s: Selector, instruction: VectorLoad | VectorStore): Register[] {
  const [, mask, base, stride, stored] = instruction.args;
  const storing = instruction.op === 'vstore';
  const data = storing ? vectorOperand(s, stored) : newVirtual(s.fn, 'vector');
  const details: Details = { comment: instruction.access.name };
  let uses: Register[];
  let [form, where] = ['', '%i(%u0)'];
  if (isUnitStride(instruction)) {
    const { base: register, ...address } = basedAddress(s, base);
    uses = [register];
    Object.assign(details, address);
  } else {
    uses = [s.use(base), s.use(stride)];
    [form, where] = isVector(stride) ? ['i', '(%u0+%u1)'] : ['ws', '(%u0, %u1)'];
  }
  const operands = [storing ? `%u${uses.push(data) - 1}` : '%d0', where];
  if (storing && form) operands.reverse();
  for (const register of maskSuffix(s, mask)) operands.push(`%u${uses.push(register) - 1}`);

  const width = WIDTHS[instruction.access.type]!;
  const opcode = storing ? `sv${form}.${width[0]}` : `lv${form}.${width}`;
  const results = storing ? [] : [data];
  s.emit(opcode, results, uses, { ...details, syntax: operands.join(', ') });
  return results;
}
