/** Programs that grow in one way each. `make(10 * n)` has ten times the text of `make(n)`. */

interface Shape {
  readonly targets: readonly string[];
  readonly file: string;
  /** The smaller of the two sizes. */
  readonly size: number;
  make(size: number): string;
}

export function repeat(count: number, piece: (k: number) => string): string {
  return Array.from({ length: count }, (_, k) => piece(k)).join('\n');
}

const DATA = `float x[512], y[512], z[512];
int table[64], state;
__attribute__((noinline)) int step(int n) { return state += n; }`;

/** A parallel loop, of three kinds in turn, and some scalar code with a call in it. */
function stanza(k: number): string {
  const loop = [
    `z[i] = x[i] * ${k}.5f + y[i];`,
    `y[i] += x[i] * ${k}.25f;`,
    `sum += table[i & 63] ^ ${k};`,
  ][k % 3];
  return `for (int i = 0; i < n; i++) ${loop}
    int t${k} = table[${k % 64}] * sum + ${k};
    if (t${k} > n && (t${k} & 3)) sum += step(t${k}); else table[n & 63] = sum >> 1;
    switch (sum & 3) { case 0: sum ^= t${k}; break; case 2: sum -= state; }`;
}

function inOneFunction(size: number, piece: (k: number) => string): Shape {
  return {
    targets: ['vmips'],
    file: 'input.c',
    size,
    make: (count) => `${DATA}\nint f(int n, int sum) {\n${repeat(count, piece)}\nreturn sum;\n}`,
  };
}

export const SHAPES: Readonly<Record<string, Shape>> = {
  functions: {
    targets: ['vmips', 'vliw'],
    file: 'input.c',
    size: 6,
    make: (count) =>
      `${DATA}\n${repeat(count, (k) => `int f${k}(int n, int sum) { ${stanza(k)} return sum; }`)}`,
  },
  'one-function': { ...inOneFunction(6, stanza), targets: ['vmips', 'vliw'] },
  'one-block': inOneFunction(
    150,
    (k) => `int t${k} = table[(sum + ${k}) & 63] * n; sum ^= t${k} + 1; table[${k % 64}] += sum;`,
  ),
  branches: inOneFunction(
    80,
    (k) => `if (table[${k % 64}] > sum) sum += step(${k}); else n ^= sum;`,
  ),
  assembly: {
    targets: ['vmips'],
    file: 'input.s',
    size: 1000,
    make: (count) =>
      `main:\n${repeat(count, (k) => `a${k}: lw $t0, d${k}\naddi $t0, $t0, ${k}\nblt $t0, 9, a${k}\n.data\nd${k}: .word ${k}\n.text`)}`,
  },
};
