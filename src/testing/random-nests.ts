/**
 * Random nests over matrices for property tests, in the shapes of linear algebra: triangular, in
 * place, and with work between the loops. Each is C, and what that C must print by plain arithmetic.
 */

import fc from 'fast-check';

/** A loop's counter plus an offset. `loop` counts outwards from the innermost, and wraps around. */
interface Index {
  readonly loop: number;
  readonly offset: number;
}

/** Without a row, the matrix's first row serves as a vector. */
interface Element {
  readonly matrix: number;
  readonly row: Index | null;
  readonly column: Index;
}

type Operand = Element | 'total';

interface Statement {
  readonly target: Operand;
  readonly assignment: '=' | '+=' | '-=';
  readonly operator: '*' | '+' | '^';
  readonly left: Operand;
  readonly right: Operand;
}

/** A bound is a side of the matrices, or else the counter of a loop further out. */
interface Level {
  readonly from: Index | null;
  readonly to: Index | null;
  readonly isDownwards: boolean;
  readonly before: readonly Statement[];
  readonly after: readonly Statement[];
}

interface RandomNest {
  readonly type: keyof typeof TYPES;
  readonly size: number;
  readonly passing: 'global' | 'pointer' | 'restrict' | 'aliased';
  readonly levels: readonly Level[];
  readonly body: readonly Statement[];
}

const TYPES = {
  'unsigned char': Uint8Array,
  short: Int16Array,
  unsigned: Uint32Array,
  double: Float64Array,
};
const NAMES = ['a', 'b', 'c'];
const COUNTERS = ['i', 'j', 'k'];
/** Counters run from 1 to the size, so that an offset of one stays inside. */
const BORDER = 2;
const LARGEST_THREE_DEEP = 18;

const index = (...loops: number[]): fc.Arbitrary<Index> =>
  fc.record({ loop: fc.constantFrom(...loops), offset: fc.constantFrom(0, 0, 0, 0, 0, 0, 1, -1) });

const element: fc.Arbitrary<Element> = fc.record({
  matrix: fc.constantFrom(0, 0, 1, 2),
  row: fc.option(index(1, 1, 2, 2, 0), { freq: 5 }),
  column: index(0, 0, 0, 1, 2),
});

const operand = fc.oneof(
  { weight: 7, arbitrary: element },
  { weight: 1, arbitrary: fc.constant('total' as const) },
);

const statement: fc.Arbitrary<Statement> = fc.record({
  target: operand,
  assignment: fc.constantFrom('=' as const, '+=', '+=', '-='),
  operator: fc.constantFrom('*' as const, '*', '+', '^'),
  left: operand,
  right: operand,
});

const downwards = fc.constantFrom(false, false, false, true);
const bound = fc.record({ loop: fc.nat(1), offset: fc.nat(1) });
const between = fc.oneof(
  { weight: 3, arbitrary: fc.constant([]) },
  { weight: 1, arbitrary: fc.tuple(statement) },
);

const level: fc.Arbitrary<Level> = fc.record({
  from: fc.option(bound, { freq: 2 }),
  to: fc.oneof(fc.constant(null), fc.constant(null), fc.constant(null), bound),
  isDownwards: downwards,
  before: between,
  after: between,
});

export const randomNest: fc.Arbitrary<RandomNest> = fc
  .record({
    type: fc.constantFrom(...(Object.keys(TYPES) as (keyof typeof TYPES)[]), 'unsigned'),
    size: fc.constantFrom(1, 3, 9, 13, 18, 40, 70),
    passing: fc.constantFrom('global' as const, 'pointer', 'restrict', 'aliased'),
    inner: fc.array(level, { minLength: 1, maxLength: 2 }),
    isDownwards: downwards,
    body: fc.oneof(fc.tuple(statement), fc.tuple(statement), fc.tuple(statement, statement)),
  })
  .map(({ inner, isDownwards, size, ...rest }) => ({
    ...rest,
    size: inner.length > 1 ? Math.min(size, LARGEST_THREE_DEEP) : size,
    levels: [{ from: null, to: null, isDownwards, before: [], after: [] }, ...inner],
  }));

/** Which of `depth` open loops an index means, from the outermost. */
function levelOf({ loop }: Index, depth: number): number {
  return depth - 1 - (loop % depth);
}

/** The matrix that each name stands for. */
function matricesOf({ passing }: RandomNest): number[] {
  return passing === 'aliased' ? [0, 1, 0] : [0, 1, 2];
}

