import { Builder } from '../../src/ir/builder.ts';
import { evaluate } from '../../src/ir/evaluate.ts';
import type { IrFunction, Value } from '../../src/ir/ir.ts';
import type { Operation } from '../../src/ir/operations.ts';
import { int, intValue, sameValue, valueKey } from '../../src/ir/values.ts';

/**
 * Emits `i32` arithmetic at one place, folding and sharing as it goes. A pass can so write one
 * formula, and get a number when its inputs are known and run-time code when they are not.
 */
export class Calculator {
  private readonly emitted = new Map<string, Value>();

  constructor(readonly builder: Builder) {}

  /** Computes nowhere: for learning what folds to a constant. */
  static scratch(fn: IrFunction): Calculator {
    return new Calculator(
      new Builder(fn, { id: -1, name: 'scratch', instructions: [] }, fn.origin),
    );
  }

  op(op: Operation, ...args: Value[]): Value {
    const key = [op, ...args.map(valueKey)].join(' ');
    let result = this.emitted.get(key) ?? fold(op, args) ?? this.throughChoice(op, args);
    if (!result) this.emitted.set(key, (result = this.builder.op(op, ...args)));
    return result;
  }

  /** Arithmetic on a choice between two constants is a choice between two other constants. */
  private throughChoice(op: Operation, args: readonly Value[]): Value | undefined {
    const choices = args.filter((arg) => arg.op !== 'constant');
    const [test] = choices[0]?.op === 'select' ? choices[0].args : [];
    const isChoice = (arg: Value): boolean =>
      arg.op === 'select' &&
      arg.args[0] === test &&
      arg.args.slice(1).every((arm) => arm.op === 'constant');
    if (op === 'select' && args[0].op !== 'select') return undefined;
    if (!test || !choices.every(isChoice)) return undefined;
    const [yes, no] = [1, 2].map((arm) =>
      fold(
        op,
        args.map((arg) => (arg.op === 'select' ? arg.args[arm] : arg)),
      ),
    );
    return yes && no && this.op('select', test, yes, no);
  }

  /** 1 if every one of `conditions`, each 0 or 1, is 1. */
  all(conditions: readonly Value[]): Value {
    if (conditions.some((condition) => intValue(condition) === 0)) return int(0);
    const open = [...new Set(conditions)].filter((condition) => intValue(condition) === undefined);
    return open.length === 0 ? int(1) : open.reduce((a, b) => this.op('and', a, b));
  }

  sum(values: readonly Value[]): Value {
    return values.reduce((a, b) => this.op('add', a, b), int(0));
  }
}

/** The right operand that leaves the left one as it is. */
const NEUTRAL: Partial<Record<Operation, number>> = {
  add: 0,
  sub: 0,
  or: 0,
  shl: 0,
  lshr: 0,
  umax: 0,
  mul: 1,
  udiv: 1,
};

function fold(op: Operation, args: readonly Value[]): Value | undefined {
  const [a, b] = args.map(intValue);
  if (op === 'select' && sameValue(args[1], args[2])) return args[1];
  if (op === 'select') return a === undefined ? undefined : args[a === 0 ? 2 : 1];
  if (args.every((arg) => arg.op === 'constant')) return evaluate(op, 'i32', args);
  if (op === 'mul' && (a === 0 || b === 0)) return int(0);
  if (b !== undefined && b === NEUTRAL[op]) return args[0];
  if (a !== undefined && a === NEUTRAL[op] && (op === 'add' || op === 'mul')) return args[1];
  return undefined;
}
