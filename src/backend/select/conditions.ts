/** Comparisons, as values, as the tests of branches and as the conditions of moves. */

import type { Value } from '../../ir/ir.ts';
import { intValue, isInstruction } from '../../ir/values.ts';
import { fitsSigned16, fitsUnsigned16 } from '../machine-ir.ts';
import { CONDITION_FLAG, ZERO, type Register, type RegisterKind } from '../registers.ts';
import { KINDS, type Selector } from './selector.ts';

/** A condition that holds when the register is not 0 or, if negated, when it is. */
interface Flag {
  readonly register: Register;
  readonly negated: boolean;
}

const FLOAT_FORMAT: Partial<Record<RegisterKind, string>> = { single: 's', double: 'd' };

export function formatOf(value: Value): string {
  return FLOAT_FORMAT[KINDS[value.type][0]]!;
}

/** The quiet comparisons, since SPIM raises an exception when `c.lt` or `c.le` meets a NaN. */
const FLOAT_TESTS: Record<string, string> = { feq: 'eq', fne: 'eq', flt: 'olt', fle: 'ole' };

export function compare(s: Selector, op: string, a: Value, b: Value): Flag {
  if (op in FLOAT_TESTS) {
    s.emit(`c.${FLOAT_TESTS[op]}.${formatOf(a)}`, [CONDITION_FLAG], [s.use(a), s.use(b)]);
    return { register: CONDITION_FLAG, negated: op === 'fne' };
  }
  if (op === 'eq' || op === 'ne') return { register: difference(s, a, b), negated: op === 'eq' };
  const unsigned = op.startsWith('u');
  if (op.endsWith('lt')) return lessThan(s, a, b, unsigned);
  const { register, negated } = lessThan(s, b, a, unsigned);
  return { register, negated: !negated };
}

/** A register that is 0 exactly when the integers are equal. */
function difference(s: Selector, left: Value, right: Value): Register {
  const [a, b] = left.op === 'constant' ? [right, left] : [left, right];
  const constant = intValue(b);
  if (constant && fitsUnsigned16(constant)) return s.wordWith('xori', s.use(a), constant);
  if (constant && fitsSigned16(-constant)) return s.wordWith('addiu', s.use(a), -constant);
  const others = s.parts(b);
  const words = s.parts(a).map((x, k) => (others[k] === ZERO ? x : s.word('xor', x, others[k])));
  return words.length === 1 ? words[0] : s.word('or', ...words);
}

/** The register holds 0 or 1. */
function lessThan(s: Selector, a: Value, b: Value, unsigned: boolean): Flag {
  const suffix = unsigned ? 'u' : '';
  if (a.type === 'i64') {
    const [[aLow, aHigh], [bLow, bHigh]] = [s.parts(a), s.parts(b)];
    const [byLow, byHigh] = [s.word('sltu', aLow, bLow), s.word(`slt${suffix}`, aHigh, bHigh)];
    const highsDiffer = { register: s.word('xor', aHigh, bHigh), negated: false };
    return { register: moveIf(s, 'word', highsDiffer, byHigh, byLow), negated: false };
  }
  const [left, right] = [intValue(a), intValue(b)];
  if (right !== undefined && fitsSigned16(right)) {
    return { register: s.wordWith(`slti${suffix}`, s.use(a), right), negated: false };
  }
  // `c < b` is `!(b < c + 1)`, unless the sum wraps.
  if (left && fitsSigned16(left + 1) && !(unsigned && left === -1)) {
    return { register: s.wordWith(`slti${suffix}`, s.use(b), left + 1), negated: true };
  }
  return { register: s.word(`slt${suffix}`, s.use(a), s.use(b)), negated: false };
}

