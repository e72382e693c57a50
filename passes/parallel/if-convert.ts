/** If-conversion: the branches of a loop body become predicates, and its phis become selects. */

import type { Block, Phi, Value } from '../../src/ir/ir.ts';
import { ALL_LANES, int, terminatorOf } from '../../src/ir/values.ts';
import type { Nest } from '../analysis/nest.ts';
import { isUnconditional } from './body-order.ts';
import type { Lanes } from './lanes.ts';

/** Each predicate is emitted when first needed, which must be after the conditions that it uses. */
export class Predicates {
  /** Undefined stands for "always". */
  private readonly known = new Map<string, Value | undefined>();

  constructor(
    private readonly nest: Nest,
    private readonly lanes: Lanes,
    private readonly imageOf: (value: Value) => Value,
  ) {}

  /** The elements whose iterations run `block`. */
  maskOf(block: Block): Value {
    const predicate = this.ofBlock(block);
    return predicate
      ? this.remember(`mask ${block.id}`, () => this.lanes.mask(predicate))!
      : ALL_LANES;
  }

  /** What a phi chooses among `args`, which stand for its own operands. */
  merge(phi: Phi, args: readonly Value[]): Value {
    return args.reduceRight((otherwise, value, k) => {
      const taken = this.ofEdge(phi.from[k], phi.block);
      return taken ? this.lanes.select(taken, value, otherwise) : value;
    });
  }

  private ofBlock(block: Block): Value | undefined {
    if (isUnconditional(this.nest, block)) return undefined;
    return this.remember(`${block.id}`, () =>
      this.any(
        this.nest.facts.tree.predecessors.get(block)!.map((from) => this.ofEdge(from, block)!),
      ),
    );
  }

  private ofEdge(from: Block, to: Block): Value | undefined {
    return this.remember(`${from.id} ${to.id}`, () => {
      const [reached, taken] = [this.ofBlock(from), this.condition(from, to)];
      return reached && taken ? this.combine('and', reached, taken) : (reached ?? taken);
    });
  }

  private condition(from: Block, to: Block): Value | undefined {
    const { lanes } = this;
    const terminator = terminatorOf(from);
    if (terminator.targets.every((target) => target === to)) return undefined;
    const value = this.imageOf(terminator.args[0]);
    const isFirst = terminator.targets[0] === to;
    if (terminator.op !== 'switch') return isFirst ? lanes.truth(value) : lanes.not(value);
    // The default takes whatever does not go elsewhere.
    const matches = terminator.cases
      .filter((_, k) => (terminator.targets[k + 1] === to) !== isFirst)
      .map((label) => lanes.apply('eq', 'i32', [value, int(label)]));
    return isFirst ? lanes.not(this.any(matches)) : this.any(matches);
  }

  private any(predicates: readonly Value[]): Value {
    return predicates.reduce((a, b) => this.combine('or', a, b));
  }

  private combine(operation: 'and' | 'or', a: Value, b: Value): Value {
    const { lanes } = this;
    return lanes.truth(lanes.apply(operation, 'i32', [a, b]));
  }

  private remember(key: string, make: () => Value | undefined): Value | undefined {
    if (!this.known.has(key)) this.known.set(key, make());
    return this.known.get(key);
  }
}
