/**
 * Tidies control flow: constant branches, chains of blocks, empty blocks, jumps to a branch whose
 * outcome they decide, and diamonds that a select does better. No loop gains an entry, two loops
 * never come to share a header, and a back edge keeps its origin. Blocks end up in reverse postorder.
 */

import { Builder } from '../../src/ir/builder.ts';
import {
  addIncoming,
  appendInstruction,
  redirect,
  removeIncoming,
  removeUnreachableBlocks,
  renameIncoming,
  replaceUses,
  replaceWithJump,
  resolve,
  usersOf,
} from '../../src/ir/edit.ts';
import { isSpeculatable } from '../../src/ir/effects.ts';
import { evaluate } from '../../src/ir/evaluate.ts';
import type { Block, Constant, Instruction, IrFunction, Value } from '../../src/ir/ir.ts';
import { blockOfUse, usesOf } from '../../src/ir/ssa.ts';
import type { ScalarType } from '../../src/ir/types.ts';
import {
  incoming,
  intValue,
  isArithmetic,
  isInstruction,
  phisOf,
  sameValue,
  successors,
  terminatorOf,
} from '../../src/ir/values.ts';
import { reversePostorder } from '../analysis/graph.ts';

/** One step's view of the graph. Edits keep `sources` exact, and `places` still tells back edges. */
class Flow {
  readonly sources = new Map<Block, Set<Block>>();
  private readonly places = new Map<Block, number>();

  constructor(readonly fn: IrFunction) {
    const order = reversePostorder(fn);
    if (order.length < fn.blocks.length) removeUnreachableBlocks(fn);
    fn.blocks = order;
    for (const block of order) {
      this.places.set(block, this.places.size);
      this.sources.set(block, new Set());
    }
    for (const block of order)
      for (const target of terminatorOf(block).targets) this.sources.get(target)!.add(block);
  }

  goesBack(from: Block, to: Block): boolean {
    return this.places.get(to)! <= this.places.get(from)!;
  }

  isHeader(block: Block): boolean {
    for (const source of this.sources.get(block)!) if (this.goesBack(source, block)) return true;
    return false;
  }

  /** Sends `from` straight to `to`, past `via`, whose values `to`'s phis read through `valueOf`. */
  bypass(from: Block, via: Block, to: Block, valueOf: (value: Value) => Value): boolean {
    const closesLoop = this.goesBack(via, to);
    // One terminator cannot carry the origins of two loops.
    if (closesLoop && successors(from).some((target) => this.goesBack(from, target))) return false;
    const phis = phisOf(to);
    const values = phis.map((phi) => valueOf(incoming(phi, via)));
    if (!this.sources.get(to)!.has(from))
      phis.forEach((phi, k) => addIncoming(phi, from, values[k]));
    else if (!phis.every((phi, k) => sameValue(incoming(phi, from), values[k]))) return false;
    redirect(from, via, to);
    if (closesLoop) terminatorOf(from).origin = terminatorOf(via).origin;
    removeIncoming(via, from);
    this.sources.get(via)!.delete(from);
    this.sources.get(to)!.add(from);
    return true;
  }
}

export function simplifyCfg(fn: IrFunction): void {
  let flow = new Flow(fn);
  for (let changed = true; changed;) {
    changed = false;
    for (const step of [foldBranches, mergeChains, threadJumps, convertDiamonds]) {
      if (!step(flow)) continue;
      changed = true;
      flow = new Flow(fn);
    }
  }
}

/** Where a terminator goes, if its operand, which is `value`, leaves no choice. */
function destination(block: Block, value: Value | undefined): Block | undefined {
  const terminator = terminatorOf(block);
  const { targets } = terminator;
  const known = value && intValue(value);
  if (known === undefined)
    return targets.every((target) => target === targets[0]) ? targets[0] : undefined;
  if (terminator.op === 'switch') return targets[terminator.cases.indexOf(known) + 1];
  return targets[known === 0 ? 1 : 0];
}

function foldBranches({ fn }: Flow): boolean {
  let changed = false;
  for (const block of fn.blocks) {
    const { op, args } = terminatorOf(block);
    const target = op === 'jump' ? undefined : destination(block, args[0]);
    if (!target) continue;
    for (const other of successors(block)) if (other !== target) removeIncoming(other, block);
    replaceWithJump(block, target);
    changed = true;
  }
  return changed;
}

function mergeChains({ fn, sources }: Flow): boolean {
  const merged = new Set<Block>();
  const replacements = new Map<Value, Value>();
  for (const block of fn.blocks) {
    while (!merged.has(block) && terminatorOf(block).op === 'jump') {
      const [next] = successors(block);
      if (sources.get(next)!.size > 1) break;
      block.instructions.pop();
      for (const instruction of next.instructions) {
        instruction.block = block;
        if (instruction.op === 'phi')
          replacements.set(instruction, resolve(replacements, instruction.args[0]));
        else block.instructions.push(instruction);
      }
      for (const target of successors(block)) renameIncoming(target, next, block);
      merged.add(next);
    }
  }
  fn.blocks = fn.blocks.filter((block) => !merged.has(block));
  replaceUses(fn, replacements);
  return merged.size > 0;
}

