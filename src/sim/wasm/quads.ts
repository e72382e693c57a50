/**
 * A `quad` is four words that one SIMD instruction works on. It is made by `quad(a, b, c, d)` or
 * `splat(a)`, and has `+` and `Math.max`. `lane(q, k)` gives one word, and `spread(q, k)` four of it.
 */
import type { Body, Type } from './body.ts';
import type { Application, Expression } from './syntax.ts';

type Push = (node: Expression, wanted: Type) => void;

const constantOf = (node: Expression | undefined): number =>
  node?.kind === 'number' ? node.value : 0;

/** The bytes of some words of a quad, or the first few bytes of each. */
export const bytesOf = (words: readonly number[], bytes = 4): number[] =>
  words.flatMap((word) => Array.from({ length: bytes }, (_, byte) => 4 * word + byte));

export function constantQuad(body: Body, bytes: Iterable<number>): void {
  body.emit('v128.const');
  body.bytes.push(...bytes);
}

/** Compiles what gives a quad, or `lane`. */
export function applyToQuads(body: Body, { name, inputs }: Application, push: Push): void {
  const [a, b] = inputs;
  if (name === 'quad') {
    const words = Int32Array.from({ length: 4 }, (_, lane) => constantOf(inputs[lane]));
    constantQuad(body, new Uint8Array(words.buffer));
    inputs.forEach((input, lane) => {
      if (input.kind === 'number') return;
      push(input, 'signed');
      body.emit('i32x4.replace_lane', lane);
    });
    return;
  }
  if (name === 'splat') {
    push(a, 'signed');
    return body.emit('i32x4.splat');
  }
  push(a, 'quad');
  if (name === 'lane') return body.emit('i32x4.extract_lane', constantOf(b));
  if (name === 'spread') {
    const local = body.keep('v128');
    body.emit('local.get', local);
    body.emit('local.get', local);
    return body.emit('i8x16.shuffle', ...bytesOf(Array(4).fill(constantOf(b))));
  }
  push(b, 'quad');
  body.emit(name === '+' ? 'i32x4.add' : 'i32x4.max_s');
}
