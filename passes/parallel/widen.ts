/**
 * Emits the vector form of a loop's instructions, one strip at a time. Everything is emitted, also
 * the address arithmetic that strides make needless; dead-code elimination then takes that away.
 */

import { mayTrap } from '../../src/ir/effects.ts';
import type { Arithmetic, Instruction, Load, Store, Value } from '../../src/ir/ir.ts';
import { vectorOf } from '../../src/ir/types.ts';
import { ALL_LANES, int, isArithmetic, isInstruction } from '../../src/ir/values.ts';
import type { Calculator } from '../analysis/calculator.ts';
import type { Loop } from '../analysis/loops.ts';
import { bodyOf, type Nest } from '../analysis/nest.ts';
import { isCounterOf, type Affine, type Atom, type Term } from '../analysis/polynomial.ts';
import { isWide, type Lanes } from './lanes.ts';

export class Widener {
  /** What stands for each value of the scalar loop. */
  readonly images = new Map<Value, Value>();
  /** The iteration number of each inner loop, and for the root that of the strip's first element. */
  readonly counters = new Map<Loop, Value>();
  /** Placeholders for accumulators, with the operation for which they are the identity. */
  readonly identities = new Map<Value, string>();
  /** These last one iteration, so they say nothing about a strip. */
  private readonly scopes = new Set<number>();

  constructor(
    private readonly nest: Nest,
    readonly lanes: Lanes,
    /** Computes before the loop. */
    private readonly calculator: Calculator,
  ) {
    for (const instruction of bodyOf(nest.root)) {
      if (instruction.op === 'scope') this.scopes.add(instruction.scope);
    }
  }

  readonly imageOf = (value: Value): Value => this.images.get(value) ?? value;

  private readonly firstOf = (atom: Atom): Value =>
    atom.op === 'counter' ? this.counters.get(atom.loop)! : this.imageOf(atom);

  induction({ start, stride }: Affine): Value {
    const { builder } = this.lanes;
    const step = stride.emit(builder);
    const travelled = builder.op('mul', this.counters.get(this.nest.root)!, step);
    return this.lanes.sequence(builder.op('add', start.emit(builder), travelled), step);
  }

  /** Anything but a phi or a terminator. `mask` gives the elements whose iterations run it. */
  widen(instruction: Instruction, mask: () => Value): void {
    const { builder } = this.lanes;
    builder.origin = instruction.origin;
    let image: Value;
    if (instruction.op === 'load' || instruction.op === 'store') {
      image = this.access(instruction, mask());
    } else if (isArithmetic(instruction)) {
      image = this.arithmetic(instruction, mayTrap(instruction) ? mask() : ALL_LANES);
    } else if (instruction.op === 'copy') {
      image = this.imageOf(instruction.args[0]);
    } else {
      return;
    }
    this.define(instruction, image);
  }

  define(original: Instruction, image: Value): void {
    if (isInstruction(image)) image.name ??= original.name;
    this.images.set(original, image);
  }

  private arithmetic({ op, type, args }: Arithmetic, mask: Value): Value {
    const operands = args.map(this.imageOf);
    const neutral = operands.findIndex((operand) => this.identities.get(operand) === op);
    return neutral >= 0 ? operands[1 - neutral] : this.lanes.apply(op, type, operands, mask);
  }

  private access(instruction: Load | Store, mask: Value): Value {
    const { lanes, nest } = this;
    const { builder } = lanes;
    const disjoint = instruction.access.disjoint.filter(({ scope }) => !this.scopes.has(scope));
    const access = { ...instruction.access, disjoint };
    const address = nest.inductions.at(instruction.args[0], instruction.block);
    const isCounter = (atom: Atom): boolean => isCounterOf(atom, nest.root);
    const hasVector = ({ atoms }: Term): boolean =>
      atoms.some((atom) => isWide(this.firstOf(atom)));
    const stride = address.terms.some(hasVector) ? undefined : address.strideIn(nest.root);

    let location: Value[];
    if (stride) {
      const first = address.emit(builder, this.firstOf);
      if (stride.constant === 0 && instruction.op === 'load' && mask === ALL_LANES) {
        return builder.load(access, first);
      }
      location = [first, stride.emit(builder, this.firstOf)];
    } else {
      const base = address.filter((term) => !hasVector(term) && !term.atoms.some(isCounter));
      const offsets = address
        .minus(base)
        .emit({ op: (operation, ...args) => lanes.apply(operation, 'i32', args) }, (atom) =>
          isCounter(atom) ? lanes.sequence(this.firstOf(atom), int(1)) : this.firstOf(atom),
        );
      location = [base.emit(builder, this.firstOf), lanes.vector(offsets)];
      const { regular, reach } = nest.patterns.find((each) => each.instruction === instruction)!;
      if (reach && regular.equals(base)) {
        // The restart passes could not work these limits out again from the vector code.
        const { low, bytes } = reach.emit(this.calculator);
        location[1] = builder.emit({ op: 'within', type: 'vi32', args: [location[1], low, bytes] });
      }
    }
    const args = [...lanes.control(mask), ...location];
    if (instruction.op === 'load') {
      return builder.emit({ op: 'vload', type: vectorOf(instruction.type)!, access, args });
    }
    const value = lanes.vector(this.imageOf(instruction.args[1]));
    return builder.emit({ op: 'vstore', type: 'void', access, args: [...args, value] });
  }
}
