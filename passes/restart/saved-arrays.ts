/**
 * What a nest has to save, so that it can overwrite it: whole arrays that are known and small, and
 * rows that each iteration of the nest walks again, such as a row of a matrix product.
 */

import type { Block, Value } from '../../src/ir/ir.ts';
import { int, successors, terminatorOf } from '../../src/ir/values.ts';
import type { Calculator } from '../analysis/calculator.ts';
import { isInvariant, type Loop } from '../analysis/loops.ts';
import type { Nest, Pattern } from '../analysis/nest.ts';
import { isFixedIn, Polynomial } from '../analysis/polynomial.ts';
import { BUFFER_BYTES } from './buffer.ts';

/** Saving and restoring more than this would cost more than the barriers that it avoids. */
const MOST_WHOLE_BYTES = 4096;

/** A value that is fixed in the nest, and whether it has to be true. */
type Test = readonly [Value, boolean];

interface Extent {
  readonly name: string;
  readonly address: Polynomial;
  readonly bytes: Polynomial;
  /** It is copied in elements of this size, to which it is aligned. */
  readonly unit: number;
  readonly isRow: boolean;
  /** When the nest is sure to read all of a row, so that copying it cannot trap. */
  readonly tests: readonly Test[];
}

export interface SavedArray extends Extent {
  /** Its place in the buffer. */
  readonly offset: number;
  readonly room: number;
}

/** What covers all that `loads` read, unless some of it is unknown or too large. */
export function savedArrays(nest: Nest, loads: readonly Pattern[]): SavedArray[] | undefined {
  const extents =
    cover(loads, (load) => wholeArray(nest, load), MOST_WHOLE_BYTES) ??
    cover(loads, (load) => row(nest, load), BUFFER_BYTES);
  if (!extents) return undefined;
  const unknown = extents.filter(({ bytes }) => bytes.constant === undefined).length;
  const share = 4 * Math.floor((BUFFER_BYTES - knownBytes(extents)) / 4 / unknown);
  let offset = 0;
  return extents.map((extent) => {
    const room = extent.bytes.constant === undefined ? share : knownBytes([extent]);
    offset += room;
    return { ...extent, offset: offset - room, room };
  });
}

/** What must hold at run time for them to be saved. */
export function savingConditions(c: Calculator, arrays: readonly SavedArray[]): Value[] {
  return arrays.flatMap(({ bytes, room, tests }) => [
    c.op('ult', bytes.minus(1).emit(c), int(room)),
    ...tests.map(([value, isTrue]) => c.op(isTrue ? 'ne' : 'eq', value, int(0))),
  ]);
}

function knownBytes(extents: readonly Extent[]): number {
  return extents.reduce((sum, { bytes }) => sum + 4 * Math.ceil((bytes.constant ?? 0) / 4), 0);
}

function cover(
  loads: readonly Pattern[],
  extentOf: (load: Pattern) => Extent | undefined,
  mostBytes: number,
): Extent[] | undefined {
  const extents = new Map<string, Extent>();
  for (const load of loads) {
    const extent = extentOf(load);
    if (!extent) return undefined;
    extents.set(`${extent.address.key} ${extent.bytes.key}`, extent);
  }
  return knownBytes([...extents.values()]) <= mostBytes ? [...extents.values()] : undefined;
}

function wholeArray(nest: Nest, load: Pattern): Extent | undefined {
  const object = nest.objectOf(load);
  const bytes = object && nest.facts.alias.sizeOf(object);
  if (!bytes || (object.op !== 'slot' && object.op !== 'symbol')) return undefined;
  const unit = bytes % load.size === 0 ? Math.min(load.size, 4) : 1;
  return {
    name: object.name,
    address: Polynomial.of(object),
    bytes: Polynomial.of(bytes),
    unit,
    isRow: false,
    tests: [],
  };
}

function row(nest: Nest, load: Pattern): Extent | undefined {
  const { name, regular, size } = load;
  const [loop, ...around] = load.loops;
  const stride = regular.strideIn(loop)!.constant;
  const count = nest.trips(loop)?.exact;
  const staysPut =
    around.length > 0 && around.every((outer) => regular.strideIn(outer)!.constant === 0);
  if (load.indexed || load.conditional || Math.abs(stride ?? 0) !== size || !staysPut)
    return undefined;
  const tests = testsToReach(nest, loop);
  if (!tests || !count || !isFixedIn(nest.root, count)) return undefined;
  const address = regular.atIteration(loop, stride! > 0 ? 0 : count.minus(1));
  return { name, address, bytes: count.times(size), unit: Math.min(size, 4), isRow: true, tests };
}

/**
 * When each iteration of the nest is sure to run `loop`, if that is known beforehand. Both versions
 * behind a guard make the same accesses, so either will do.
 */
function testsToReach({ root, facts: { tree } }: Nest, loop: Loop): Test[] | undefined {
  const tests: Test[] = [];
  for (let block = loop.header; block !== root.header; block = tree.idom.get(block)!) {
    const above = tree.idom.get(block)!;
    if (alwaysLeads(above, block, root)) continue;
    const { op, args, targets } = terminatorOf(above);
    if (op !== 'branch' || !targets.includes(block)) return undefined;
    if (args[0].op === 'guard') continue;
    if (!isInvariant(root, args[0])) return undefined;
    tests.push([args[0], targets[0] === block]);
  }
  return tests;
}

/** The loops on the way have trip counts, and so end. */
function alwaysLeads(from: Block, to: Block, root: Loop): boolean {
  const reached = new Set([from]);
  for (const block of reached)
    for (const next of successors(block))
      if (next !== to && root.blocks.has(next)) reached.add(next);
  return !reached.has(root.latches[0]);
}
