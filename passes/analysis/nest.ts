/**
 * A loop nest and the pattern of each memory access in it. The vectoriser's dependence tests and
 * the restart passes' page footprints both start from here, so they agree on what a loop touches.
 */

import type { Instruction, IrFunction, MemoryInstruction, Value } from '../../src/ir/ir.ts';
import { isVectorType, sizeOf } from '../../src/ir/types.ts';
import {
  addressOf,
  instructionsOf,
  isMemoryInstruction,
  isStore,
  isVectorInstruction,
  sameValue,
} from '../../src/ir/values.ts';
import type { PassContext } from '../pass.ts';
import { aliasAnalysis, type AliasAnalysis } from './alias.ts';
import { dominators, type Dominators } from './dominators.ts';
import { constantRange, runTimeRange, type Interval, type Reach } from './index-range.ts';
import { Inductions } from './induction.ts';
import { innermostLoops, type Loop } from './loops.ts';
import { Polynomial, variesIn, type Term } from './polynomial.ts';
import type { TripCount } from './trip-count.ts';

/** What every nest of one function shares. */
export interface FunctionFacts {
  readonly fn: IrFunction;
  readonly tree: Dominators;
  readonly alias: AliasAnalysis;
}

export function functionFacts(fn: IrFunction, context: PassContext): FunctionFacts {
  return { fn, tree: dominators(fn), alias: aliasAnalysis(fn, context) };
}

/** An access starts at `regular`, plus an offset that depends on data if it is `indexed`. */
export interface Pattern {
  readonly instruction: MemoryInstruction;
  readonly name: string;
  readonly size: number;
  readonly writes: boolean;
  /** The loops of the nest around the access, innermost first. */
  readonly loops: readonly Loop[];
  /** Linear in the nest's counters. A vector access is described element by element. */
  readonly regular: Polynomial;
  readonly indexed: boolean;
  /** The range of the offset, if it is known now; or else if it will be before the loop. */
  readonly spread: Interval | undefined;
  readonly reach: Reach | undefined;
  /** Whether some iterations of its own loop skip it. */
  readonly conditional: boolean;
}

export function bodyOf(loop: Loop): Instruction[] {
  return instructionsOf(loop);
}

export function loopsOf(root: Loop): Loop[] {
  return [...root.children.flatMap(loopsOf), root];
}

export class Nest {
  readonly inductions: Inductions;
  /** In program order. */
  readonly patterns: readonly Pattern[];
  private readonly counts = new Map<Loop, TripCount | undefined>();

  constructor(
    readonly root: Loop,
    readonly facts: FunctionFacts,
  ) {
    this.inductions = new Inductions(root, facts.tree, true);
    const innermost = innermostLoops(loopsOf(root));
    this.patterns = [...root.blocks].flatMap((block) =>
      block.instructions
        .filter(isMemoryInstruction)
        .map((access) => this.describe(access, innermost.get(block)!)),
    );
  }

  trips(loop: Loop = this.root): TripCount | undefined {
    if (!this.counts.has(loop)) this.counts.set(loop, this.inductions.tripCount(loop));
    return this.counts.get(loop);
  }

  /** The pairs, in program order, that include a store and that aliasing alone cannot separate. */
  conflicts(): [Pattern, Pattern][] {
    const { patterns, facts, root } = this;
    return patterns.flatMap((a, k) =>
      patterns
        .slice(k + 1)
        .filter((b) => a.writes || b.writes)
        .filter((b) => !facts.alias.distinctObjects(a.instruction, b.instruction, root))
        .map((b): [Pattern, Pattern] => [a, b]),
    );
  }

  objectOf(pattern: Pattern): Value | undefined {
    return this.facts.alias.baseOf(addressOf(pattern.instruction));
  }

  /** Whether both are traced to one array or pointer, or differ only by what indexes one. */
  mayShareObject(a: Pattern, b: Pattern): boolean {
    const [first, second] = [this.objectOf(a), this.objectOf(b)];
    if (first && second) return sameValue(first, second);
    const pointers = (pattern: Pattern): Term[] =>
      pattern.regular.terms.filter(
        ({ coefficient, atoms }) =>
          coefficient === 1 && atoms.length === 1 && atoms[0].op !== 'counter',
      );
    return (
      !first &&
      !second &&
      pointers(a).some(({ atoms }) => pointers(b).some((term) => term.atoms[0] === atoms[0]))
    );
  }

  /** Whether a term of an address is a fixed multiple of at most one counter. */
  isRegular({ atoms }: Term): boolean {
    const varying = atoms.filter((atom) => variesIn(this.root, atom));
    return varying.length === 0 || (varying.length === 1 && varying[0].op === 'counter');
  }

  private describe(instruction: MemoryInstruction, loop: Loop): Pattern {
    const { alias, tree } = this.facts;
    const isVector = isVectorInstruction(instruction);
    let address = this.inductions.at(addressOf(instruction), instruction.block);
    if (isVector && isVectorType(instruction.args[3].type)) {
      address = address.plus(Polynomial.of(instruction.args[3]));
    }
    const size = sizeOf(instruction.access.type);
    let regular = address.filter((term) => this.isRegular(term));
    const offset = address.minus(regular);
    let spread = constantRange(offset);

    // An index stays inside its array, which may be a tighter limit than the index's type.
    const object = alias.baseOf(addressOf(instruction));
    const extent = object && alias.sizeOf(object);
    if (extent && (!spread || spread.high - spread.low > extent)) {
      regular = Polynomial.of(object);
      spread = { low: 0, high: extent - size };
    }
    const loops = [loop];
    while (loops.at(-1) !== this.root) loops.push(loops.at(-1)!.parent!);
    return {
      instruction,
      name: instruction.access.name,
      size,
      writes: isStore(instruction),
      loops,
      regular,
      indexed: offset.terms.length > 0,
      spread,
      reach: spread ? undefined : runTimeRange(offset, this),
      conditional:
        !tree.dominates(instruction.block, loop.latches[0]) ||
        (isVector && instruction.args[1].op !== 'constant'),
    };
  }
}
