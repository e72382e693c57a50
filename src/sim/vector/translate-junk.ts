/**
 * Fills a lost vector register with the words that `Random` would give, in SIMD. In JavaScript that
 * takes as long as all the rest of a run with frequent faults.
 */
import { GOLDEN, MIXERS } from '../faults/random.ts';
import type { Layout } from '../wasm/layout.ts';

/** For each word of a register, how far its input lies from the one that `Random.skip` gives. */
export function layOutJunk(layout: Layout, maximum: number): void {
  layout.add('junkSteps', Int32Array, 2 * maximum, (steps) => {
    for (let word = 0; word < steps.length; word++)
      steps[(word >> 1) + (word & 1) * maximum] = Math.imul(word + 1, GOLDEN);
  });
}

export function junkSource(maximum: number): string {
  const word = 'elements.w[at + i]';
  const folded = (value: string, by: number): string => `${value} ^ (${value} >>> ${by})`;
  const passes = [
    `Math.imul(${folded('(input + junkSteps[i])', 16)}, ${MIXERS[0]})`,
    `Math.imul(${folded(word, 13)}, ${MIXERS[1]})`,
    folded(word, 16),
  ];
  return `function junk(register, input) {
    const at = register * ${2 * maximum};
    ${passes.map((pass) => `for (i of ${2 * maximum}) ${word} = ${pass};`).join('\n')}
  }`;
}
