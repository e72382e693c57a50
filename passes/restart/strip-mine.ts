/** Turns one region over a whole loop into a loop of regions, each over a chunk of its iterations. */

import { Builder } from '../../src/ir/builder.ts';
import {
  addIncoming,
  appendInstruction,
  removeInstruction,
  splitBlockBefore,
  splitEdge,
} from '../../src/ir/edit.ts';
import type { Value } from '../../src/ir/ir.ts';
import { incoming, int, intValue } from '../../src/ir/values.ts';
import type { Calculator } from '../analysis/calculator.ts';
import { carriedBy, iterationsOf, setRange } from '../parallel/strip-loop.ts';
import { exitOf } from '../parallel/versions.ts';
import { mostTrips } from './limits.ts';
import { beginRegion, endRegion, type RegionLoop } from './region-loop.ts';

/** The most iterations, up to `limit`, that leave no short strip at a chunk's end. */
export function wholeStrips(c: Calculator, limit: Value, step: Value): Value {
  if (intValue(step) === 1) return limit;
  const rounded = c.op('sub', limit, c.op('urem', limit, step));
  return c.op('select', c.op('ult', limit, step), limit, rounded);
}

/**
 * Adds a version of the region for when the whole loop is one chunk, which spares it the chunk loop,
 * and the prefetch too if only longer loops have one.
 */
function addShortVersion(found: RegionLoop, chunk: Value): void {
  const { fn, loop, begin, end: last } = found;
  const { start, end } = iterationsOf(loop);
  const versions = found.versions();
  const c = found.calculator();
  const { prefetchFrom } = begin.region;
  const longest = prefetchFrom ? c.op('umin', chunk, int(prefetchFrom - 1)) : chunk;
  const isShort = c.op('ule', c.op('sub', end, start), longest);
  removeInstruction(begin);
  removeInstruction(last);
  const builder = versions.fork(loop, isShort, 'short');
  builder.origin = begin.origin;
  beginRegion(builder, { ...structuredClone(begin.region), chunks: 'one' });
  const copy = versions.appendCopy(loop, builder);
  endRegion(builder);
  versions.joinCopy(loop, builder, copy);
  appendInstruction(loop.entries[0], begin);
  appendInstruction(splitEdge(fn, loop.latches[0], exitOf(loop), 'exit'), last);
}

/**
 * Afterwards the region covers at most `chunk` iterations, which must be at least 1. The chunk's
 * start and the carried variables change between regions, where exceptions are precise, so they
 * are checkpoints. Does nothing if the loop is short enough already.
 */
export function stripMine(found: RegionLoop, chunk: Value): void {
  const { fn, loop, begin, end: last } = found;
  if ((intValue(chunk) ?? -1) >= mostTrips(found) || found.region.chunks === 'one') return;
  // A loop that is entered again and again is often short, and then every instruction here shows.
  const isEnteredOften = loop.parent && !found.region.chunks && loop.children.length === 0;
  if (isEnteredOften && mostTrips(found) === Infinity && !found.region.protection)
    addShortVersion(found, chunk);
  found.region.chunks = 'many';
  const { start, end } = iterationsOf(loop);
  const entry = begin.block;
  const header = found.splitBeforeBegin('chunk');
  const builder = Builder.before(fn, begin);
  const from = builder.phi('i32', [[entry, start]]);
  const to = builder.op('add', from, builder.op('umin', builder.op('sub', end, from), chunk));

  const latch = last.block;
  const after = splitBlockBefore(
    fn,
    latch.instructions[latch.instructions.indexOf(last) + 1],
    'done',
  );
  addIncoming(from, latch, to);
  for (const phi of carriedBy(loop)) {
    const place = phi.from.indexOf(header);
    const checkpoint = builder.phi(phi.type, [
      [entry, phi.args[place]],
      [latch, incoming(phi, loop.latches[0])],
    ]);
    checkpoint.name = phi.name;
    phi.args[place] = checkpoint;
  }
  setRange(fn, loop, { start: from, end: to });
  latch.instructions.pop();
  builder.moveToEnd(latch).branch(builder.op('ult', to, end), header, after);
}
