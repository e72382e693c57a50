/** Random loops for property tests: each as C, and as what that C must print by plain arithmetic. */

import fc from 'fast-check';

/** `array[origin + stride * i + pitch * row + offset]`, plus a table entry if `indexed`. */
interface Reference {
  readonly pointer: number;
  readonly offset: number;
  readonly indexed: boolean;
}

type Expression =
  | { readonly kind: 'load'; readonly at: Reference }
  | { readonly kind: 'index' | 'previous' }
  | { readonly kind: 'number'; readonly value: number }
  | { readonly kind: '+' | '-' | 'max'; readonly left: Expression; readonly right: Expression };

interface Statement {
  readonly target: Reference | 'sum' | 'last' | 'previous';
  readonly value: Expression;
  /** Runs only if this is greater than a threshold. */
  readonly when: Expression | null;
}

interface Pointer {
  readonly pool: number;
  readonly stride: number;
  readonly shift: number;
  readonly isStrideHidden: boolean;
}

interface RandomLoop {
  readonly type: keyof typeof TYPES;
  readonly trips: number;
  readonly isCountHidden: boolean;
  readonly rows: number;
  readonly pitch: number;
  readonly pointers: readonly Pointer[];
  readonly statements: readonly Statement[];
}

const TYPES = {
  'unsigned char': Uint8Array,
  short: Int16Array,
  int: Int32Array,
  double: Float64Array,
};
const POINTERS = 3;
const TABLE = 64;
const THRESHOLD = 40;
/** Room on both sides for offsets, shifts and table entries. */
const MARGIN = 256;
const LONGEST_WALK = 12_000;

const reference = fc.record({
  pointer: fc.nat(POINTERS - 1),
  offset: fc.constantFrom(0, 0, 0, 0, 1, -1, 2, 5, -7, 64, -70),
  indexed: fc.constantFrom(false, false, false, false, false, false, false, true),
});

const leaf: fc.Arbitrary<Expression> = fc.oneof(
  { weight: 12, arbitrary: fc.record({ kind: fc.constant('load' as const), at: reference }) },
  { weight: 2, arbitrary: fc.record({ kind: fc.constant('number' as const), value: fc.nat(99) }) },
  {
    weight: 2,
    arbitrary: fc.record({ kind: fc.constantFrom('index' as const, 'index', 'previous') }),
  },
);

function binary(operand: fc.Arbitrary<Expression>): fc.Arbitrary<Expression> {
  return fc.record({
    kind: fc.constantFrom('+' as const, '-', 'max'),
    left: operand,
    right: operand,
  });
}

const statement: fc.Arbitrary<Statement> = fc.record({
  target: fc.oneof(
    { weight: 4, arbitrary: reference },
    { weight: 1, arbitrary: fc.constantFrom('sum' as const, 'last', 'previous') },
  ),
  value: fc.oneof(leaf, binary(leaf), binary(fc.oneof(leaf, binary(leaf)))),
  when: fc.oneof(fc.constant(null), fc.constant(null), leaf),
});

export const randomLoop: fc.Arbitrary<RandomLoop> = fc
  .record({
    type: fc.constantFrom(...(Object.keys(TYPES) as (keyof typeof TYPES)[])),
    trips: fc.oneof(
      fc.constantFrom(0, 1, 2, 3, 5, 63, 64, 65, 129),
      fc.integer({ min: 66, max: 2500 }),
    ),
    isCountHidden: fc.boolean(),
    rows: fc.constantFrom(1, 1, 1, 3, 12),
    pitch: fc.constantFrom(0, 1, 64, 300),
    pointers: fc.array(
      fc.record({
        pool: fc.nat(POINTERS - 1),
        stride: fc.constantFrom(1, 1, 1, 1, 1, -1, 2, 3, -5, 0, 70, -300),
        shift: fc.constantFrom(0, 0, 1, -3, 100),
        isStrideHidden: fc.constantFrom(false, false, true),
      }),
      { minLength: POINTERS, maxLength: POINTERS },
    ),
    areApart: fc.boolean(),
    statements: fc.array(statement, { minLength: 1, maxLength: 3 }),
  })
  .map(({ areApart, ...loop }) => {
    if (areApart) loop.pointers = loop.pointers.map((pointer, pool) => ({ ...pointer, pool }));
    const widest = Math.max(1, ...loop.pointers.map(({ stride }) => Math.abs(stride)));
    return {
      ...loop,
      trips: Math.min(loop.trips, Math.floor(LONGEST_WALK / widest), Math.floor(4000 / loop.rows)),
    };
  });

function poolSize({ pointers, trips, rows, pitch }: RandomLoop): number {
  return (
    2 * MARGIN + rows * pitch + trips * Math.max(...pointers.map(({ stride }) => Math.abs(stride)))
  );
}

