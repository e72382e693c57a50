/**
 * Replaces a value by an equal one that dominates it: the same operation, a test that a branch has
 * already decided, or what a load or store of the same bytes saw. Vector instructions are merged
 * only within a block and between markers.
 */

import { Builder } from '../../src/ir/builder.ts';
import { replaceInstructions, resolve } from '../../src/ir/edit.ts';
import { isMarker, isPureCall, isVolatile, mayWrite } from '../../src/ir/effects.ts';
import type { Block, Instruction, IrFunction, Load, Store, Value } from '../../src/ir/ir.ts';
import { isOperation, OPERATIONS } from '../../src/ir/operations.ts';
import { sizeOf } from '../../src/ir/types.ts';
import {
  int,
  isArithmetic,
  isInstruction,
  isVectorInstruction,
  terminatorOf,
  valueKey,
  vectorOperation,
} from '../../src/ir/values.ts';
import { aliasAnalysis, splitAddress } from '../analysis/alias.ts';
import { Clobbers } from '../analysis/clobbers.ts';
import { DominatingTable, dominators, treeOrder, type Dominators } from '../analysis/dominators.ts';
import type { PassContext } from '../pass.ts';
import { OPPOSITE } from './algebra/comparisons.ts';
import { reinterpret } from './reinterpret.ts';

export function eliminateCommonSubexpressions(fn: IrFunction, context: PassContext): void {
  const tree = dominators(fn);
  const clobbers = new Clobbers(fn, tree, aliasAnalysis(fn, context));
  const values = new DominatingTable<string, Value>(tree);
  const accesses = new DominatingTable<string, Load | Store>(tree);
  const replacements = new Map<Value, Value>();

  function remembered(access: Load | Store): Value | undefined {
    const { root, offset } = splitAddress(access.args[0]);
    const key = `${valueKey(root)} ${offset} ${sizeOf(access.access.type)}`;
    const earlier = accesses.get(key, access.block);
    accesses.set(key, access.block, access);
    if (access.op === 'store' || !earlier || clobbers.between(earlier, access)) return undefined;
    const value = earlier.op === 'store' ? earlier.args[1] : resolve(replacements, earlier);
    const isSame = earlier.op === 'load' && earlier.access.type === access.access.type;
    return isSame ? value : reinterpret(Builder.before(fn, access), value, access.access.type);
  }

  for (const block of treeOrder(tree)) {
    recordBranchOutcome(block, tree, values);
    // Vector keys carry a stamp that changes at whatever they may not be merged across.
    let lastMarker = block.id;
    let lastWrite = block.id;
    for (const instruction of [...block.instructions]) {
      instruction.args = instruction.args.map((arg) => resolve(replacements, arg));
      if (isMarker(instruction)) lastMarker = lastWrite = instruction.id;
      if (mayWrite(instruction)) lastWrite = instruction.id;
      if (instruction.op === 'call') lastMarker = instruction.id;
      if (isVolatile(instruction) || isStep(instruction)) continue;

      let equal: Value | undefined;
      const key = keyOf(instruction, instruction.op === 'vload' ? lastWrite : lastMarker);
      if (instruction.op === 'load' || instruction.op === 'store') equal = remembered(instruction);
      else if (key) equal = values.get(key, block);
      if (equal) replacements.set(instruction, equal);
      else if (key) values.set(key, block, instruction);
      if (equal && isInstruction(equal)) equal.name ??= instruction.name;
      if (instruction.op === 'branch')
        instruction.args[0] =
          values.get(truthKey(instruction.args[0]), block) ?? instruction.args[0];
    }
  }
  replaceInstructions(fn, replacements);
}

/** Merged with an earlier sum, a variable's step would overlap its old value and cost a move. */
function isStep(instruction: Instruction): boolean {
  const [variable] = instruction.args;
  return instruction.op === 'add' && variable.op === 'phi' && variable.args.includes(instruction);
}

function expressionKey(op: string, type: string, args: readonly Value[]): string {
  const keys = args.map(valueKey);
  if (isOperation(op) && OPERATIONS[op].commutative) keys.sort();
  return `${op} ${type} ${keys.join()}`;
}

function truthKey(condition: Value): string {
  return `truth ${valueKey(condition)}`;
}

/** Equal for instructions that compute the same value; undefined for those that are never merged. */
function keyOf(instruction: Instruction, stamp: number): string | undefined {
  const { op, type, args } = instruction;
  if (isArithmetic(instruction)) return expressionKey(op, type, args);
  if (instruction.op === 'hostcall')
    return isPureCall(instruction)
      ? expressionKey(`host.${instruction.service}`, type, args)
      : undefined;
  if (instruction.op === 'phi') {
    const inputs = args.map((arg, k) => `${instruction.from[k].id}:${valueKey(arg)}`);
    return `phi ${instruction.block.id} ${inputs.sort().join()}`;
  }
  if (!isVectorInstruction(instruction) || op === 'vstore') return undefined;
  const details = [
    vectorOperation(instruction),
    instruction.op === 'vreduce' && instruction.ordered,
    instruction.op === 'vload' && instruction.access.type,
  ];
  return `${stamp} ${details.join()} ${expressionKey(op, type, args)}`;
}

/** In a block that only one side of a branch reaches, the test and its opposite are constants. */
function recordBranchOutcome(
  block: Block,
  tree: Dominators,
  values: DominatingTable<string, Value>,
): void {
  const sources = tree.predecessors.get(block)!;
  const branch = sources.length === 1 ? terminatorOf(sources[0]) : undefined;
  if (branch?.op !== 'branch') return;
  const [test] = branch.args;
  const outcome = Number(branch.targets[0] === block);
  if (test.op === 'constant') return;
  values.set(truthKey(test), block, int(outcome));
  if (!isArithmetic(test) || OPERATIONS[test.op].shape !== 'compare') return;
  values.set(expressionKey(test.op, 'i32', test.args), block, int(outcome));
  const opposite = OPPOSITE[test.op];
  if (opposite)
    values.set(expressionKey(opposite, 'i32', test.args.toReversed()), block, int(1 - outcome));
}
