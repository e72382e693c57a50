/** Seeded randomness. A value depends only on the seed, the stream and its place in the stream. */

function mix(value: number): number {
  let x = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
  return x ^ (x >>> 16);
}

const GOLDEN = 0x9e3779b9 | 0;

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

  /** The next `count` words, far faster than one by one. */
  fill(words: Int32Array, count: number): void {
    let input = (this.key + Math.imul(this.place, GOLDEN)) | 0;
    for (let i = 0; i < count; i++) words[i] = mix((input = (input + GOLDEN) | 0));
    this.place = (this.place + count) | 0;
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