function originOf({ stride, shift }: Pointer, { trips }: RandomLoop): number {
  return MARGIN + shift + (stride < 0 ? -stride * trips : 0);
}

export function sourceOf(loop: RandomLoop): string {
  const { type, pointers, trips, rows, pitch } = loop;
  const at = ({ pointer: k, offset, indexed }: Reference): string => {
    const stride = pointers[k].isStrideHidden ? `s${k}` : pointers[k].stride;
    const moving = indexed ? `table[i & ${TABLE - 1}]` : `i * ${stride}`;
    return `p${k}[${moving} + row * ${pitch} + ${offset}]`;
  };
  const show = (expression: Expression): string => {
    switch (expression.kind) {
      case 'load':
        return `(int)${at(expression.at)}`;
      case 'number':
        return `${expression.value}`;
      case 'index':
        return 'i';
      case 'previous':
        return 'previous';
      case 'max':
        return `larger(${show(expression.left)}, ${show(expression.right)})`;
      default:
        return `(${show(expression.left)} ${expression.kind} ${show(expression.right)})`;
    }
  };
  const body = loop.statements.map(({ target, value, when }) => {
    const assignment =
      target === 'sum' ? 'sum +=' : `${typeof target === 'string' ? target : at(target)} =`;
    return `      ${when ? `if (${show(when)} > ${THRESHOLD}) ` : ''}${assignment} ${show(value)} & 1023;`;
  });
  const isAlone = (k: number): boolean =>
    k > 0 && pointers.filter(({ pool }) => pool === pointers[k].pool).length === 1;
  const parameters = pointers.map(
    (_, k) => `${type} *${isAlone(k) ? 'restrict ' : ''}p${k}, int s${k}`,
  );
  const calls = pointers.map(
    (each) => `pools[${each.pool}] + ${originOf(each, loop)}, ${each.stride}`,
  );
  return `int printf(const char *, ...);
static inline int larger(int a, int b) { return a > b ? a : b; }
int kernel(${parameters.join(', ')}, const unsigned char *table, int n) {
  int sum = 0, last = 7, previous = 3;
  for (int row = 0; row < ${rows}; row++)
    for (int i = 0; i < ${loop.isCountHidden ? 'n' : trips}; i++) {
${body.join('\n')}
    }
  return sum + 3 * last + 5 * previous;
}
unsigned char table[${TABLE}];
${type} pools[${POINTERS}][${poolSize(loop)}];
int main(void) {
  unsigned state = 1, hash = 0;
  ${type} *all = (${type} *)pools;
  for (int k = 0; k < ${TABLE}; k++) table[k] = (state = state * 69069 + 1) >> 27;
  for (int k = 0; k < ${POINTERS * poolSize(loop)}; k++) all[k] = (state = state * 69069 + 1) >> 25;
  int result = kernel(${calls.join(', ')}, table, ${trips});
  for (int k = 0; k < ${POINTERS * poolSize(loop)}; k++) hash = hash * 31 + (int)all[k];
  printf("%d %u", result, hash);
  return 0;
}
`;
}

export function outputOf(loop: RandomLoop): string {
  const size = poolSize(loop);
  let state = 1;
  const next = (): number => (state = Math.imul(state, 69069) + 1) >>> 0;
  const table = Array.from({ length: TABLE }, () => next() >>> 27);
  const memory = new TYPES[loop.type](POINTERS * size).map(() => next() >>> 25);
  const scalars = { sum: 0, last: 7, previous: 3 };
  for (let row = 0; row < loop.rows; row++) {
    for (let i = 0; i < loop.trips; i++) {
      const place = ({ pointer, offset, indexed }: Reference): number => {
        const each = loop.pointers[pointer];
        const moving = indexed ? table[i % TABLE] : i * each.stride;
        return each.pool * size + originOf(each, loop) + moving + row * loop.pitch + offset;
      };
      const evaluate = (expression: Expression): number => {
        if ('left' in expression) {
          const [a, b] = [evaluate(expression.left), evaluate(expression.right)];
          return expression.kind === 'max'
            ? Math.max(a, b)
            : expression.kind === '+'
              ? a + b
              : a - b;
        }
        if (expression.kind === 'load') return memory[place(expression.at)];
        if (expression.kind === 'number') return expression.value;
        return expression.kind === 'index' ? i : scalars.previous;
      };
      for (const { target, value, when } of loop.statements) {
        if (when && evaluate(when) <= THRESHOLD) continue;
        const result = evaluate(value) & 1023;
        if (typeof target !== 'string') memory[place(target)] = result;
        else scalars[target] = result + (target === 'sum' ? scalars.sum : 0);
      }
    }
  }
  let hash = 0;
  for (const value of memory) hash = (Math.imul(hash, 31) + value) >>> 0;
  return `${scalars.sum + 3 * scalars.last + 5 * scalars.previous} ${hash}`;
}