function loopsFrom(nest: RandomNest, depth: number): string[] {
  const at = (each: Index): string => `${COUNTERS[levelOf(each, depth)]} + ${each.offset}`;
  const show = (each: Operand): string =>
    each === 'total'
      ? each
      : `${NAMES[each.matrix]}[${each.row ? at(each.row) : 0}][${at(each.column)}]`;
  const line = ({ target, assignment, left, operator, right }: Statement): string =>
    `${show(target)} ${assignment} (READ(${show(left)}) ${operator} READ(${show(right)})) % 1024;`;
  if (depth === nest.levels.length) return nest.body.map(line);

  const { from, to, isDownwards, before, after } = nest.levels[depth];
  const [v, first, end] = [COUNTERS[depth], from ? at(from) : 1, to ? at(to) : 'n + 1'];
  const head = isDownwards
    ? `for (int ${v} = ${end} - 1; ${v} >= ${first}; ${v}--) {`
    : `for (int ${v} = ${first}; ${v} < ${end}; ${v}++) {`;
  const inside = loopsFrom(nest, depth + 1).map((each) => `  ${each}`);
  return [...before.map(line), head, ...inside, '}', ...after.map(line)];
}

export function nestSource(nest: RandomNest): string {
  const { type, size, passing } = nest;
  const side = size + BORDER;
  const isGlobal = passing === 'global';
  const qualifier = passing === 'restrict' ? 'restrict' : '';
  const parameters = NAMES.map((name) => `${type} ${name}[${qualifier}][n + ${BORDER}]`);
  const given = matricesOf(nest).map((k) => NAMES[k]);
  const everyElement = (action: (name: string) => string): string =>
    NAMES.map(
      (name) => `for (int k = 0; k < ${side * side}; k++) ${action(`((${type} *)${name})[k]`)}`,
    ).join('\n  ');
  return `int printf(const char *, ...);
#define READ(x) ((unsigned)(int)(x))
${type} ${NAMES.map((name) => `${name}[${side}][${side}]`).join(', ')};
unsigned kernel(${isGlobal ? 'void' : ['int n', ...parameters].join(', ')}) {
  ${isGlobal ? `const int n = ${size};` : ''}
  unsigned total = 5;
  ${loopsFrom(nest, 0).join('\n  ')}
  return total;
}
int main(void) {
  unsigned state = 1;
  ${everyElement((each) => `${each} = (state = state * 69069 + 1) >> 25;`)}
  unsigned hash = kernel(${isGlobal ? '' : [size, ...given].join(', ')});
  ${everyElement((each) => `hash = hash * 31 + READ(${each});`)}
  printf("%u", hash);
  return 0;
}
`;
}

export function nestOutput(nest: RandomNest): string {
  const side = nest.size + BORDER;
  let state = 1;
  const next = (): number => (state = Math.imul(state, 69069) + 1) >>> 25;
  const memory = new TYPES[nest.type](NAMES.length * side * side).map(next);
  const total = Uint32Array.of(5);
  const matrices = matricesOf(nest);

  const run = (counters: readonly number[]): void => {
    const at = (each: Index): number => counters[levelOf(each, counters.length)] + each.offset;
    const place = (each: Operand): [typeof memory | typeof total, number] =>
      each === 'total'
        ? [total, 0]
        : [
            memory,
            (matrices[each.matrix] * side + (each.row ? at(each.row) : 0)) * side + at(each.column),
          ];
    const execute = ({ target, assignment, left, operator, right }: Statement): void => {
      const [x, y] = [left, right].map(place).map(([cells, k]) => cells[k] | 0);
      const value = { '*': Math.imul(x, y), '+': x + y, '^': x ^ y }[operator] & 1023;
      const [cells, k] = place(target);
      cells[k] = { '=': value, '+=': cells[k] + value, '-=': cells[k] - value }[assignment];
    };
    if (counters.length === nest.levels.length) return nest.body.forEach(execute);

    const { from, to, isDownwards, before, after } = nest.levels[counters.length];
    const [first, end] = [from ? at(from) : 1, to ? at(to) : nest.size + 1];
    before.forEach(execute);
    for (let k = first; k < end; k++) run([...counters, isDownwards ? first + end - 1 - k : k]);
    after.forEach(execute);
  };
  run([]);
  let [hash] = total;
  for (const value of memory) hash = (Math.imul(hash, 31) + value) >>> 0;
  return `${hash}`;
}
