/**
 * The invariants that every pass may assume and must keep:
 *
 * 1. The numbers of blocks, values and scopes are unique in their function and below `nextId`.
 * 2. A block is its phis, then other instructions, then one terminator, and they all point to it.
 * 3. Targets are blocks of the function, and never the entry.
 * 4. A phi has one operand for each predecessor.
 * 5. Operands belong to the function, and each definition dominates its reachable uses.
 * 6. Each instruction has the operands and the type that `ir.ts` gives it (see `check-types.ts`).
 * 7. Symbols are defined at most once, and a global's bytes and relocations lie inside it.
 *
 * Dominance is checked by searching paths, so the check shares nothing with the passes' analysis.
 */

import { describePosition } from '../diagnostics/source.ts';
import { typeProblem } from './check-types.ts';
import { predecessors, type Predecessors } from './edit.ts';
import type { Block, Instruction, IrFunction, Module, Value } from './ir.ts';
import { printInstruction } from './print.ts';
import { oncePerRevision } from './revision.ts';
import { blockOfUse } from './ssa.ts';
import { instructionsOf, isInstruction, isTerminator, successors } from './values.ts';

/** A broken invariant: a fault in whatever made the IR, not in the user's program. */
export class InvalidIr extends Error {
  override readonly name = 'InvalidIr';
}

export function checkModule(module: Module): void {
  const names = new Set<string>();
  for (const { name } of [...module.globals, ...module.functions]) {
    if (names.has(name)) throw new InvalidIr(`@${name} is defined twice`);
    names.add(name);
  }
  for (const { name, size, bytes, relocations } of module.globals) {
    if (bytes.length > size || relocations.some(({ offset }) => offset < 0 || offset + 4 > size)) {
      throw new InvalidIr(`@${name} has contents outside its ${size} bytes`);
    }
  }
  module.functions.forEach(checkIfChanged);
}

const checkIfChanged = oncePerRevision(checkFunction);

export function checkFunction(fn: IrFunction): void {
  checkNumbers(fn);
  checkBlocks(fn);
  const before = predecessors(fn);
  checkPhis(fn, before);
  checkDefinitions(fn, before);
  for (const instruction of instructionsOf(fn)) {
    const problem = typeProblem(instruction, fn);
    if (problem) fail(fn, instruction, problem);
  }
}

function fail(fn: IrFunction, where: Instruction | Block, problem: string): never {
  const place =
    'op' in where
      ? `'${printInstruction(where)}' (${describePosition(where.origin)})`
      : `block ${where.name}.${where.id}`;
  throw new InvalidIr(`in @${fn.name}, ${place}: ${problem}`);
}

function checkNumbers(fn: IrFunction): void {
  const [ids, scopes] = [new Set<number>(), new Set<number>()];
  const claim = (seen: Set<number>, id: number): void => {
    if (seen.has(id)) throw new InvalidIr(`in @${fn.name}: number ${id} is used twice`);
    if (id >= fn.nextId) throw new InvalidIr(`in @${fn.name}: number ${id} was never given out`);
    seen.add(id);
  };
  for (const { id } of [...fn.parameters, ...fn.slots, ...fn.blocks]) claim(ids, id);
  for (const instruction of instructionsOf(fn)) {
    claim(ids, instruction.id);
    if (instruction.op === 'scope') claim(scopes, instruction.scope);
  }
}

function checkBlocks(fn: IrFunction): void {
  if (fn.blocks.length === 0) throw new InvalidIr(`@${fn.name} has no blocks`);
  const blocks = new Set(fn.blocks);
  for (const block of fn.blocks) {
    const { instructions } = block;
    const last = instructions.at(-1);
    if (!last || !isTerminator(last)) fail(fn, block, 'it has no terminator');
    instructions.forEach((instruction, index) => {
      if (instruction.block !== block) fail(fn, instruction, 'it points to another block');
      if (isTerminator(instruction) && instruction !== last)
        fail(fn, instruction, 'a terminator must come last');
      if (instruction.op !== 'phi') return;
      if (index > 0 && instructions[index - 1].op !== 'phi')
        fail(fn, instruction, 'phis must come first');
      if (instruction.from.length !== instruction.args.length)
        fail(fn, block, 'a phi has more operands than sources, or fewer');
    });
    for (const target of last.targets) {
      if (!blocks.has(target)) fail(fn, last, 'a target is not in the function');
      if (target === fn.blocks[0]) fail(fn, last, 'the entry cannot be a target');
    }
  }
}

function checkPhis(fn: IrFunction, before: Predecessors): void {
  for (const phi of instructionsOf(fn)) {
    if (phi.op !== 'phi') continue;
    const sources = before.get(phi.block)!;
    const from = new Set(phi.from);
    if (phi.from.length !== sources.length || !sources.every((source) => from.has(source))) {
      fail(fn, phi, 'it needs one operand for each predecessor');
    }
  }
}

function checkDefinitions(fn: IrFunction, before: Predecessors): void {
  const instructions = instructionsOf(fn);
  const places = new Map<Value, number>();
  for (const values of [fn.parameters, fn.slots, instructions])
    for (const value of values) places.set(value, places.size);
  const reachable = new Set([fn.blocks[0]]);
  for (const block of reachable) for (const target of successors(block)) reachable.add(target);

  const distantUses = new Map<Instruction, [Instruction, Block][]>();
  for (const user of instructions) {
    user.args.forEach((value, index) => {
      if (value.op === 'constant' || value.op === 'symbol') return;
      if (!places.has(value)) fail(fn, user, `operand ${index} is not in the function`);
      const block = blockOfUse({ user, index });
      if (!isInstruction(value) || !reachable.has(block)) return;
      if (value.block !== block) {
        if (!distantUses.has(value)) distantUses.set(value, []);
        distantUses.get(value)!.push([user, block]);
      } else if (user.op !== 'phi' && places.get(value)! >= places.get(user)!) {
        fail(fn, user, `%${value.id} does not dominate this use`);
      }
    });
  }

  for (const [value, uses] of distantUses) {
    const seen = new Set([value.block]);
    for (const [user, start] of uses) {
      for (let pending = [start], block = pending.pop(); block; block = pending.pop()) {
        if (seen.has(block)) continue;
        if (block === fn.blocks[0]) fail(fn, user, `%${value.id} does not dominate this use`);
        seen.add(block);
        for (const source of before.get(block)!) pending.push(source);
      }
    }
  }
}
