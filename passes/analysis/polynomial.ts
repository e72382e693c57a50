/**
 * Polynomials over opaque values and loop counters, modulo 2^32 like the `i32` arithmetic that they
 * describe. They are immutable and kept in one normal form, so equal ones have equal keys.
 */

import type { Builder } from '../../src/ir/builder.ts';
import type { Value } from '../../src/ir/ir.ts';
import { int, intValue, valueKey } from '../../src/ir/values.ts';
import { isInvariant, type Loop } from './loops.ts';

/** The number of the loop's current iteration, from 0. */
export interface Counter {
  readonly op: 'counter';
  readonly loop: Loop;
}

export type Atom = Value | Counter;

export interface Term {
  readonly coefficient: number;
  /** Sorted. None in the constant term. */
  readonly atoms: readonly Atom[];
}

function atomKey(atom: Atom): string {
  return atom.op === 'counter' ? `#${atom.loop.header.id}` : valueKey(atom);
}

export function isCounterOf(atom: Atom, loop: Loop): boolean {
  return atom.op === 'counter' && atom.loop.header === loop.header;
}

export class Polynomial {
  private constructor(
    readonly terms: readonly Term[],
    readonly key: string,
  ) {}

  static sum(terms: readonly Term[]): Polynomial {
    const merged = new Map<string, Term>();
    for (const { coefficient, atoms } of terms) {
      const key = atoms.map(atomKey).join('*');
      const total = (coefficient + (merged.get(key)?.coefficient ?? 0)) | 0;
      merged.set(key, { coefficient: total, atoms });
    }
    const keys = [...merged.keys()].filter((key) => merged.get(key)!.coefficient !== 0).sort();
    return new Polynomial(
      keys.map((key) => merged.get(key)!),
      keys.map((key) => `${merged.get(key)!.coefficient}*${key}`).join('+'),
    );
  }

  static of(atom: Atom | number): Polynomial {
    if (typeof atom === 'number') return Polynomial.sum([{ coefficient: atom, atoms: [] }]);
    const known = atom.op === 'counter' ? undefined : intValue(atom);
    if (known !== undefined) return Polynomial.of(known);
    return Polynomial.sum([{ coefficient: 1, atoms: [atom] }]);
  }

  static counter(loop: Loop): Polynomial {
    return Polynomial.of({ op: 'counter', loop });
  }

  /** The constant term. */
  get offset(): number {
    return this.terms.find((term) => term.atoms.length === 0)?.coefficient ?? 0;
  }

  /** The value, if there are no atoms. */
  get constant(): number | undefined {
    return this.terms.every((term) => term.atoms.length === 0) ? this.offset : undefined;
  }

  get atoms(): Atom[] {
    return this.terms.flatMap((term) => term.atoms);
  }

  equals(other: Polynomial): boolean {
    return this.key === other.key;
  }

  plus(other: Polynomial | number): Polynomial {
    return Polynomial.sum([...this.terms, ...lift(other).terms]);
  }

  minus(other: Polynomial | number): Polynomial {
    return this.plus(lift(other).times(-1));
  }

  times(other: Polynomial | number): Polynomial {
    const byKey = (a: Atom, b: Atom): number => (atomKey(a) < atomKey(b) ? -1 : 1);
    const { terms } = lift(other);
    return Polynomial.sum(
      this.terms.flatMap((a) =>
        terms.map((b) => ({
          coefficient: Math.imul(a.coefficient, b.coefficient),
          atoms: [...a.atoms, ...b.atoms].sort(byKey),
        })),
      ),
    );
  }

  /** The quotient, if `divisor` divides every coefficient. */
  dividedBy(divisor: number): Polynomial | undefined {
    if (this.terms.some((term) => term.coefficient % divisor !== 0)) return undefined;
    return Polynomial.sum(
      this.terms.map((term) => ({ ...term, coefficient: term.coefficient / divisor })),
    );
  }

  filter(keep: (term: Term) => boolean): Polynomial {
    return Polynomial.sum(this.terms.filter(keep));
  }

  /** Replaces each atom for which `image` gives a polynomial. */
  substitute(image: (atom: Atom) => Polynomial | undefined): Polynomial {
    return Polynomial.sum(
      this.terms.flatMap(
        ({ coefficient, atoms }) =>
          atoms.reduce(
            (product, atom) => product.times(image(atom) ?? Polynomial.of(atom)),
            Polynomial.of(coefficient),
          ).terms,
      ),
    );
  }

  atIteration(loop: Loop, iteration: Polynomial | number): Polynomial {
    return this.substitute((atom) => (isCounterOf(atom, loop) ? lift(iteration) : undefined));
  }

  /** The factor of the loop's counter; undefined if the counter appears squared. */
  strideIn(loop: Loop): Polynomial | undefined {
    const terms: Term[] = [];
    for (const { coefficient, atoms } of this.terms) {
      const others = atoms.filter((atom) => !isCounterOf(atom, loop));
      if (others.length < atoms.length - 1) return undefined;
      if (others.length < atoms.length) terms.push({ coefficient, atoms: others });
    }
    return Polynomial.sum(terms);
  }

  /** Emits code for the value. Every atom must be known at the builder's place. */
  emit(builder: Pick<Builder, 'op'>, valueOf: (atom: Atom) => Value = plainValue): Value {
    // The constant goes last, where it can fold into an address; subtractions follow additions.
    const variable = this.terms
      .filter((term) => term.atoms.length > 0)
      .sort((a, b) => Number(a.coefficient < 0) - Number(b.coefficient < 0));
    let total: Value | undefined;
    for (const { coefficient, atoms } of variable) {
      let product = atoms.map((atom) => valueOf(atom)).reduce((a, b) => builder.op('mul', a, b));
      const size = Math.abs(coefficient);
      if (size !== 1) {
        product =
          (size & (size - 1)) === 0
            ? builder.op('shl', product, int(31 - Math.clz32(size)))
            : builder.op('mul', product, int(size));
      }
      if (coefficient < 0) total = builder.op('sub', total ?? int(0), product);
      else total = total ? builder.op('add', total, product) : product;
    }
    if (!total) return int(this.offset);
    return this.offset === 0 ? total : builder.op('add', total, int(this.offset));
  }
}

function lift(value: Polynomial | number): Polynomial {
  return typeof value === 'number' ? Polynomial.of(value) : value;
}

function plainValue(atom: Atom): Value {
  if (atom.op === 'counter') throw new Error('a loop counter has no value here');
  return atom;
}

/** `start + stride * counter`, with both parts fixed while the loop runs. */
export interface Affine {
  readonly start: Polynomial;
  readonly stride: Polynomial;
}

export function variesIn(loop: Loop, atom: Atom): boolean {
  return atom.op === 'counter' ? loop.blocks.has(atom.loop.header) : !isInvariant(loop, atom);
}

export function isFixedIn(loop: Loop, polynomial: Polynomial): boolean {
  return !polynomial.atoms.some((atom) => variesIn(loop, atom));
}

export function affineIn(loop: Loop, polynomial: Polynomial): Affine | undefined {
  const stride = polynomial.strideIn(loop);
  const start = polynomial.atIteration(loop, 0);
  return stride && isFixedIn(loop, stride) && isFixedIn(loop, start)
    ? { start, stride }
    : undefined;
}

export function gcd(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : gcd(b, a % b);
}
