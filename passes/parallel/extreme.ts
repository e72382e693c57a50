/** A minimum or maximum whose comparison also records something about the winner, such as its index. */

import type { Instruction, Phi, Value } from '../../src/ir/ir.ts';
import type { Operation } from '../../src/ir/operations.ts';
import { ALL_LANES, incoming, int, isInstruction, sameValue } from '../../src/ir/values.ts';
import type { Nest } from '../analysis/nest.ts';
import type { Lanes } from './lanes.ts';
import type { Versions } from './versions.ts';

export interface Extreme {
  readonly kind: 'minimum or maximum with its place';
  readonly operation: Operation;
  /** True when `candidate` beats the best so far. */
  readonly comparison: Instruction;
  readonly candidate: Value;
  /** Among equals the first wins; otherwise the last does. */
  readonly isStrict: boolean;
}

/** The operations for a comparison with the best so far on its left, and on its right. */
const OPERATIONS: Partial<Record<string, readonly [Operation, Operation]>> = {
  slt: ['smax', 'smin'],
  sle: ['smax', 'smin'],
  ult: ['umax', 'umin'],
  ule: ['umax', 'umin'],
  flt: ['fmax', 'fmin'],
};

/** `chain` is all that one iteration computes from the phi. */
export function findExtreme(
  phi: Phi,
  chain: ReadonlySet<Instruction>,
  nest: Nest,
  versions: Versions,
): Extreme | undefined {
  const { root: loop, facts } = nest;
  const nextOf = (carried: Phi): Value => incoming(carried, loop.latches[0]);
  const next = nextOf(phi);
  const [comparison, ...others] = versions.usersOf(phi).filter((user) => user !== next);
  const side = comparison?.args.indexOf(phi);
  const operation = OPERATIONS[comparison?.op]?.[side];
  if (!operation || others.length > 0 || !isInstruction(next)) return undefined;
  const candidate = comparison.args[1 - side];
  if (
    chain.has(candidate as Instruction) ||
    !facts.tree.dominates(comparison.block, loop.latches[0])
  )
    return undefined;

  const has = ({ args }: Instruction, ...wanted: Value[]): boolean =>
    wanted.every((each, k) => sameValue(args[k], each));
  const isUpdate =
    next.op === 'select'
      ? has(next, comparison, candidate, phi)
      : next.op === operation &&
        (has(next, phi, candidate) || (phi.type === 'i32' && has(next, candidate, phi)));
  const isRecord = (link: Instruction): boolean => {
    const [condition, value, kept] = link.args;
    const isKept = kept?.op === 'phi' && kept.block === loop.header && nextOf(kept) === link;
    return (
      link.op === 'select' &&
      condition === comparison &&
      isKept &&
      !chain.has(value as Instruction) &&
      versions.usersOf(kept).length === 1
    );
  };
  const isFinal = (link: Instruction, own: Value): boolean =>
    versions.usersOf(link).every((user) => user === own || !loop.blocks.has(user.block));
  const records = [...chain].filter((link) => link !== phi && link !== next && link !== comparison);
  const isClosed =
    isFinal(next, phi) &&
    records.every((link) => isRecord(link) && isFinal(link, link.args[2])) &&
    versions.usersOf(comparison).every((user) => chain.has(user));
  if (!isUpdate || !isClosed) return undefined;
  const isStrict = comparison.op.endsWith('lt');
  return { kind: 'minimum or maximum with its place', operation, comparison, candidate, isStrict };
}

/** The new best, and a mask of the one element that won, if any of `contenders` did. */
export function findWinner(
  lanes: Lanes,
  { operation, isStrict }: Extreme,
  best: Value,
  candidates: Value,
  contenders: Value,
): { best: Value; winner: Value } {
  const isFloat = best.type !== 'i32';
  const found = lanes.reduce(operation, best, candidates, ALL_LANES, isFloat);
  const ties = lanes.apply(isFloat ? 'feq' : 'eq', 'i32', [lanes.vector(candidates), found]);
  const places = lanes.sequence(int(0), int(1));
  const place = lanes.reduce(isStrict ? 'umin' : 'smax', int(-1), places, ties);
  const isThere = lanes.apply('eq', 'i32', [places, place]);
  return { best: found, winner: lanes.apply('and', 'i32', [isThere, lanes.mask(contenders)]) };
}
