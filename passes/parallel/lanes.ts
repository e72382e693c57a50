/**
 * Emits operations on one strip. A value is a vector, a mask, or a scalar that stands for every
 * element; each operation converts its operands as it needs, and stays scalar if they all are.
 */

import type { Builder } from '../../src/ir/builder.ts';
import type { Value } from '../../src/ir/ir.ts';
import { OPERATIONS, type Operation } from '../../src/ir/operations.ts';
import { elementOf, isVectorType, vectorOf, type Type } from '../../src/ir/types.ts';
import { ALL_LANES, int, intValue, isArithmetic } from '../../src/ir/values.ts';

export function isWide(value: Value): boolean {
  return isVectorType(value.type);
}

function isBoolean(value: Value): boolean {
  if (value.type === 'mask' || intValue(value) === 0 || intValue(value) === 1) return true;
  return isArithmetic(value) && OPERATIONS[value.op].shape === 'compare';
}

export class Lanes {
  constructor(
    readonly builder: Builder,
    readonly length: Value,
  ) {}

  /** `type` is that of one element of the result. A `mask` hides elements that would trap. */
  apply(operation: Operation, type: Type, args: readonly Value[], mask: Value = ALL_LANES): Value {
    if (mask === ALL_LANES && !args.some(isWide)) {
      return this.builder.emit({ op: operation, type, args: [...args] });
    }
    if (operation === 'select') return this.select(args[0], args[1], args[2]);
    const [a, b] = args;
    if (args.some((arg) => arg.type === 'mask') && args.every(isBoolean)) {
      if (operation === 'and' || operation === 'or' || operation === 'xor') {
        return this.emit(operation, 'mask', [this.mask(a), this.mask(b)]);
      }
      if (operation === 'ne' && intValue(b) === 0) return a;
      if (operation === 'eq' && intValue(b) === 0) return this.not(a);
    }
    const operands = args.map((arg) => this.number(arg));
    if (!operands.some(isWide)) operands[0] = this.vector(operands[0]);
    const result = OPERATIONS[operation].shape === 'compare' ? 'mask' : vectorOf(type)!;
    return this.emit(operation, result, operands, mask);
  }

  select(condition: Value, whenTrue: Value, whenFalse: Value): Value {
    const arms = [this.number(whenTrue), this.number(whenFalse)];
    if (![condition, ...arms].some(isWide)) return this.builder.op('select', condition, ...arms);
    return this.emit('select', vectorOf(elementOf(arms[0].type))!, [this.mask(condition), ...arms]);
  }

  /** Whether a value is not 0, as a mask or as a scalar 0 or 1. */
  truth(value: Value): Value {
    return isBoolean(value) ? value : this.apply('ne', 'i32', [value, int(0)]);
  }

  not(value: Value): Value {
    if (value.type !== 'mask') return this.apply('eq', 'i32', [value, int(0)]);
    return this.emit('xor', 'mask', [value, ALL_LANES]);
  }

  mask(value: Value): Value {
    if (value.type === 'mask') return value;
    return intValue(value) ? ALL_LANES : this.emit('ne', 'mask', [this.vector(value), int(0)]);
  }

  /** Anything but a mask. */
  number(value: Value): Value {
    return value.type === 'mask' ? this.emit('select', 'vi32', [value, int(1), int(0)]) : value;
  }

  vector(value: Value): Value {
    return isWide(value) ? this.number(value) : this.emit('splat', vectorOf(value.type)!, [value]);
  }

  /** `first`, `first + stride`, ... */
  sequence(first: Value, stride: Value): Value {
    let result: Value = this.builder.emit({ op: 'viota', type: 'vi32', args: this.control() });
    if (intValue(stride) !== 1) result = this.emit('mul', 'vi32', [result, stride]);
    return intValue(first) === 0 ? result : this.emit('add', 'vi32', [result, first]);
  }

  element(value: Value, index: Value): Value {
    if (!isWide(value)) return value;
    const vector = this.number(value);
    const args = [...this.control(), vector, index];
    return this.builder.emit({ op: 'vextract', type: elementOf(vector.type), args });
  }

  lastElement(value: Value): Value {
    return this.element(value, this.builder.op('add', this.length, int(-1)));
  }

  reduce(operation: Operation, start: Value, value: Value, mask: Value, ordered = false): Value {
    const args = [...this.control(mask), start, this.vector(value)];
    return this.builder.emit({ op: 'vreduce', type: start.type, operation, ordered, args });
  }

  /** The operands that every vector instruction starts with. */
  control(mask: Value = ALL_LANES): Value[] {
    return [this.length, mask];
  }

  private emit(operation: Operation | 'splat', type: Type, args: Value[], mask?: Value): Value {
    return this.builder.emit({
      op: 'vector',
      type,
      operation,
      args: [...this.control(mask), ...args],
    });
  }
}