/** The comparison as 0 or 1, in a new register. */
export function comparisonValue(s: Selector, op: string, a: Value, b: Value): Register {
  // Where the constant is hoisted, it costs less than inverting the result would.
  if ((op === 'slt' || op === 'ult') && intValue(a) !== undefined && s.block.loop) {
    return s.word(op === 'slt' ? 'slt' : 'sltu', s.use(a), s.use(b));
  }
  const flag = compare(s, op, a, b);
  const { register, negated } = flag;
  if (register === CONDITION_FLAG) {
    return moveIf(s, 'word', { register, negated: !negated }, ZERO, s.integer(1));
  }
  if (op === 'eq') return s.wordWith('sltiu', register, 1);
  if (op === 'ne') return s.word('sltu', ZERO, register);
  return negated ? s.wordWith('xori', register, 1) : register;
}

export function flagOf(s: Selector, condition: Value): Flag {
  if (!isInstruction(condition) || !isFused(s, condition)) {
    return { register: s.use(condition), negated: false };
  }
  return compare(s, condition.op, condition.args[0], condition.args[1]);
}

function isFused(s: Selector, condition: Value): boolean {
  return s.folding.absorbed.has(condition) && !s.isConstant(condition);
}

/** Starts from `otherwise` and moves `chosen` over it when the flag holds. */
export function moveIf(
  s: Selector,
  kind: RegisterKind,
  { register, negated }: Flag,
  chosen: Register,
  otherwise: Register,
): Register {
  const result = s.copy(kind, otherwise);
  const onFloatFlag = register === CONDITION_FLAG;
  const test = onFloatFlag ? (negated ? 'f' : 't') : negated ? 'z' : 'n';
  const opcode = kind === 'word' ? `mov${test}` : `mov${test}.${FLOAT_FORMAT[kind]}`;
  const syntax = onFloatFlag ? '%d0, %u0, 0' : '%d0, %u0, %u1';
  s.emit(opcode, [result], [chosen, register, result], { syntax });
  return result;
}

export function choose(s: Selector, flag: Flag, whenTrue: Value, whenFalse: Value): Register[] {
  // The copy is free when it starts from a value that dies here, such as a running maximum.
  const rank = (value: Value): number =>
    intValue(value) === 0 ? 0 : s.isConstant(value) ? 1 : value.op === 'phi' ? 3 : 2;
  if (rank(whenTrue) > rank(whenFalse)) {
    return choose(s, { ...flag, negated: !flag.negated }, whenFalse, whenTrue);
  }
  const [chosen, otherwise] = [s.parts(whenTrue), s.parts(whenFalse)];
  return KINDS[whenTrue.type].map((kind, k) => moveIf(s, kind, flag, chosen[k], otherwise[k]));
}

/** Branches that compare with zero, by the operation and the constant on its left or right. */
const ZERO_BRANCHES: Record<string, string> = {
  'slt x 0': 'bltz',
  'slt x 1': 'blez',
  'slt 0 x': 'bgtz',
  'slt -1 x': 'bgez',
  'sle x 0': 'blez',
  'sle x -1': 'bltz',
  'sle 0 x': 'bgez',
  'sle 1 x': 'bgtz',
  'ult 0 x': 'bne',
  'ult x 1': 'beq',
  'ule 1 x': 'bne',
  'ule x 0': 'beq',
};

/** The branch that is taken when `condition` is not 0. */
export function branchOn(s: Selector, condition: Value): { opcode: string; uses: Register[] } {
  if (isInstruction(condition) && isFused(s, condition) && condition.args[0].type === 'i32') {
    const { op, args } = condition;
    if (op === 'eq' || op === 'ne') return { opcode: `b${op}`, uses: args.map((x) => s.use(x)) };
    const opcode = ZERO_BRANCHES[[op, ...args.map((arg) => intValue(arg) ?? 'x')].join(' ')];
    if (opcode) {
      const tested = s.use(args.find((arg) => arg.op !== 'constant')!);
      return { opcode, uses: opcode.endsWith('z') ? [tested] : [tested, ZERO] };
    }
  }
  const { register, negated } = flagOf(s, condition);
  if (register === CONDITION_FLAG) return { opcode: negated ? 'bc1f' : 'bc1t', uses: [register] };
  return { opcode: negated ? 'beq' : 'bne', uses: [register, ZERO] };
}
