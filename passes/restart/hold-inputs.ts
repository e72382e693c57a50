/**
 * Protects overwritten inputs in vector registers. Each region works on a group of strips whose
 * inputs the region before loaded, and meanwhile loads the next group's. Loads and stores overlap as
 * they do without markers, nothing is copied through memory, and a group costs one barrier.
 *
 * A region may not overwrite its inputs, so two regions alternate, each with its own registers.
 */

import { Builder, newBlock } from '../../src/ir/builder.ts';
import { cloneInstruction } from '../../src/ir/clone.ts';
import { addIncoming } from '../../src/ir/edit.ts';
import type { Instruction, IrFunction, Value } from '../../src/ir/ir.ts';
import { incoming, int, isTerminator } from '../../src/ir/values.ts';
import { stripOf } from '../analysis/induction.ts';
import { constantsOf } from '../parallel/hoist-vectors.ts';
import { carriedBy, iterationsOf } from '../parallel/strip-loop.ts';
import type { PassContext } from '../pass.ts';
import { markedLoads, sliceOf } from './overwrites.ts';
import { beginRegion, forEachRegion, type RegionLoop } from './region-loop.ts';

export function holdInputs(fn: IrFunction, context: PassContext): void {
  forEachRegion(fn, context, ({ protection }) => protection === 'hold', hold);
}

/** What one region hands to the next. */
interface State {
  readonly index: Value;
  readonly carried: readonly Value[];
  /** For each strip of the group, what its overwritten loads read. */
  readonly held: readonly (readonly Value[])[];
}

function hold(found: RegionLoop): void {
  const versions = found.versions();
  const { fn, loop, region, begin } = found;
  const { start, end, step } = iterationsOf(loop);
  const strip = stripOf(loop)!;
  const marked = markedLoads(found.nest);
  const loads = marked.map(({ instruction }) => instruction);
  const slice = sliceOf(found.nest, marked);
  const phis = carriedBy(loop);
  const body = loop.header.instructions.filter((each) => each.op !== 'phi' && !isTerminator(each));
  const lastLoad = body.findLastIndex((each) => each.op === 'vload' && !loads.includes(each));
  const constants = constantsOf(loop);
  const strips = Array.from({ length: region.stripsAhead! }, (_, k) => k);

  const builder = new Builder(fn, loop.entries[0], begin.origin);
  builder.block.instructions.pop();
  const exit = newBlock(fn, 'exit');
  const results = new Map(
    versions
      .liveOuts(loop)
      .map((value) => [value, new Builder(fn, exit, begin.origin).phi(value.type)]),
  );

  const ahead = (index: Value, count: number): Value =>
    builder.op('add', index, builder.op('mul', step, int(count)));
  const run = (
    code: readonly Instruction[],
    images: Map<Value, Value>,
  ): ((value: Value) => Value) => {
    const imageOf = (value: Value): Value => images.get(value) ?? value;
    for (const each of code) {
      if (!images.has(each)) images.set(each, cloneInstruction(builder, each, imageOf));
    }
    return imageOf;
  };
  const stripAt = (index: Value, left: Value): Map<Value, Value> =>
    new Map([
      [strip.args[0], index],
      [strip, builder.op('umin', left, step)],
    ]);
  // A strip past the end has length 0, and so reads nothing.
  const load = (index: Value): Value[] =>
    loads.map(
      run(slice, stripAt(index, builder.op('smax', builder.op('sub', end, index), int(0)))),
    );

  const work = (before: State): State => {
    // Copies keep the optimiser from computing this region's values from the other one's inputs.
    const pin = (value: Value): Value =>
      builder.emit({ op: 'copy', type: value.type, args: [value] });
    const index = pin(before.index);
    let carried = before.carried.map(pin);
    beginRegion(builder, structuredClone(region));
    // Each region makes the vector constants once, for its first strip, which is the longest.
    const fixed = stripAt(index, builder.op('sub', end, index));
    run(constants, fixed);
    const held = strips.map((k) => {
      const at = ahead(index, k);
      const left = builder.op('sub', end, at);
      const images = new Map([...fixed, ...stripAt(at, left)]);
      loads.forEach((each, n) => images.set(each, before.held[k][n]));
      phis.forEach((phi, n) => images.set(phi, carried[n]));
      // The next group's loads follow this strip's own, which its arithmetic is waiting for.
      run(body.slice(0, lastLoad + 1), images);
      const loaded = load(ahead(index, strips.length + k));
      const imageOf = run(body, images);
      carried = phis.map((phi) => imageOf(incoming(phi, loop.header)));
      for (const [value, result] of results) addIncoming(result, builder.block, imageOf(value));
      const next = newBlock(fn, 'strip');
      builder.branch(builder.op('ult', step, left), next, exit);
      builder.moveToEnd(next);
      return loaded;
    });
    return { index: ahead(index, strips.length), carried, held };
  };

  const first = strips.map((k) => load(ahead(start, k)));
  const entry = builder.block;
  builder.jump(newBlock(fn, 'group'));
  builder.moveToEnd(fn.blocks.at(-1)!);
  const header = builder.block;
  const entering = (value: Value): ReturnType<Builder['phi']> =>
    builder.phi(value.type, [[entry, value]]);
  const index = entering(start);
  const carried = phis.map((phi) => entering(incoming(phi, entry)));
  const held = first.map((values) => values.map(entering));
  const after = work(work({ index, carried, held }));
  const next = [after.index, ...after.carried, ...after.held.flat()];
  [index, ...carried, ...held.flat()].forEach((phi, k) => addIncoming(phi, builder.block, next[k]));
  builder.jump(header);

  // The old loop is unreachable now, and goes with its share of the merge.
  versions.join(loop, builder.moveToEnd(exit), results);
  region.role = 'copy';
}
