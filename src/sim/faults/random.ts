/** Seeded randomness. A value depends only on the seed, the stream and its place in the stream. */

/** vector/translate-junk.ts repeats `mix`. */
export const MIXERS = [0x85ebca6b | 0, 0xc2b2ae35 | 0] as const;
const [FIRST_MIXER, SECOND_MIXER] = MIXERS;

function mix(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), FIRST_MIXER);
  x = Math.imul(x ^ (x >>> 13), SECOND_MIXER);
  return x ^ (x >>> 16);
}

export const GOLDEN = 0x9e3779b9 | 0;

/** Each use has its own stream, so that replaying interrupts leaves the damage as it was. */
export const STREAMS = { damage: 0, residency: 1, firstTimer: 2 };

export class Random {
  private readonly key: number;
  private place = 0;

  constructor(seed: number, stream: number) {
    this.key = mix(mix(mix(seed) + Math.floor(seed / 2 ** 32)) + Math.imul(stream + 1, GOLDEN));
  }

  /** The value at a place, from 0 up to but not including 1. */
  fractionAt(place: number): number {
    return (this.wordAt(place) >>> 0) / 2 ** 32;
  }

  word(): number {
    this.place = (this.place + 1) | 0;
    return this.wordAt(this.place);
  }

  /** Passes over `count` words, and gives the input to `mix` of the word before them. */
  skip(count: number): number {
    const input = (this.key + Math.imul(this.place, GOLDEN)) | 0;
    this.place = (this.place + count) | 0;
    return input;
  }

  /** The next `count` words, faster than one by one. */
  fill(words: Int32Array, count: number): void {
    let input = this.skip(count);
    for (let i = 0; i < count; i++) words[i] = mix((input = (input + GOLDEN) | 0));
  }

  coin(): boolean {
    return this.word() < 0;
  }

  below(bound: number): number {
    return (this.word() >>> 1) % bound;
  }

  private wordAt(place: number): number {
    return mix((this.key + Math.imul(place, GOLDEN)) | 0);
  }
}
