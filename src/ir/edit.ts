/** Edits that keep phis and edges in step. Nothing here caches: ask again after a change. */

import { Builder, newBlock } from './builder.ts';
import type { Block, Instruction, IrFunction, Phi, Value } from './ir.ts';
import { instructionRecord } from './records.ts';
import { incoming, phisOf, sameValue, successors, terminatorOf } from './values.ts';

export type Predecessors = Map<Block, Block[]>;

/** Each predecessor once, in block order. */
export function predecessors(fn: IrFunction): Predecessors {
  const result: Predecessors = new Map();
  for (const block of fn.blocks) result.set(block, []);
  for (const block of fn.blocks) {
    for (const target of successors(block)) result.get(target)!.push(block);
  }
  return result;
}

/** Each user once. Constants and symbols have no identity, and are left out. */
export function usersOf(
  fn: IrFunction,
  wanted: (value: Value) => boolean = () => true,
): Map<Value, Instruction[]> {
  const users = new Map<Value, Instruction[]>();
  for (const block of fn.blocks) {
    for (const instruction of block.instructions) {
      for (const arg of instruction.args) {
        if (arg.op === 'constant' || arg.op === 'symbol' || !wanted(arg)) continue;
        const list = users.get(arg);
        if (!list) users.set(arg, [instruction]);
        else if (list.at(-1) !== instruction) list.push(instruction);
      }
    }
  }
  return users;
}

/** The end of the chain of replacements that starts at `value`. */
export function resolve(replacements: ReadonlyMap<Value, Value>, value: Value): Value {
  if (replacements.size === 0) return value;
  for (let next = replacements.get(value); next && next !== value; next = replacements.get(value)) {
    value = next;
  }
  return value;
}

export function replaceUses(
  where: IrFunction | Iterable<Block>,
  replacements: ReadonlyMap<Value, Value>,
): void {
  if (replacements.size === 0) return;
  for (const block of 'blocks' in where ? where.blocks : where) {
    for (const { args } of block.instructions) {
      for (let k = 0; k < args.length; k++) args[k] = resolve(replacements, args[k]);
    }
  }
}

/** Replaces the uses of each key, and removes it, in one sweep. */
export function replaceInstructions(fn: IrFunction, replacements: ReadonlyMap<Value, Value>): void {
  if (replacements.size === 0) return;
  removeInstructions(fn, (instruction) => replacements.has(instruction));
  replaceUses(fn, replacements);
}

export function removeInstruction(instruction: Instruction): void {
  const { instructions } = instruction.block;
  const index = instructions.lastIndexOf(instruction);
  if (index >= 0) instructions.splice(index, 1);
}

export function removeInstructions(
  fn: IrFunction,
  doomed: (instruction: Instruction) => boolean,
): void {
  for (const block of fn.blocks) block.instructions = block.instructions.filter((i) => !doomed(i));
}

/** Puts an instruction that has left its block before the terminator of `block`. */
export function appendInstruction(block: Block, instruction: Instruction): void {
  instruction.block = block;
  block.instructions.splice(-1, 0, instruction);
}

export function addIncoming(phi: Phi, from: Block, value: Value): void {
  phi.from.push(from);
  phi.args.push(value);
}

/** Drops what the phis of `block` take from `from`. */
export function removeIncoming(block: Block, from: Block): void {
  for (const phi of phisOf(block)) {
    const index = phi.from.indexOf(from);
    if (index < 0) continue;
    phi.from.splice(index, 1);
    phi.args.splice(index, 1);
  }
}

/** What the phis of `block` took from `oldFrom`, they now take from `newFrom`. */
export function renameIncoming(block: Block, oldFrom: Block, newFrom: Block): void {
  for (const phi of phisOf(block)) {
    const index = phi.from.indexOf(oldFrom);
    if (index >= 0) phi.from[index] = newFrom;
  }
}

/** Ends `block` in a jump with its old terminator's origin. Phis are the caller's business. */
export function replaceWithJump(block: Block, target: Block): void {
  const { id, origin } = terminatorOf(block);
  block.instructions.pop();
  block.instructions.push(
    instructionRecord({ op: 'jump', type: 'void', args: [], targets: [target] }, id, block, origin),
  );
}

/**
 * Sends the edges from `from` to `oldTarget` to `newTarget`. A branch whose targets become equal
 * turns into a jump. No phi changes: that is the caller's business, in both targets.
 */
export function redirect(from: Block, oldTarget: Block, newTarget: Block): void {
  const terminator = terminatorOf(from);
  const targets = terminator.targets.map((target) => (target === oldTarget ? newTarget : target));
  terminator.targets = targets;
  if (terminator.op === 'branch' && targets[0] === targets[1]) replaceWithJump(from, targets[0]);
}

/** Puts a new block on an edge. Its jump has the edge's origin, so a back edge keeps its own. */
export function splitEdge(fn: IrFunction, from: Block, to: Block, name: string): Block {
  const middle = newBlock(fn, name);
  new Builder(fn, middle, terminatorOf(from).origin).jump(to);
  redirect(from, to, middle);
  renameIncoming(to, from, middle);
  return middle;
}

/** Leads the edges from `sources` to `to` through one new block, whose jump is the last source's. */
export function mergeEdges(
  fn: IrFunction,
  sources: readonly Block[],
  to: Block,
  name: string,
): Block {
  const middle = newBlock(fn, name);
  const builder = new Builder(fn, middle, terminatorOf(sources.at(-1)!).origin);
  const merged = new Set(sources);
  for (const phi of phisOf(to)) {
    const entries = sources.map((source) => [source, incoming(phi, source)] as const);
    let value = entries[0][1];
    if (entries.some(([, other]) => !sameValue(other, value))) {
      value = Object.assign(builder.phi(phi.type, entries), { name: phi.name });
    }
    phi.args = phi.args.filter((_, k) => !merged.has(phi.from[k]));
    phi.from = phi.from.filter((from) => !merged.has(from));
    addIncoming(phi, middle, value);
  }
  builder.jump(to);
  for (const source of sources) redirect(source, to, middle);
  return middle;
}

/** Returns the second half, which starts with `instruction`. The first half jumps to it. */
export function splitBlockBefore(fn: IrFunction, instruction: Instruction, name: string): Block {
  const first = instruction.block;
  const second = newBlock(fn, name);
  second.instructions = first.instructions.splice(first.instructions.lastIndexOf(instruction));
  for (const moved of second.instructions) moved.block = second;
  for (const target of successors(second)) renameIncoming(target, first, second);
  new Builder(fn, first, instruction.origin).jump(second);
  return second;
}

/** Returns whether there were any. */
export function removeUnreachableBlocks(fn: IrFunction): boolean {
  const reached = new Set([fn.blocks[0]]);
  for (const block of reached) for (const target of successors(block)) reached.add(target);
  if (reached.size === fn.blocks.length) return false;
  fn.blocks = fn.blocks.filter((block) => reached.has(block));
  for (const phi of fn.blocks.flatMap(phisOf)) {
    phi.args = phi.args.filter((_, k) => reached.has(phi.from[k]));
    phi.from = phi.from.filter((from) => reached.has(from));
  }
  return true;
}
