/**
 * Takes out of a parallel loop what need not happen in every strip: vector constants go before it,
 * and reductions and last values finish after it. Vector registers then live across strips, so this
 * runs once the regions are settled, and keeps all of it between the same two markers.
 */

import { Builder } from '../../src/ir/builder.ts';
import { addIncoming, appendInstruction, removeInstruction } from '../../src/ir/edit.ts';
import { isRegionMarker, mayTrap } from '../../src/ir/effects.ts';
import type { Instruction, IrFunction, Phi, Value } from '../../src/ir/ir.ts';
import { vectorOf, type ScalarType } from '../../src/ir/types.ts';
import { ALL_LANES, incoming, isArithmetic, isInstruction } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import { isInvariant, type Loop } from '../analysis/loops.ts';
import { bodyOf } from '../analysis/nest.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { EXTENSIONS, identityOf } from './carried.ts';
import { Lanes } from './lanes.ts';
import { vectorPressure } from './pressure.ts';
import { carriedBy, iterationsOf } from './strip-loop.ts';
import { exitOf, Versions } from './versions.ts';

/** The machine has seven mask registers to allocate, and a strip needs a few of its own. */
const MAX_HOISTED_MASKS = 3;

export function hoistVectors(fn: IrFunction, context: PassContext): void {
  const loops = canonicalizeLoops(fn).filter((loop) => stripOf(loop));
  if (loops.length === 0) return;
  const versions = new Versions(fn);
  for (const loop of loops) {
    const body = bodyOf(loop);
    const strip = stripOf(loop)!;
    // The outer loop of a nest has no vector instructions of its own.
    if (body.some(isRegionMarker) || versions.usersOf(strip).length === 0) continue;
    const { start, end, step } = iterationsOf(loop);
    const before = Builder.beforeTerminator(fn, loop.entries[0]);
    // The first strip is the longest.
    const longest = before.op('umin', before.op('sub', end, start), step);
    let spare = context.options.machine.vector!.registers - vectorPressure(body);
    for (const phi of carriedBy(loop)) {
      if (spare > 0 && accumulate(phi, loop, new Lanes(before, longest), versions)) spare--;
    }
    hoistConstants(loop, longest, spare);
    sinkLastValues(loop, versions);
  }
}

/** Replaces a reduction in each strip by a vector of partial results, reduced once at the end. */
function accumulate(phi: Phi, loop: Loop, before: Lanes, versions: Versions): boolean {
  const next = incoming(phi, loop.latches[0]);
  if (!isInstruction(next)) return false;
  const total = EXTENSIONS.has(next.op) ? next.args[0] : next;
  if (total.op !== 'vreduce' || total.ordered || total.args[2] !== phi) return false;
  const isUnread = (value: Value, reader: Value): boolean =>
    versions.usersOf(value).every((user) => user === reader || !loop.blocks.has(user.block));
  if (!isUnread(phi, total) || !isUnread(next, phi) || (total !== next && !isUnread(total, next)))
    return false;

  const [length, mask, , vector] = total.args;
  const { operation } = total;
  const type = vectorOf(phi.type)!;
  const builder = Builder.before(before.builder.fn, total);
  const zero = before.vector(identityOf(operation, phi.type as ScalarType));
  const partial = new Builder(builder.fn, loop.header, phi.origin).phi(type, [
    [loop.entries[0], zero],
  ]);
  const updated = builder.emit({
    op: 'vupdate',
    type,
    operation,
    args: [length, mask, partial, vector],
  });
  partial.name = phi.name;
  addIncoming(partial, loop.latches[0], updated);
  total.args = [before.length, ALL_LANES, incoming(phi, loop.entries[0]), updated];
  removeInstruction(phi);
  for (const moved of new Set([next, total])) moveToExit(moved, loop);
  return true;
}

/** The vector instructions that give the same result in every strip, in order. */
export function constantsOf(loop: Loop): Instruction[] {
  const constants = new Set<Instruction>();
  for (const each of bodyOf(loop)) {
    if ((each.op !== 'vector' && each.op !== 'viota') || mayTrap(each)) continue;
    const isFixed = (arg: Value): boolean =>
      isInvariant(loop, arg) || constants.has(arg as Instruction);
    if (each.args.slice(1).every(isFixed)) constants.add(each);
  }
  return [...constants];
}

function hoistConstants(loop: Loop, longest: Value, spare: number): void {
  const room = { masks: MAX_HOISTED_MASKS, vectors: spare };
  for (const instruction of constantsOf(loop)) {
    if (!instruction.args.slice(1).every((arg) => isInvariant(loop, arg))) continue;
    if (room[instruction.type === 'mask' ? 'masks' : 'vectors']-- <= 0) continue;
    removeInstruction(instruction);
    instruction.args[0] = longest;
    appendInstruction(loop.entries[0], instruction);
  }
}

/** Reading an element makes the control processor wait, which only the last strip need do. */
function sinkLastValues(loop: Loop, versions: Versions): void {
  for (const instruction of loop.latches[0].instructions.toReversed()) {
    if (instruction.op !== 'vextract' && !isArithmetic(instruction)) continue;
    const users = versions.usersOf(instruction);
    const isForLater =
      users.length > 0 &&
      users.every(
        (user) =>
          !loop.blocks.has(user.block) && !(user.op === 'phi' && user.block === exitOf(loop)),
      );
    if (isForLater && !mayTrap(instruction)) moveToExit(instruction, loop);
  }
}

function moveToExit(instruction: Instruction, loop: Loop): void {
  const exit = exitOf(loop);
  removeInstruction(instruction);
  instruction.block = exit;
  exit.instructions.splice(
    exit.instructions.findIndex(({ op }) => op !== 'phi'),
    0,
    instruction,
  );
}