/** Whether at most one instruction stands between the phis and the terminator. */
function isThin({ instructions }: Block): boolean {
  return instructions.length < 3 || instructions[instructions.length - 3].op === 'phi';
}

/** Skips blocks that only pass values on, or test one: the joins of `&&`, `||` and inlined returns. */
function threadJumps(flow: Flow): boolean {
  const users = usersOf(flow.fn, (value) => isInstruction(value) && isThin(value.block));
  const isReadOnlyIn = (block: Block, value: Value): boolean =>
    usesOf(value, users.get(value) ?? []).every((use) => blockOfUse(use) === block);
  let changed = false;
  for (const via of flow.fn.blocks.toReversed()) {
    if (!isThin(via)) continue;
    const terminator = terminatorOf(via);
    const [test] = via.instructions.slice(phisOf(via).length, -1);
    if (test && (test !== terminator.args[0] || !isArithmetic(test))) continue;
    if (flow.isHeader(via) || !via.instructions.every((value) => isReadOnlyIn(via, value)))
      continue;
    // A loop keeps its one latch and its one entry.
    const sources = [...flow.sources.get(via)!];
    if (terminator.op === 'jump' && sources.length > 1 && flow.isHeader(terminator.targets[0]))
      continue;
    for (const from of sources) {
      const onEntry = (value: Value): Value =>
        value.op === 'phi' && value.block === via ? incoming(value, from) : value;
      const outcome = test && evaluateWith(test, onEntry);
      const valueOf = (value: Value): Value =>
        value === test && outcome ? outcome : onEntry(value);
      const to = test && !outcome ? undefined : destination(via, terminator.args.map(valueOf)[0]);
      if (!to || !flow.bypass(from, via, to, valueOf)) continue;
      changed = true;
      // What `via` passed on is now read by these phis, and its block must not be skipped in turn.
      for (const phi of phisOf(to)) {
        const readers = users.get(incoming(phi, from));
        if (readers && readers.at(-1) !== phi) readers.push(phi);
      }
    }
  }
  return changed;
}

function evaluateWith(test: Instruction, valueOf: (value: Value) => Value): Constant | undefined {
  const args = test.args.map(valueOf);
  const isKnown = isArithmetic(test) && args.every((arg) => arg.op === 'constant');
  return isKnown && test.op !== 'select'
    ? evaluate(test.op, test.type as ScalarType, args as Constant[])
    : undefined;
}

/**
 * A branch costs one cycle, taken or not, so a select pays only when it replaces the whole diamond:
 * one value differs, and at most one instruction has to run on both paths.
 */
function convertDiamonds(flow: Flow): boolean {
  let changed = false;
  for (const head of flow.fn.blocks) {
    const { op, args, targets } = terminatorOf(head);
    if (op !== 'branch' || args[0].op === 'guard') continue;
    const isArm = (block: Block): boolean =>
      flow.sources.get(block)!.size === 1 && terminatorOf(block).op === 'jump';
    const ends = targets.map((target) => (isArm(target) ? target : head));
    const [join, otherJoin] = targets.map((target) =>
      isArm(target) ? successors(target)[0] : target,
    );
    if (join !== otherJoin || flow.isHeader(join)) continue;
    const arms = ends.filter((end) => end !== head);
    const work = arms.flatMap((arm) => arm.instructions.slice(0, -1));
    const phis = phisOf(join);
    const choices = phis.map((phi) => ends.map((end) => incoming(phi, end)));
    const differing = choices.filter(([yes, no]) => !sameValue(yes, no));
    if (work.length > 1 || !work.every(isCheap) || differing.length > 1) continue;
    if (differing.some(([yes]) => !['i32', 'f32', 'f64'].includes(yes.type))) continue;

    for (const instruction of work) appendInstruction(head, instruction);
    for (const arm of arms) arm.instructions.splice(0, arm.instructions.length - 1);
    const builder = Builder.beforeTerminator(flow.fn, head);
    for (const end of ends) removeIncoming(join, end);
    phis.forEach((phi, k) => {
      const [yes, no] = choices[k];
      const value = sameValue(yes, no)
        ? yes
        : Object.assign(builder.op('select', args[0], yes, no), { name: phi.name });
      addIncoming(phi, head, value);
    });
    replaceWithJump(head, join);
    flow.sources.get(join)!.add(head);
    changed = true;
  }
  return changed;
}

/** Conversions and wide arithmetic take the machine several instructions. */
function isCheap(instruction: Instruction): boolean {
  return (
    isSpeculatable(instruction) &&
    instruction.args.every(({ type }) => type !== 'i64') &&
    !/^(fto.|.tof|.div|.rem)$/.test(instruction.op)
  );
}
