/**
 * Constant folding and algebraic simplification, with exactly C's and IEEE's results. It leaves the
 * forms that later passes match: constants on the right, `x - c` as an addition, one constant to a
 * chain, and an address's constant outermost. The rules are in `algebra/`.
 */

import { Builder } from '../../src/ir/builder.ts';
import { replaceUses, resolve } from '../../src/ir/edit.ts';
import { evaluate, readConstant } from '../../src/ir/evaluate.ts';
import type { Constant, Global, Instruction, IrFunction, Load, Value } from '../../src/ir/ir.ts';
import { OPERATIONS, type Operation } from '../../src/ir/operations.ts';
import { soleInput } from '../../src/ir/ssa.ts';
import { sizeOf, type ScalarType } from '../../src/ir/types.ts';
import { int, intValue, isArithmetic, isInstruction, symbol } from '../../src/ir/values.ts';
import { splitAddress } from '../analysis/alias.ts';
import { reversePostorder } from '../analysis/graph.ts';
import { oncePerRun } from '../analysis/once.ts';
import { isBoolean } from '../analysis/ranges.ts';
import type { PassContext } from '../pass.ts';
import { exposeOffset } from './algebra/addresses.ts';
import { COMPARISON_RULES } from './algebra/comparisons.ts';
import { FLOAT_RULES } from './algebra/floats.ts';
import { INTEGER_RULES, lowBits } from './algebra/integers.ts';
import type { Expression, Rewriter } from './algebra/rewriter.ts';
import { simplifySelect } from './algebra/selects.ts';

const RULES = { ...INTEGER_RULES, ...COMPARISON_RULES, ...FLOAT_RULES, select: simplifySelect };

/** Only what flows round a back edge needs another sweep, so few are ever useful. */
const MAX_SWEEPS = 4;

const constantGlobals = oncePerRun(
  ({ globals }) =>
    new Map(globals.filter(({ constant }) => constant).map((global) => [global.name, global])),
);

export function fold(fn: IrFunction, context: PassContext): void {
  const order = reversePostorder(fn);
  const globals = constantGlobals(context);
  for (let sweep = 0; sweep < MAX_SWEEPS; sweep++) {
    const replacements = new Map<Value, Value>();
    for (const block of order) {
      // Rules may look at this block's terminator, so new instructions gather in a stand-in.
      const output = { id: block.id, name: block.name, instructions: [] as Instruction[] };
      const make = new Simplifier(new Builder(fn, output, fn.origin), context.options.fastMath);
      for (const instruction of block.instructions) {
        if (replacements.size > 0)
          instruction.args = instruction.args.map((arg) => resolve(replacements, arg));
        make.builder.origin = instruction.origin;
        const better = simplifyInstruction(instruction, make, globals);
        if (!better) output.instructions.push(instruction);
        else replacements.set(instruction, better);
        if (better && isInstruction(better)) better.name ??= instruction.name;
      }
      block.instructions = output.instructions;
      for (const instruction of block.instructions) instruction.block = block;
    }
    if (replacements.size === 0) return;
    replaceUses(fn, replacements);
  }
}

class Simplifier implements Rewriter {
  constructor(
    readonly builder: Builder,
    readonly fastMath: boolean,
  ) {}

  op(op: Operation, ...args: Value[]): Value {
    const { shape } = OPERATIONS[op];
    const type = (
      shape === 'compare' ? 'i32' : args[shape === 'select' ? 1 : 0].type
    ) as ScalarType;
    return this.simplify({ op, type, args }) ?? this.builder.op(op, ...args);
  }

  convert(op: Operation, type: ScalarType, value: Value): Value {
    return this.simplify({ op, type, args: [value] }) ?? this.builder.convert(op, type, value);
  }

  /** May swap the expression's operands. */
  simplify(expression: Expression & { args: Value[] }): Value | undefined {
    const { op, type, args } = expression;
    if (op !== 'select' && args.every((arg) => arg.op === 'constant'))
      return evaluate(op, type, args as Constant[]);
    if (OPERATIONS[op].commutative && args[0].op === 'constant') args.reverse();
    return RULES[op]?.(expression, this);
  }
}

/** Returns a replacement, or improves the instruction's operands in place. */
function simplifyInstruction(
  instruction: Instruction,
  make: Simplifier,
  globals: ReadonlyMap<string, Global>,
): Value | undefined {
  const { args } = instruction;
  if (isArithmetic(instruction))
    return make.simplify({ op: instruction.op, type: instruction.type as ScalarType, args });
  switch (instruction.op) {
    case 'phi':
      return soleInput(instruction);
    case 'load':
      args[0] = exposeOffset(args[0], make);
      return constantLoad(instruction, make, globals);
    case 'store': {
      const size = sizeOf(instruction.access.type);
      args[0] = exposeOffset(args[0], make);
      if (size < 4) args[1] = lowBits(args[1], 8 * size);
      return undefined;
    }
    case 'branch': {
      const [test] = args;
      if (test.op === 'eq' && intValue(test.args[1]) === 0 && isBoolean(test.args[0])) {
        args[0] = test.args[0];
        instruction.targets.reverse();
      }
      return undefined;
    }
    default:
      return undefined;
  }
}

function constantLoad(
  { args, access }: Load,
  make: Rewriter,
  globals: ReadonlyMap<string, Global>,
): Value | undefined {
  const { root, offset } = splitAddress(args[0]);
  const global = root.op === 'symbol' ? globals.get(root.name) : undefined;
  const end = offset + sizeOf(access.type);
  if (!global || access.volatile || offset < 0 || end > global.size) return undefined;
  const relocation = global.relocations.find(
    (each) => each.offset < end && offset < each.offset + 4,
  );
  if (!relocation) return readConstant(access.type, global.bytes.subarray(offset));
  const isWhole = relocation.offset === offset && access.type === 'i32';
  return isWhole ? make.op('add', symbol(relocation.symbol), int(relocation.addend)) : undefined;
}
