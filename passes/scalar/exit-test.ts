/**
 * Rewrites a counted loop's test as `variable != end`, which is one instruction on the machine. It
 * picks a variable that the loop needs anyway, so that a counter with no other use can go.
 */

import { Builder } from '../../src/ir/builder.ts';
import type { Instruction, IrFunction, Phi, Value } from '../../src/ir/ir.ts';
import {
  addressOf,
  incoming,
  int,
  isInstruction,
  isVectorInstruction,
  phisOf,
  terminatorOf,
} from '../../src/ir/values.ts';
import { splitAddress } from '../analysis/alias.ts';
import { stripOf, type Inductions } from '../analysis/induction.ts';
import { loopEffects } from '../analysis/loop-effects.ts';
import { preheaderOf } from '../analysis/loops.ts';
import type { Polynomial } from '../analysis/polynomial.ts';
import { constantTrips, emitTripCount, type TripCount } from '../analysis/trip-count.ts';

interface Candidate {
  readonly phi: Phi;
  readonly start: Polynomial;
  readonly stride: number;
}

export function replaceExitTest(
  fn: IrFunction,
  inductions: Inductions,
  users: ReadonlyMap<Value, Instruction[]>,
): void {
  const loop = inductions.root;
  const trips = stripOf(loop) ? undefined : inductions.tripCount();
  if (!trips || trips.conditions.length > 0 || trips.step.constant === undefined) return;
  const [latch] = loop.latches;
  const branch = terminatorOf(latch);
  const candidates = candidatesOf(inductions, trips);
  const chosen =
    candidates.find(({ phi }) => isNeeded(phi, branch, users)) ??
    (trips.exact ? candidates[0] : undefined);
  if (!chosen) return;

  const end = emitEnd(Builder.beforeTerminator(fn, preheaderOf(loop)), chosen, trips);
  branch.args = [Builder.before(fn, branch).op('ne', incoming(chosen.phi, latch), end)];
  if (branch.targets[0] !== loop.header) branch.targets.reverse();
}

/** The variables that cannot come to their final value early by wrapping round. */
function candidatesOf(inductions: Inductions, trips: TripCount): Candidate[] {
  const loop = inductions.root;
  const { accesses, hasCalls, certain } = loopEffects(loop, inductions.tree);
  // A pointer that every iteration follows would leave its object long before it wrapped.
  const followed = new Set(
    accesses.flatMap((access) =>
      certain.has(access) && !hasCalls && !isVectorInstruction(access)
        ? [splitAddress(addressOf(access)).root]
        : [],
    ),
  );
  return phisOf(loop.header).flatMap((phi) => {
    const affine = inductions.affine(phi);
    const stride = affine?.stride.constant;
    if (!affine || !stride) return [];
    const isShort = Math.abs(stride) * (constantTrips(trips) ?? Infinity) < 2 ** 32;
    return stride % 2 !== 0 || isShort || followed.has(phi)
      ? [{ phi, start: affine.start, stride }]
      : [];
  });
}

/** Whether anything but its own step and the exit test depends on the variable. */
function isNeeded(
  phi: Phi,
  branch: Instruction,
  users: ReadonlyMap<Value, Instruction[]>,
): boolean {
  const [test] = branch.args;
  const reached = new Set<Value>([phi]);
  for (const value of reached) {
    for (const user of users.get(value) ?? []) {
      if (user === test || user.op === 'add') reached.add(user);
      else if (user !== phi && user !== branch) return true;
    }
  }
  return false;
}

function emitEnd(builder: Builder, { phi, start, stride }: Candidate, trips: TripCount): Value {
  const first = incoming(phi, builder.block);
  if (!trips.exact)
    return builder.op('add', first, builder.op('mul', emitTripCount(builder, trips), int(stride)));
  const span = trips.exact.times(stride);
  const end = start.plus(span);
  const isSimpler = !isInstruction(first) || end.atoms.length <= span.atoms.length;
  return isSimpler ? end.emit(builder) : builder.op('add', first, span.emit(builder));
}
