/**
 * Polynomials over opaque values and loop counters, modulo 2^32 like the `i32` arithmetic that they
 * describe. They are immutable and kept in one normal form, so equal ones have equal keys.
 */

import type { Builder } from '../../src/ir/builder.ts';
import type { Value } from '../../src/ir/ir.ts';
import { int, intValue, valueKey } from '../../src/ir/values.ts';
import { isInvariant, type Loop } from './loops.ts';

/** The number of the loop's current iteration, from 0. */
interface Counter {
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

/** A term with the key of its atoms, by which terms are sorted and merged. */
interface KeyedTerm extends Term {
  readonly key: string;
}

function keyed(coefficient: number, atoms: readonly Atom[]): KeyedTerm {
  const key = atoms.length === 1 ? atomKey(atoms[0]) : atoms.map(atomKey).join('*');
  return { coefficient: coefficient | 0, atoms, key };
}

function withCoefficient({ atoms, key }: KeyedTerm, coefficient: number): KeyedTerm {
  return { coefficient: coefficient | 0, atoms, key };
}

function multiply(a: KeyedTerm, b: KeyedTerm): KeyedTerm {
  const coefficient = Math.imul(a.coefficient, b.coefficient);
  if (b.atoms.length === 0) return withCoefficient(a, coefficient);
  if (a.atoms.length === 0) return withCoefficient(b, coefficient);
  const byKey = (x: Atom, y: Atom): number => (atomKey(x) < atomKey(y) ? -1 : 1);
  return keyed(coefficient, [...a.atoms, ...b.atoms].sort(byKey));
}

/** Merges two lists that are in normal form, the second multiplied by `factor`. */
function merge(a: readonly KeyedTerm[], b: readonly KeyedTerm[], factor: number): KeyedTerm[] {
  const terms: KeyedTerm[] = [];
  let next = 0;
  for (const term of b) {
    while (next < a.length && a[next].key < term.key) terms.push(a[next++]);
    const like = next < a.length && a[next].key === term.key ? a[next++].coefficient : 0;
    const total = (like + Math.imul(term.coefficient, factor)) | 0;
    if (total !== 0) terms.push(total === term.coefficient ? term : withCoefficient(term, total));
  }
  while (next < a.length) terms.push(a[next++]);
  return terms;
}

export class Polynomial {
  private knownKey?: string;
  private knownAtoms?: Atom[];

  private constructor(readonly terms: readonly KeyedTerm[]) {}

  static sum(terms: readonly Term[]): Polynomial {
    let total: KeyedTerm[] = [];
    for (const { coefficient, atoms } of terms)
      total = merge(total, [keyed(coefficient, atoms)], 1);
    return new Polynomial(total);
  }

  static of(atom: Atom | number): Polynomial {
    if (typeof atom === 'number') return new Polynomial((atom | 0) === 0 ? [] : [keyed(atom, [])]);
    const known = atom.op === 'counter' ? undefined : intValue(atom);
    return known === undefined ? new Polynomial([keyed(1, [atom])]) : Polynomial.of(known);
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

  get key(): string {
    return (this.knownKey ??= this.terms
      .map(({ coefficient, key }) => `${coefficient}*${key}`)
      .join('+'));
  }

  get atoms(): readonly Atom[] {
    if (!this.knownAtoms) {
      this.knownAtoms = [];
      for (const { atoms } of this.terms) for (const atom of atoms) this.knownAtoms.push(atom);
    }
    return this.knownAtoms;
  }

  equals(other: Polynomial): boolean {
    return this.key === other.key;
  }

  plus(other: Polynomial | number): Polynomial {
    return new Polynomial(merge(this.terms, lift(other).terms, 1));
  }

  minus(other: Polynomial | number): Polynomial {
    return new Polynomial(merge(this.terms, lift(other).terms, -1));
  }

  times(other: Polynomial | number): Polynomial {
    const factor = typeof other === 'number' ? other : other.constant;
    if (factor !== undefined) return new Polynomial(merge([], this.terms, factor));
    let total: KeyedTerm[] = [];
    for (const a of this.terms)
      for (const b of lift(other).terms) total = merge(total, [multiply(a, b)], 1);
    return new Polynomial(total);
  }

  /** The quotient, if `divisor` divides every coefficient. */
  dividedBy(divisor: number): Polynomial | undefined {
    if (this.terms.some((term) => term.coefficient % divisor !== 0)) return undefined;
    return new Polynomial(
      this.terms.map((term) => withCoefficient(term, term.coefficient / divisor)),
    );
  }

  filter(keep: (term: Term) => boolean): Polynomial {
    return new Polynomial(this.terms.filter(keep));
  }

  /** Replaces each atom for which `image` gives a polynomial. */
  substitute(image: (atom: Atom) => Polynomial | undefined): Polynomial {
    let total: KeyedTerm[] = [];
    for (const term of this.terms) {
      const images = term.atoms.map((atom) => image(atom));
      if (images.every((each) => each === undefined)) {
        total = merge(total, [term], 1);
        continue;
      }
      const factors = images.map((each, k) => each ?? Polynomial.of(term.atoms[k]));
      total = merge(total, factors.reduce((a, b) => a.times(b)).terms, term.coefficient);
    }
    return new Polynomial(total);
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
