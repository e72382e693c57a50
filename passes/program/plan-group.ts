/** How many iterations of a loop one region takes, and which stores wait for its end. */

import type { Phi, Store, Value } from '../../src/ir/ir.ts';
import { isFloatType } from '../../src/ir/types.ts';
import { incoming, phisOf } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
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
  /** The delayed stores make a region of their own, as their values would crowd the next one. */
  readonly storesApart?: boolean;
  /** A store that overwrites an input and cannot wait. It ends the region of each iteration. */
  readonly obstacle?: Pattern;
}

/** An address that is a fixed distance from a pointer that steps by a constant. */
export interface Stepping {
  readonly pointer: Phi;
  readonly offset: number;
  readonly step: number;
}

type Conflicts = readonly (readonly [Pattern, Pattern])[];

const WANTED_INSTRUCTIONS = 48;
const MOST_ITERATIONS = 16;
/** Each new page restarts the region if software refills the TLB. */
const MOST_NEW_PAGES = 2;
/** Those that the allocator cannot use, and a few for temporaries. */
const UNAVAILABLE = { general: 10, floating: 2 };
const MIPS_REGISTERS = { general: 32, floating: 16 };

export function steppingOf(loop: Loop, address: Value): Stepping | undefined {
  const { root: pointer, offset } = splitAddress(address);
  if (pointer.op !== 'phi' || pointer.block !== loop.header) return undefined;
  const next = splitAddress(incoming(pointer, loop.latches[0]));
  return next.root === pointer ? { pointer, offset, step: next.offset } : undefined;
}

/** The stores that may overwrite what the loop loads, and those that must stay in order with them. */
function overwritingStores(conflicts: Conflicts): Set<Pattern> {
  const pairs = conflicts.flatMap(([a, b]) => [
    [a, b],
    [b, a],
  ]);
  const stores = new Set(pairs.filter(([a, b]) => a.writes && !b.writes).map(([a]) => a));
  for (const store of stores)
    for (const [a, b] of pairs) if (a === store && b.writes) stores.add(b);
  return stores;
}

/** The fewest iterations after which a load may need what the store wrote. 0 is later in the same one. */
function flowDistance(nest: Nest, conflicts: Conflicts, store: Pattern): number {
  const distances = conflicts.map(([a, b]) => {
    if ((a !== store || b.writes) && (b !== store || a.writes)) return Infinity;
    const found = dependence(nest, a, b);
    if (!found || found.assumes)
      return Number(
        b === store || !nest.facts.alias.mayAliasInIteration(a.instruction, b.instruction),
      );
    return (a === store ? found.forward : found.backward) ?? Infinity;
  });
  return Math.min(...distances);
}

/**
 * A region keeps the values that it stores for the last group while it computes those of the next,
 * and keeps the old value of each carried variable beside the new. Below 1 if it cannot, and 0 if
 * even one iteration would spill.
 */
function mostInRegisters(loop: Loop, delayed: readonly Store[], { vliw }: Machine): number {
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
    if (count(waiting) === 0) return Infinity;
    return count(waiting) > spare + count(phisOf(loop.header))
      ? 0
      : Math.max(0.5, (spare + 1) / (2 * count(waiting)));
  };
  const { general, floating } = vliw?.registers ?? MIPS_REGISTERS;
  return Math.min(
    fits(false, general - UNAVAILABLE.general),
    fits(true, floating - UNAVAILABLE.floating),
  );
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
  const conflicts = nest.conflicts();
  const overwriting = overwritingStores(conflicts);
  const stores = nest.patterns.filter((pattern) => overwriting.has(pattern));
  const distances = stores.map((store) =>
    store.conditional ? 0 : flowDistance(nest, conflicts, store),
  );
  const all = stores.map(({ instruction }) => instruction as Store);
  const room = mostInRegisters(loop, all, options.machine);
  const canWait = distances.every((distance) => distance > 0) && room > 0;
  const obstacle = canWait
    ? undefined
    : (stores.find((store, k) => !store.conditional && distances[k] === 0) ??
      stores.find(({ conditional }) => !conditional));
  if (obstacle) return { iterations: 1, delayed: [], obstacle };

  const delayed = canWait ? all : [];
  const iterations = Math.min(
    Math.ceil(WANTED_INSTRUCTIONS / Math.max(1, length)),
    MOST_ITERATIONS,
    Math.ceil((constantTrips(nest.trips()) ?? Infinity) / 2),
    ...(canWait ? [...distances, Math.floor(room)] : []),
    mostWithinLimits(nest, length, options),
  );
  const storesApart = delayed.length > 1 && room < 1;
  return { iterations: Math.max(1, iterations), delayed, storesApart };
}
