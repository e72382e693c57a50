/** Recognises the ways in which a loop can pass a variable to its next iteration in vector form. */

import type { Constant, Instruction, Phi, Value } from '../../src/ir/ir.ts';
import type { Operation } from '../../src/ir/operations.ts';
import type { ScalarType } from '../../src/ir/types.ts';
import { constant, incoming, isInstruction, phisOf } from '../../src/ir/values.ts';
import { isInvariant, type Loop } from '../analysis/loops.ts';
import { bodyOf, type Nest } from '../analysis/nest.ts';
import { Polynomial, type Affine } from '../analysis/polynomial.ts';
import { extendRange, isWithin } from '../analysis/ranges.ts';
import { findExtreme, type Extreme } from './extreme.ts';
import { Refusal } from './refusal.ts';
import type { Versions } from './versions.ts';

export interface Reduction {
  readonly kind: 'reduction';
  readonly operation: Operation;
  /** The elements must be folded in the order of their iterations. */
  readonly ordered: boolean;
  /** The extension that keeps a narrow accumulator in range. */
  readonly narrowing?: Operation;
}

export type Carried =
  /** `narrowing` makes a narrow one wrap round. */
  | ({ readonly kind: 'induction'; readonly narrowing?: Operation } & Affine)
  | Reduction
  | Extreme
  /** Assigned in some iterations and never read in the loop. `merges` choose whether it is. */
  | { readonly kind: 'last value'; readonly merges: ReadonlySet<Instruction> }
  /** Holds what the iteration before computed without reading it. */
  | { readonly kind: 'previous value' }
  /** Anything at all, which a strip of one element can carry. */
  | { readonly kind: 'recurrence' };

const IDENTITIES: Partial<Record<Operation, number>> = {
  add: 0,
  mul: 1,
  and: -1,
  or: 0,
  xor: 0,
  smin: 2 ** 31 - 1,
  smax: -(2 ** 31),
  umin: -1,
  umax: 0,
  fadd: -0,
  fmul: 1,
  fmin: Infinity,
  fmax: -Infinity,
};
/** Subtracting is adding the negation. */
const FOLDS_AS: Partial<Record<string, Operation>> = { sub: 'add', fsub: 'fadd' };
const LEFT_ONLY: ReadonlySet<string> = new Set(['sub', 'fsub']);
/** A NaN on the left of these is kept, and one on the right is dropped. */
const NAN_ORDERED: ReadonlySet<string> = new Set(['fmin', 'fmax']);
const WRAPPING: ReadonlySet<string> = new Set(['add', 'mul', 'and', 'or', 'xor']);
export const EXTENSIONS: ReadonlySet<string> = new Set(['sext8', 'zext8', 'sext16', 'zext16']);

export function identityOf(operation: Operation, type: ScalarType): Constant {
  return constant(type, IDENTITIES[operation]!);
}

export function nameOf(value: Instruction): string {
  return value.name ? `'${value.name}'` : 'a value';
}

/** A refusal for each of the header's phis that has no vector form. */
export function classifyCarried(
  nest: Nest,
  versions: Versions,
  fastMath: boolean,
): Map<Phi, Carried | Refusal> {
  const loop = nest.root;
  const classify = (phi: Phi): Carried | Refusal => {
    const affine = nest.inductions.affine(phi);
    if (affine) return { kind: 'induction', ...affine };
    const next = incoming(phi, loop.latches[0]);
    const narrow = narrowInduction(phi, next, loop);
    if (narrow) return narrow;
    const chain = dependents(phi, loop, versions);
    if (!isInstruction(next) || !chain.has(next)) return { kind: 'previous value' };
    const recurrence = new Refusal(
      `each iteration needs ${nameOf(phi)} from the one before, and it is not a sum, product, minimum or maximum that the loop leaves unread`,
      phi.name,
    );
    // Only the final value exists in vector code, so nothing else may look at a partial one.
    const isPrivate = [...chain].every((link) =>
      versions
        .usersOf(link)
        .every((user) =>
          user === phi || !loop.blocks.has(user.block) ? link === next : chain.has(user),
        ),
    );
    return (
      (isPrivate && describeChain(phi, next, chain, fastMath)) ||
      findExtreme(phi, chain, nest, versions) ||
      recurrence
    );
  };
  return new Map(phisOf(loop.header).map((phi) => [phi, classify(phi)]));
}

function narrowInduction(phi: Phi, next: Value, loop: Loop): Carried | undefined {
  const range = extendRange(next.op);
  const sum = range && (next as Instruction).args[0];
  const start = incoming(phi, loop.entries[0]);
  if (
    sum?.op !== 'add' ||
    sum.args[0] !== phi ||
    !isInvariant(loop, sum.args[1]) ||
    !isWithin(start, range!)
  )
    return undefined;
  const narrowing = next.op as Operation;
  return {
    kind: 'induction',
    narrowing,
    start: Polynomial.of(start),
    stride: Polynomial.of(sum.args[1]),
  };
}

/** The phi and all that one iteration computes from it, in program order. */
function dependents(phi: Phi, loop: Loop, versions: Versions): Set<Instruction> {
  const found = new Set<Instruction>([phi]);
  for (const value of found) {
    for (const user of versions.usersOf(value)) {
      const isCarried = user.op === 'phi' && user.block === loop.header;
      if (loop.blocks.has(user.block) && !isCarried) found.add(user);
    }
  }
  const body = bodyOf(loop);
  return new Set(body.filter((instruction) => found.has(instruction)));
}

function describeChain(
  phi: Phi,
  next: Instruction,
  chain: ReadonlySet<Instruction>,
  fastMath: boolean,
): Carried | Refusal | undefined {
  const inChain = (value: Value): boolean => chain.has(value as Instruction);
  const merges = new Set<Instruction>();
  const operations = new Set<Operation>();
  // How many times an iteration can have updated the accumulator at each link.
  const updates = new Map<Value, number>([[phi, 0]]);
  let overwrites = false;
  let narrowing: Operation | undefined;
  for (const link of chain) {
    if (link === phi) continue;
    const before = Math.max(...link.args.map((arg) => updates.get(arg) ?? 0));
    updates.set(link, before);
    if (link.op === 'phi' || link.op === 'select') {
      if (link.op === 'select' && inChain(link.args[0])) return undefined;
      overwrites ||= !link.args.slice(link.op === 'select' ? 1 : 0).every(inChain);
      merges.add(link);
    } else if (link === next && EXTENSIONS.has(link.op)) {
      narrowing = link.op as Operation;
    } else {
      const operation = FOLDS_AS[link.op] ?? (link.op as Operation);
      if (!(operation in IDENTITIES) || link.args.every(inChain)) return undefined;
      const needsLeft = LEFT_ONLY.has(link.op) || (NAN_ORDERED.has(link.op) && !fastMath);
      if (needsLeft && !inChain(link.args[0])) return undefined;
      operations.add(operation);
      updates.set(link, before + 1);
    }
  }
  if (operations.size === 0) return narrowing ? undefined : { kind: 'last value', merges };
  const [operation] = operations;
  if (operations.size > 1 || overwrites || (narrowing && !WRAPPING.has(operation)))
    return undefined;
  const ordered = phi.type !== 'i32' && !fastMath;
  if (ordered && updates.get(next)! > 1) {
    const message = `an iteration updates ${nameOf(phi)} more than once, and only --fast-math may reorder floating-point arithmetic`;
    return new Refusal(message, phi.name);
  }
  return { kind: 'reduction', operation, ordered, narrowing };
}
