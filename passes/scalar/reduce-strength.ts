/**
 * Strength reduction. Each stream of addresses gets one pointer that steps along it, neighbours
 * become constant offsets from that pointer, and the exit test moves to a pointer when that frees
 * the counter. A loop that starts regions is left alone: a new phi there would be a region input
 * that the region overwrites.
 */

import { Builder } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { addIncoming, usersOf } from '../../src/ir/edit.ts';
import { isRegionMarker } from '../../src/ir/effects.ts';
import type { Arithmetic, Block, Instruction, IrFunction, Phi, Value } from '../../src/ir/ir.ts';
import {
  addressOf,
  incoming,
  instructionsOf,
  int,
  isArithmetic,
  isMemoryInstruction,
  phisOf,
  successors,
  terminatorOf,
} from '../../src/ir/values.ts';
import { dominators } from '../analysis/dominators.ts';
import { Inductions } from '../analysis/induction.ts';
import { innermostLoops, isInvariant, preheaderOf, type Loop } from '../analysis/loops.ts';
import { affineIn, type Affine } from '../analysis/polynomial.ts';
import { isFreeOffset } from './algebra/addresses.ts';
import { canonicalizeLoops } from './canonical-loops.ts';
import { removeUnusedValues } from './dead-code.ts';
import { replaceExitTest } from './exit-test.ts';

/** More new variables than this in one loop would only be spilled. */
const MAX_NEW_VARIABLES = 14;

/** A header phi that moves by a fixed stride. */
interface Variable extends Affine {
  readonly phi: Phi;
}

export function reduceStrength(fn: IrFunction): void {
  const loops = canonicalizeLoops(fn);
  if (loops.length === 0) return;
  const tree = dominators(fn);
  const innermost = innermostLoops(loops);
  const ownBlocks = (loop: Loop): Block[] =>
    [...loop.blocks].filter((block) => innermost.get(block) === loop);
  const eligible = loops.filter((loop) => !stepsInOwnRegion(loop, ownBlocks(loop)));
  // A level at a time, so that an outer loop sees what its inner loops now start from.
  for (const depth of [...new Set(eligible.map((loop) => loop.depth))].sort((a, b) => b - a)) {
    const level = eligible.filter((loop) => loop.depth === depth);
    let users = usersOf(fn);
    for (const loop of level) addVariables(fn, new Inductions(loop, tree), users);
    removeUnusedValues(fn);
    users = usersOf(fn);
    for (const loop of level) replaceExitTest(fn, new Inductions(loop, tree), users);
    removeUnusedValues(fn);
  }
  const users = usersOf(fn);
  for (const loop of eligible) stepLast(fn, loop, users);
}

/** Whether the loop starts a region itself, or one from an inner loop is still open at its latch. */
function stepsInOwnRegion(loop: Loop, own: readonly Block[]): boolean {
  if (own.some((block) => block.instructions.some(({ op }) => op === 'region.begin'))) return true;
  const lastMarker = (block: Block): string | undefined =>
    block.instructions.findLast(isRegionMarker)?.op;
  const open = new Set([...loop.blocks].filter((block) => lastMarker(block) === 'region.begin'));
  for (const block of open) {
    for (const next of successors(block))
      if (loop.blocks.has(next) && !lastMarker(next)) open.add(next);
  }
  return open.has(loop.latches[0]);
}

function addVariables(
  fn: IrFunction,
  inductions: Inductions,
  users: ReadonlyMap<Value, Instruction[]>,
): void {
  const loop = inductions.root;
  const moving = new Map<Value, Affine>();
  // Inner loops count too: their preheaders hold the starts of their own pointers.
  for (const value of instructionsOf(loop)) {
    const affine =
      isArithmetic(value) || value.op === 'phi' ? affineIn(loop, inductions.of(value)) : undefined;
    if (affine && affine.stride.constant !== 0) moving.set(value, affine);
  }
  const variables: Variable[] = phisOf(loop.header).flatMap((phi) =>
    moving.has(phi) ? [{ phi, ...moving.get(phi)! }] : [],
  );
  const limit = variables.length + MAX_NEW_VARIABLES;

  // The instructions that each value takes, counted from the nearest variable.
  const costs = new Map<Value, number>();
  for (const [value, affine] of moving) {
    if (!isArithmetic(value)) continue;
    const cost = value.args.reduce((sum, arg) => sum + (costs.get(arg) ?? 0), 1);
    costs.set(value, cost);
    const readers = (users.get(value) ?? []).filter(
      (user) => loop.blocks.has(user.block) && !moving.has(user),
    );
    const access = readers.filter(isMemoryInstruction).find((user) => addressOf(user) === value);
    if (!access && (readers.length === 0 || cost < 2)) continue;

    let variable = variables.find((other) => {
      const offset = affine.start.minus(other.start).constant;
      return other.stride.equals(affine.stride) && offset !== undefined && isFreeOffset(offset);
    });
    if (!variable && variables.length < limit) {
      variable = newVariable(fn, loop, affine, value);
      variable.phi.name = access?.access.name || value.name;
      variables.push(variable);
    }
    if (!variable) continue;
    value.op = 'add';
    value.args = [variable.phi, int(affine.start.minus(variable.start).offset)];
    costs.set(value, 0);
  }
}

function newVariable(fn: IrFunction, loop: Loop, affine: Affine, model: Arithmetic): Variable {
  const [latch] = loop.latches;
  const before = Builder.beforeTerminator(fn, preheaderOf(loop));
  const phi = new Builder(fn, loop.header, model.origin).phi('i32', [
    [before.block, affine.start.emit(before)],
  ]);
  addIncoming(
    phi,
    latch,
    Builder.beforeTerminator(fn, latch).op('add', phi, affine.stride.emit(before)),
  );
  return { phi, ...affine };
}

/**
 * Steps each variable at the end of the latch, after the old value's last use, so that the two can
 * share a register. Accesses that used the stepped value keep the old sum as a free offset.
 */
function stepLast(fn: IrFunction, loop: Loop, users: ReadonlyMap<Value, Instruction[]>): void {
  const [latch] = loop.latches;
  const branch = terminatorOf(latch);
  const last = latch.instructions.at(-2);
  const test = last && last === branch.args[0] && isArithmetic(last) ? last : undefined;
  for (const phi of phisOf(loop.header)) {
    const step = incoming(phi, latch);
    if (
      step === test ||
      step.op !== 'add' ||
      step.args[0] !== phi ||
      !isInvariant(loop, step.args[1])
    )
      continue;
    const isFree = (user: Instruction): boolean =>
      isMemoryInstruction(user)
        ? addressOf(user) === step && step.args[1].op === 'constant'
        : user === phi || user === test;
    if (!users.get(step)?.every(isFree)) continue;
    const late = cloneInstruction(Builder.before(fn, test ?? branch), step, (arg) => arg);
    for (const user of test ? [phi, test] : [phi])
      user.args = user.args.map((arg) => (arg === step ? late : arg));
  }
}
