/** How many iterations of a loop one region takes, and which stores wait for its end. */

import type { Phi, Store, Value } from '../../src/ir/ir.ts';
import { isFloatType } from '../../src/ir/types.ts';
import { incoming, phisOf } from '../../src/ir/values.ts';
import { splitAddress } from '../analysis/alias.ts';
import { dependence } from '../analysis/dependence.ts';
import { isInvariant, type Loop } from '../analysis/loops.ts';
import { bodyOf, type Nest, type Pattern } from '../analysis/nest.ts';
import { constantTrips } from '../analysis/trip-count.ts';
import type { PassOptions } from '../pass.ts';
import { regionLimits } from './boundary.ts';
import { iterationLength } from './plain-loops.ts';

export interface Group {
  readonly iterations: number;
  /** In program order. */
  readonly delayed: readonly Store[];
  /** A store that overwrites an input and cannot wait. It ends the region of each iteration. */
  readonly obstacle?: Pattern;
}

/** An address that is a fixed distance from a pointer that steps by a constant. */
export interface Stepping {
  readonly pointer: Phi;
  readonly offset: number;
  readonly step: number;
}

const WANTED_INSTRUCTIONS = 56;
const MOST_ITERATIONS = 16;
/** Each new page restarts the region if software refills the TLB. */
const MOST_NEW_PAGES = 2;
/** What the allocator has, less a few for temporaries. */
const REGISTERS = { general: 22, floating: 14 };

export function steppingOf(loop: Loop, address: Value): Stepping | undefined {
  const { root: pointer, offset } = splitAddress(address);
  if (pointer.op !== 'phi' || pointer.block !== loop.header) return undefined;
  const next = splitAddress(incoming(pointer, loop.latches[0]));
  return next.root === pointer ? { pointer, offset, step: next.offset } : undefined;
}

/** The stores that may overwrite what the loop loads, and those that must stay in order with them. */
function overwritingStores(nest: Nest): Set<Pattern> {
  const pairs = nest.conflicts().flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]);
  const stores = new Set(pairs.filter(([a, b]) => a.writes && !b.writes).map(([a]) => a));
  for (const store of stores)
    for (const [a, b] of pairs) if (a === store && b.writes) stores.add(b);
  return stores;
}

/** The fewest iterations after which a load may need what the store wrote. */
function flowDistance(nest: Nest, store: Pattern): number {
  const distances = nest.conflicts().map(([a, b]) => {
    if ((a !== store || b.writes) && (b !== store || a.writes)) return Infinity;
    const found = dependence(nest, a, b);
    if (!found || found.assumes) return 0;
    return (a === store ? found.forward : found.backward) ?? Infinity;
  });
  return Math.min(...distances);
}

/**
 * A region keeps the values that it stores for the last group while it computes those of the next,
 * and keeps the old value of each carried variable beside the new.
 */
function mostInRegisters(loop: Loop, delayed: readonly Store[]): number {
  const invariants = new Set(
    bodyOf(loop)
      .flatMap(({ op, args }) => (op === 'phi' ? [] : args))
      .filter((arg) => isInvariant(loop, arg) && (arg.op !== 'constant' || isFloatType(arg.type))),
  );
  const waiting = delayed
    .flatMap(({ args: [address, value] }) =>
      steppingOf(loop, address) ? [value] : [address, value],
    )
    .filter((value) => !isInvariant(loop, value));
  const fits = (floating: boolean, registers: number): number => {
    const count = (values: readonly Value[]): number =>
      values
        .filter(({ type }) => isFloatType(type) === floating)
        .reduce((sum, { type }) => sum + (type === 'i64' ? 2 : 1), 0);
    const spare = registers - count([...invariants]) - 2 * count(phisOf(loop.header));
    return count(waiting) === 0 ? Infinity : Math.floor((spare + 1) / (2 * count(waiting)));
  };
  return Math.min(fits(false, REGISTERS.general), fits(true, REGISTERS.floating));
}

function mostWithinLimits(nest: Nest, length: number, options: PassOptions): number {
  const { warmCycles, coldCycles } = regionLimits(options);
  const { cache, memory, tlb } = options.machine;
  const cycles = (each: number): number => length + nest.patterns.length * (each - 1);
  const strides = new Map(
    nest.patterns.map(({ regular }) => [
      regular.minus(regular.offset).key,
      Math.abs(regular.strideIn(nest.root)?.constant ?? 0),
    ]),
  );
  const newPages = [...strides.values()].reduce(
    (sum, stride) => sum + Math.min(1, stride / memory.pageSize),
    0,
  );
  return Math.floor(
    Math.min(
      warmCycles / cycles(cache.hitCycles),
      coldCycles / cycles(cache.missCycles),
      tlb.refill === 'software' ? MOST_NEW_PAGES / newPages : Infinity,
    ),
  );
}

export function planGroup(nest: Nest, options: PassOptions): Group {
  const loop = nest.root;
  const length = iterationLength(loop, nest.facts.tree);
  const overwriting = overwritingStores(nest);
  const stores = nest.patterns.filter((pattern) => overwriting.has(pattern));
  const distances = stores.map((store) => (store.conditional ? 0 : flowDistance(nest, store)));
  const canWait = distances.every((distance) => distance > 1);
  const obstacle = canWait
    ? undefined
    : (stores.find((store, k) => !store.conditional && distances[k] <= 1) ??
      stores.find(({ conditional }) => !conditional));
  if (obstacle) return { iterations: 1, delayed: [], obstacle };

  const delayed = canWait ? stores.map(({ instruction }) => instruction as Store) : [];
  const iterations = Math.min(
    Math.ceil(WANTED_INSTRUCTIONS / Math.max(1, length)),
    MOST_ITERATIONS,
    Math.ceil((constantTrips(nest.trips()) ?? Infinity) / 2),
    ...(canWait ? distances : []),
    mostInRegisters(loop, delayed),
    mostWithinLimits(nest, length, options),
  );
  return { iterations: Math.max(1, iterations), delayed };
}
