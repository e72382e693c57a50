/** The operands and result type of each instruction, as `ir.ts` and `operations.ts` describe them. */

import type { Instruction, IrFunction, Terminator, VectorInstruction } from './ir.ts';
import { OPERATIONS, type Operation } from './operations.ts';
import {
  elementOf,
  isFloatType,
  isVectorType,
  registerType,
  vectorOf,
  type Type,
} from './types.ts';
import { isArithmetic, isTerminator, isVectorInstruction } from './values.ts';

type Problem = string | undefined;

const CONVERSIONS: Partial<Record<Operation, RegExp>> = {
  sext32: /^i32>i64$/,
  zext32: /^i32>i64$/,
  trunc: /^i64>i32$/,
  stof: /^i..>f..$/,
  utof: /^i..>f..$/,
  ftos: /^f..>i..$/,
  ftou: /^f..>i..$/,
  fconv: /^(f32>f64|f64>f32)$/,
  bitcast: /^(i(..)>f\2|f(..)>i\3)$/,
};

export function typeProblem(instruction: Instruction, fn: IrFunction): Problem {
  const { type } = instruction;
  const types = instruction.args.map((arg) => arg.type);
  const expect = (result: Type, ...operands: Type[]): Problem =>
    mismatch(type, types, result, operands);
  if (types.includes('void')) return 'an operand has no value';
  if (isVectorInstruction(instruction)) return vectorProblem(instruction, types);
  if (isTerminator(instruction))
    return targetProblem(instruction) ?? expect('void', ...terminatorOperands(instruction, fn));
  if (instruction.op === 'phi' || instruction.op === 'copy') {
    return expect(type, ...(instruction.op === 'phi' ? types.map(() => type) : [type]));
  }
  if (instruction.op === 'within') return expect('vi32', 'vi32', 'i32', 'i32');
  if (isVectorType(type) || types.some(isVectorType))
    return 'a scalar instruction cannot handle vectors';
  if (isArithmetic(instruction)) return operationProblem(instruction.op, type, types);
  switch (instruction.op) {
    case 'load':
      return expect(registerType(instruction.access.type), 'i32');
    case 'store':
      return expect('void', 'i32', registerType(instruction.access.type));
    case 'load.if':
      return expect(registerType(instruction.access.type), 'i32', 'i32');
    case 'store.if':
      return expect('void', 'i32', registerType(instruction.access.type), 'i32');
    case 'call':
      return expect(type, 'i32', ...types.slice(1));
    case 'hostcall':
      return undefined;
    case 'strip':
      return expect('i32', 'i32', 'i32', 'i32');
    case 'guard':
      return expect('i32', 'i32');
    case 'counter.read':
    case 'counter.next':
      return expect('i32');
    case 'prefetch':
    case 'counter.set':
      return expect('void', 'i32');
    case 'scope':
    case 'region.begin':
    case 'region.end':
    case 'region.cut':
    case 'counter.reset':
    case 'counter.commit':
      return expect('void');
  }
}

function mismatch(
  type: Type,
  types: readonly Type[],
  result: Type,
  operands: readonly Type[],
): Problem {
  const agree = types.length === operands.length && types.every((each, k) => each === operands[k]);
  if (!agree) return `expected operands (${operands.join(', ')})`;
  return type === result ? undefined : `expected the type ${result}`;
}

function terminatorOperands({ op }: Terminator, { returnType }: IrFunction): Type[] {
  if (op === 'return') return returnType === 'void' ? [] : [returnType];
  return op === 'branch' || op === 'switch' ? ['i32'] : [];
}

function targetProblem(terminator: Terminator): Problem {
  const { op, targets } = terminator;
  const cases = terminator.op === 'switch' ? terminator.cases : [];
  const wanted = { jump: 1, branch: 2, switch: cases.length + 1, return: 0, unreachable: 0 }[op];
  if (targets.length !== wanted) return `expected ${wanted} targets`;
  if (op === 'branch' && targets[0] === targets[1]) return 'the two targets must differ';
  return new Set(cases).size === cases.length ? undefined : 'a case is repeated';
}

function operationProblem(operation: Operation, type: Type, types: readonly Type[]): Problem {
  const { arity, shape, domain } = OPERATIONS[operation];
  if (types.length !== arity) return `${operation} takes ${arity} operands`;
  const [first] = types;
  if (domain !== 'any' && isFloatType(first) !== (domain === 'float'))
    return `${operation} takes ${domain} operands`;
  switch (shape) {
    case 'same': {
      const common = /^.ext/.test(operation) ? 'i32' : first;
      return mismatch(
        type,
        types,
        common,
        types.map(() => common),
      );
    }
    case 'shift':
      return mismatch(type, types, first, [first, 'i32']);
    case 'compare':
      return mismatch(type, types, 'i32', [first, first]);
    case 'select':
      return mismatch(type, types, type, ['i32', type, type]);
    case 'convert':
      return CONVERSIONS[operation]!.test(`${first}>${type}`)
        ? undefined
        : `${operation} cannot convert ${first} to ${type}`;
  }
}

function isData(type: Type | undefined): boolean {
  return type !== undefined && isVectorType(type) && type !== 'mask';
}

function vectorProblem(instruction: VectorInstruction, [length, mask, ...types]: Type[]): Problem {
  if (length !== 'i32' || mask !== 'mask') return 'expected a length and a mask first';
  const { type } = instruction;
  const expect = (result: Type, ...operands: Type[]): Problem =>
    mismatch(type, types, result, operands);
  switch (instruction.op) {
    case 'vector':
      return elementwiseProblem(instruction.operation, type, types);
    case 'vupdate':
      if (!isData(type) || types[0] !== type)
        return 'the accumulator must have the type of the result';
      return elementwiseProblem(instruction.operation, type, types);
    case 'vreduce':
      if (isVectorType(type) || !isData(types[1]) || isVectorType(types[0]))
        return 'expected a scalar and a vector';
      return operationProblem(instruction.operation, type, types.map(elementOf));
    case 'viota':
      return expect('vi32');
    case 'vslide':
      return isData(type) ? expect(type, elementOf(type), type) : 'expected a vector result';
    case 'vextract':
      return isData(types[0]) ? expect(elementOf(types[0]), types[0], 'i32') : 'expected a vector';
    case 'vload':
    case 'vstore': {
      const data = vectorOf(registerType(instruction.access.type));
      const stride = types[1] === 'vi32' ? 'vi32' : 'i32';
      if (!data) return `there are no vectors of ${instruction.access.type}`;
      return instruction.op === 'vload'
        ? expect(data, 'i32', stride)
        : expect('void', 'i32', stride, data);
    }
  }
}

function elementwiseProblem(operation: Operation | 'splat', type: Type, types: Type[]): Problem {
  if (!isVectorType(type)) return 'expected a vector result';
  if (operation === 'splat') return mismatch(type, types, type, [elementOf(type)]);
  if (type === 'mask' && ['and', 'or', 'xor'].includes(operation))
    return mismatch(type, types, type, [type, type]);
  const { shape } = OPERATIONS[operation];
  if ((shape === 'compare') !== (type === 'mask')) return 'comparisons, and only they, give a mask';
  if (types.some((each, k) => (each === 'mask') !== (shape === 'select' && k === 0))) {
    return 'a mask can only be combined, or be the condition of a select';
  }
  return operationProblem(operation, elementOf(type), types.map(elementOf));
}
