/**
 * List-schedules the body of each vector loop, so that an instruction follows closely the one that it
 * chains to and neighbours use different pipelines. Near the register limit the order is left alone.
 */

import type { Instruction, IrFunction } from '../../src/ir/ir.ts';
import { isInstruction, isTerminator, isVectorInstruction } from '../../src/ir/values.ts';
import type { VectorUnit } from '../../src/machine/machine.ts';
import { BOTH_WAYS, dependence } from '../analysis/dependence.ts';
import { stripOf } from '../analysis/induction.ts';
import { functionFacts, Nest } from '../analysis/nest.ts';
import type { PassContext } from '../pass.ts';
import { canonicalizeLoops } from '../scalar/canonical-loops.ts';
import { memoryEdges } from './body-order.ts';
import { pipeOf } from './pipes.ts';
import { vectorPressure } from './pressure.ts';

/** Scheduling is quadratic in the length of the body. */
const LONGEST_BODY = 500;

export function scheduleVectors(fn: IrFunction, context: PassContext): void {
  const loops = canonicalizeLoops(fn).filter((loop) => stripOf(loop) && loop.blocks.size === 1);
  if (loops.length === 0) return;
  const facts = functionFacts(fn, context);
  const unit = context.options.machine.vector!;
  for (const loop of loops) {
    const { instructions } = loop.header;
    const first = instructions.indexOf(stripOf(loop)!) + 1;
    const body = instructions.slice(first).filter((each) => !isTerminator(each));
    if (body.length > LONGEST_BODY) continue;
    const order = schedule(body, new Nest(loop, facts), unit);
    if (vectorPressure(order) <= Math.max(vectorPressure(body), unit.registers / 2)) {
      instructions.splice(first, order.length, ...order);
    }
  }
}

function schedule(body: readonly Instruction[], nest: Nest, unit: VectorUnit): Instruction[] {
  const inBody = new Set(body);
  const sources = new Map(
    body.map((each) => [each, each.args.filter(isInstruction).filter((arg) => inBody.has(arg))]),
  );
  for (const [a, b] of nest.conflicts()) {
    const edges = memoryEdges(a, b, dependence(nest, a, b) ?? BOTH_WAYS);
    if (edges.length > 0) sources.get(b.instruction)!.push(a.instruction);
  }
  const occupancy = Math.ceil(unit.length / unit.lanes);
  const pipe = (each: Instruction): string => {
    const name = isVectorInstruction(each) ? pipeOf(each) : 'scalar';
    return name === 'store' && unit.sharedMemoryPipe ? 'load' : name;
  };
  const latency = (each: Instruction): number =>
    isVectorInstruction(each) ? unit.startup[pipeOf(each)] + (unit.chaining ? 0 : occupancy) : 0;
  const heights = new Map(body.map((each) => [each, 0]));
  for (const each of body.toReversed()) {
    for (const source of sources.get(each)!) {
      heights.set(source, Math.max(heights.get(source)!, heights.get(each)! + latency(source)));
    }
  }

  const ready = new Map<Instruction, number>();
  const free = new Map<string, number>();
  const order: Instruction[] = [];
  const startOf = (each: Instruction): number =>
    Math.max(
      free.get(pipe(each)) ?? 0,
      ...sources.get(each)!.map((source) => ready.get(source) ?? Infinity),
    );
  // A scalar result stops the control processor, so everything else should have issued by then.
  const blocks = (each: Instruction): number =>
    Number(each.op === 'vreduce' || each.op === 'vextract');
  for (let left = [...body]; left.length > 0; left = left.filter((each) => !ready.has(each))) {
    const next = left
      .filter((each) => startOf(each) < Infinity)
      .reduce((a, b) =>
        (blocks(b) - blocks(a) || startOf(b) - startOf(a) || heights.get(a)! - heights.get(b)!) < 0
          ? b
          : a,
      );
    const start = startOf(next);
    ready.set(next, start + latency(next));
    if (isVectorInstruction(next)) free.set(pipe(next), start + occupancy);
    order.push(next);
  }
  return order;
}
