/** The vector body of an innermost loop: one block, with masks for its conditionals. */

import type { Instruction, Phi, Value } from '../../src/ir/ir.ts';
import { vectorOf, type ScalarType } from '../../src/ir/types.ts';
import { ALL_LANES, incoming, int, isTerminator } from '../../src/ir/values.ts';
import { identityOf, type Reduction } from './carried.ts';
import { findWinner } from './extreme.ts';
import { Predicates } from './if-convert.ts';
import type { VectorPlan } from './plan.ts';
import type { Widener } from './widen.ts';

/**
 * Every carried variable stays a scalar between strips, so no vector outlives its strip, and a
 * region can end after any of them. Returns the final value of each such variable's update.
 */
export function widenInnerLoop(
  plan: VectorPlan,
  widener: Widener,
  entry: Phi['block'],
): Map<Value, Value> {
  const { nest, carried } = plan;
  const { lanes, imageOf } = widener;
  const { builder } = lanes;
  const loop = nest.root;
  const predicates = new Predicates(nest, lanes, imageOf);
  const nextOf = (phi: Phi): Value => incoming(phi, loop.latches[0]);

  const scalars = new Map<Phi, Phi>();
  for (const [phi, { kind }] of carried) {
    if (kind === 'induction') continue;
    scalars.set(phi, builder.phi(phi.type, [[entry, incoming(phi, loop.entries[0])]]));
    scalars.get(phi)!.name = phi.name;
  }

  const widenCarried = (phi: Phi): Value => {
    const form = carried.get(phi)!;
    switch (form.kind) {
      case 'induction': {
        const sequence = widener.induction(form);
        return form.narrowing ? lanes.apply(form.narrowing, 'i32', [sequence]) : sequence;
      }
      case 'minimum or maximum with its place':
        return scalars.get(phi)!;
      case 'reduction': {
        // Starting each iteration from the identity leaves just what that iteration contributes.
        const identity = identityOf(form.operation, phi.type as ScalarType);
        widener.identities.set(identity, form.operation);
        return identity;
      }
      case 'last value':
      case 'recurrence':
        return scalars.get(phi)!;
      case 'previous value': {
        const args = [...lanes.control(), scalars.get(phi)!, lanes.vector(imageOf(nextOf(phi)))];
        return builder.emit({ op: 'vslide', type: vectorOf(phi.type)!, args });
      }
    }
  };
  const bests = new Map<Phi, Value>();
  /** Only the strip's winner is recorded, so the comparison must be true for it alone. */
  const keepWinner = (comparison: Instruction): void => {
    for (const [phi, form] of carried) {
      if (!('comparison' in form) || form.comparison !== comparison) continue;
      const { best, winner } = findWinner(
        lanes,
        form,
        scalars.get(phi)!,
        imageOf(form.candidate),
        imageOf(comparison),
      );
      bests.set(phi, best);
      widener.define(comparison, winner);
    }
  };
  for (const instruction of plan.order!) {
    builder.origin = instruction.origin;
    if (instruction.op === 'phi') {
      const image = carried.has(instruction)
        ? widenCarried(instruction)
        : predicates.merge(instruction, instruction.args.map(imageOf));
      widener.define(instruction, image);
    } else if (!isTerminator(instruction)) {
      widener.widen(instruction, () => predicates.maskOf(instruction.block));
      keepWinner(instruction);
    }
  }

  const reduce = (phi: Phi, { operation, ordered, narrowing }: Reduction): Value => {
    const next = nextOf(phi) as Instruction;
    let value = imageOf(narrowing ? next.args[0] : next);
    let mask: Value = ALL_LANES;
    if (value.op === 'vector' && value.operation === 'select' && value.args[4] === imageOf(phi)) {
      [mask, value] = value.args.slice(2);
    }
    const total = lanes.reduce(operation, scalars.get(phi)!, value, mask, ordered);
    return narrowing ? builder.op(narrowing, total) : total;
  };
  const lastAssigned = (phi: Phi, merges: ReadonlySet<Instruction>): Value => {
    const flags = new Map<Value, Value>([[phi, int(0)]]);
    const flagOf = (value: Value): Value => flags.get(value) ?? int(1);
    for (const merge of merges) {
      const [condition, ...arms] = merge.args;
      const flag =
        merge.op === 'phi'
          ? predicates.merge(merge, merge.args.map(flagOf))
          : lanes.select(imageOf(condition), flagOf(arms[0]), flagOf(arms[1]));
      flags.set(merge, flag);
    }
    const assigned = lanes.mask(flagOf(nextOf(phi)));
    // If no element was assigned, the first one holds the old value.
    const last = lanes.reduce('smax', int(0), lanes.sequence(int(0), int(1)), assigned);
    return lanes.element(imageOf(nextOf(phi)), last);
  };

  const results = new Map<Value, Value>();
  for (const [phi, scalar] of scalars) {
    const form = carried.get(phi)!;
    builder.origin = (nextOf(phi) as Instruction).origin ?? phi.origin;
    let next: Value;
    if (form.kind === 'reduction') next = reduce(phi, form);
    else if (form.kind === 'last value') next = lastAssigned(phi, form.merges);
    else next = bests.get(phi) ?? lanes.lastElement(imageOf(nextOf(phi)));
    scalar.from.push(builder.block);
    scalar.args.push(next);
    results.set(nextOf(phi), next);
  }
  return results;
}
