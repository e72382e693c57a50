/**
 * The vector instructions, generated family by family.
 *
 * In a meaning, `va.d[i]` is element i read as a double, `.s` as a float, `.w` and `.wu` as a
 * signed and an unsigned word; `ma[i]` is a mask bit. `for (i of active)` visits the elements below
 * the length that `vm` selects, `for (i of elements)` all those below the length, and
 * `for (i of register)` every one. A load or store gives the move of one element. Scalar operands
 * read as in scalar.ts.
 */
import type { VectorPipe } from '../machine.ts';
import { define, type Access, type Details, type InstructionDefinition } from './definition.ts';
import { toWord } from './scalar.ts';

type Format = 'w' | 's' | 'd';
type Binary = (a: string, b: string) => string;

const FORMATS: readonly Format[] = ['w', 's', 'd'];

/** The first letter of a scalar operand of each format. */
const SCALAR = { w: 'r', s: 'f', d: 'd' };

function unmasked(
  form: string,
  pipe: VectorPipe,
  meaning: string,
  details?: Details,
): InstructionDefinition {
  return define(form, meaning, { pipe, reads: ['length'], ...details });
}

function masked(
  form: string,
  pipe: VectorPipe,
  meaning: string,
  details?: Details,
): InstructionDefinition {
  return unmasked(`${form}[, vm]`, pipe, meaning, details);
}

function whole(
  form: string,
  pipe: VectorPipe,
  meaning: string,
  details?: Details,
): InstructionDefinition {
  return define(form, meaning, { pipe, occupancy: 'register', ...details });
}

interface Operation {
  readonly pipe: VectorPipe;
  readonly commutes: boolean;
  readonly apply: Binary;
}

const commuting = (pipe: VectorPipe, apply: Binary): Operation => ({ pipe, commutes: true, apply });
const ordered = (pipe: VectorPipe, apply: Binary): Operation => ({ pipe, commutes: false, apply });
const infix =
  (operator: string): Binary =>
  (a, b) =>
    `${a} ${operator} ${b}`;
const unsigned =
  (apply: Binary): Binary =>
  (a, b) =>
    apply(`(${a} >>> 0)`, `(${b} >>> 0)`);
const lesser: Binary = (a, b) => `${b} < ${a} ? ${b} : ${a}`;
const greater: Binary = (a, b) => `${b} > ${a} ? ${b} : ${a}`;

const WORD_OPERATIONS: Record<string, Operation> = {
  add: commuting('integer', infix('+')),
  sub: ordered('integer', infix('-')),
  mul: commuting('multiply', (a, b) => `Math.imul(${a}, ${b})`),
  div: ordered('divide', infix('/')),
  divu: ordered('divide', unsigned(infix('/'))),
  rem: ordered('divide', infix('%')),
  remu: ordered('divide', unsigned(infix('%'))),
  min: commuting('integer', lesser),
  max: commuting('integer', greater),
  minu: commuting('integer', unsigned(lesser)),
  maxu: commuting('integer', unsigned(greater)),
  and: commuting('logic', infix('&')),
  or: commuting('logic', infix('|')),
  xor: commuting('logic', infix('^')),
  sll: ordered('logic', infix('<<')),
  srl: ordered('logic', infix('>>>')),
  sra: ordered('logic', infix('>>')),
};

const FLOAT_OPERATIONS: Record<string, Operation> = {
  add: commuting('add', infix('+')),
  sub: ordered('add', infix('-')),
  mul: commuting('multiply', infix('*')),
  div: ordered('divide', infix('/')),
  min: ordered('add', lesser),
  max: ordered('add', greater),
};

const operations = (format: Format): Record<string, Operation> =>
  format === 'w' ? WORD_OPERATIONS : FLOAT_OPERATIONS;

const adder = (format: Format): VectorPipe => (format === 'w' ? 'integer' : 'add');

/** The two sources of each form, as they are written and as they are read. */
function sourceForms(format: Format): { suffix: string; syntax: string; a: string; b: string }[] {
  const scalar = `${SCALAR[format]}s`;
  const [va, vb] = [`va.${format}[i]`, `vb.${format}[i]`];
  return [
    { suffix: `vv.${format}`, syntax: 'va, vb', a: va, b: vb },
    { suffix: `vs.${format}`, syntax: `va, ${scalar}`, a: va, b: scalar },
    { suffix: `sv.${format}`, syntax: `${scalar}, vb`, a: scalar, b: vb },
  ];
}

function arithmetic(format: Format): InstructionDefinition[] {
  return Object.entries(operations(format)).flatMap(([name, { pipe, commutes, apply }]) =>
    sourceForms(format)
      .slice(0, commutes ? 2 : 3)
      .map(({ suffix, syntax, a, b }) => {
        const check =
          format === 'w' && pipe === 'divide' ? `if (${b} === 0) trap(DIVISION_BY_ZERO); ` : '';
        const meaning = `for (i of active) { ${check}vd.${format}[i] = ${apply(a, b)}; }`;
        return masked(`${name}${suffix} vd, ${syntax}`, pipe, meaning);
      }),
  );
}

function comparisons(format: Format): InstructionDefinition[] {
  const orders = Object.entries({ lt: '<', le: '<=', gt: '>', ge: '>=' });
  const tests: [string, Binary][] = [
    ['eq', infix('===')],
    ['ne', infix('!==')],
  ];
  for (const [name, operator] of orders) {
    tests.push([name, infix(operator)]);
    if (format === 'w') tests.push([`${name}u`, unsigned(infix(operator))]);
  }
  return tests.flatMap(([name, test]) =>
    sourceForms(format)
      .slice(0, 2)
      .map(({ suffix, syntax, a, b }) =>
        unmasked(
          `s${name}${suffix} [md,] ${syntax}`,
          adder(format),
          `for (i of elements) md[i] = (${test(a, b)}) | 0;
           for (let i = length; i < MAXIMUM; i++) md[i] = 0;`,
        ),
      ),
  );
}

function moves(format: Format): InstructionDefinition[] {
  const [source, result] = [`${SCALAR[format]}s`, `${SCALAR[format]}d`];
  // A float moves as a word, which keeps every bit of a NaN.
  const raw = (meaning: string): string =>
    meaning.replaceAll('.s[', '.w[').replace(/\bf[sd]\b/g, '$&.bits');
  const [vd, va] = [`vd.${format}`, `va.${format}`];
  return [
    ...sourceForms(format).map(({ suffix, syntax, a, b }) =>
      unmasked(
        `merge${suffix} vd, ma, ${syntax}`,
        'logic',
        raw(`for (i of elements) ${vd}[i] = ma[i] ? ${a} : ${b};`),
      ),
    ),
    masked(
      `splat.${format} vd, ${source}`,
      'logic',
      raw(`for (i of active) ${vd}[i] = ${source};`),
    ),
    masked(
      `slide.${format} vd, ${source}, va`,
      'logic',
      raw(`let below = ${source};
           for (i of elements) { const own = ${va}[i]; if (vm[i]) ${vd}[i] = below; below = own; }`),
    ),
    define(
      `extract.${format} ${result}, va, rt`,
      raw(`if (rt >>> 0 >= MAXIMUM) trap(ELEMENT_INDEX); ${result} = ${va}[rt];`),
      { pipe: 'logic', occupancy: 'one element' },
    ),
  ];
}

function reductions(format: Format): InstructionDefinition[] {
  const [start, result] = [`${SCALAR[format]}s`, `${SCALAR[format]}d`];
  const rounded = (value: string): string =>
    ({ w: `(${value}) | 0`, s: `Math.fround(${value})`, d: value })[format];
  const names = ['add', 'mul', 'min', 'max', 'minu', 'maxu', 'and', 'or', 'xor'];
  return Object.entries(operations(format))
    .filter(([name]) => names.includes(name))
    .flatMap(([name, { pipe, apply }]) => {
      const syntax = `${name}.${format} ${result}, ${start}, va`;
      const inOrder = `let total = ${start};
        for (i of active) total = ${rounded(apply('total', `va.${format}[i]`))};
        ${result} = total;`;
      if (format === 'w' || name === 'min' || name === 'max')
        return [masked(`red${syntax}`, pipe, inOrder, { occupancy: 'tree' })];
      const byPairs = `let count = 0;
        for (i of active) { partial[count] = va.${format}[i]; count++; }
        for (let step = 1; step < count; step *= 2)
          for (let i = 0; i + step < count; i += 2 * step)
            partial[i] = ${rounded(apply('partial[i]', 'partial[i + step]'))};
        ${result} = count === 0 ? ${start} : ${apply(start, 'partial[0]')};`;
      return [
        masked(`red${syntax}`, pipe, byPairs, { occupancy: 'tree' }),
        masked(`redo${syntax}`, pipe, inOrder, { occupancy: 'serial' }),
      ];
    });
}

function unary(mnemonic: string, pipe: VectorPipe, element: string): InstructionDefinition {
  return masked(`${mnemonic} vd, va`, pipe, `for (i of active) ${element}`);
}

function conversion(to: string, from: string): InstructionDefinition {
  const [result, source] = [`vd.${to}[i]`, `va.${from}[i]`];
  let element = `${result} = ${source};`;
  if (to === 'w' && from !== 'wu')
    element = toWord(`Math.trunc(${source})`).replace('result', result);
  if (to === 'wu' && from !== 'w')
    element = `${result} = ${source} > -1 && ${source} < 2 ** 32 ? ${source} : 0x7fffffff;`;
  return unary(`cvtv.${to}.${from}`, 'add', element);
}

const CONVERTIBLE = ['w', 'wu', 's', 'd'];

const UNARY = [
  ...FORMATS.flatMap((f) => [
    unary(`negv.${f}`, adder(f), `vd.${f}[i] = -va.${f}[i];`),
    unary(`absv.${f}`, adder(f), `vd.${f}[i] = Math.abs(va.${f}[i]);`),
  ]),
  unary('sqrtv.s', 'divide', 'vd.s[i] = Math.sqrt(va.s[i]);'),
  unary('sqrtv.d', 'divide', 'vd.d[i] = Math.sqrt(va.d[i]);'),
  unary('sextbv.w', 'logic', 'vd.w[i] = (va.w[i] << 24) >> 24;'),
  unary('zextbv.w', 'logic', 'vd.w[i] = va.w[i] & 0xff;'),
  unary('sexthv.w', 'logic', 'vd.w[i] = (va.w[i] << 16) >> 16;'),
  unary('zexthv.w', 'logic', 'vd.w[i] = va.w[i] & 0xffff;'),
  ...CONVERTIBLE.flatMap((to) =>
    CONVERTIBLE.filter((from) => from !== to).map((from) => conversion(to, from)),
  ),
  masked('iota vd', 'integer', 'for (i of active) vd.w[i] = i;'),
  unmasked(
    'cvi vd, rs',
    'integer',
    'let count = 0; for (i of active) { vd.w[count] = Math.imul(i, rs); count++; }',
    { reads: ['length', 'vm'] },
  ),
  whole('movv vd, va', 'logic', 'for (i of register) vd.d[i] = va.d[i];'),
];

const MASKS = [
  whole('andm md, ma, mb', 'logic', 'for (i of register) md[i] = ma[i] & mb[i];'),
  whole('orm md, ma, mb', 'logic', 'for (i of register) md[i] = ma[i] | mb[i];'),
  whole('xorm md, ma, mb', 'logic', 'for (i of register) md[i] = ma[i] ^ mb[i];'),
  whole('notm md, ma', 'logic', 'for (i of register) md[i] = ma[i] ^ 1;'),
  whole('movm md, ma', 'logic', 'for (i of register) md[i] = ma[i];'),
  whole('cvm [md]', 'logic', 'for (i of register) md[i] = 1;'),
  unmasked('pop rd, ma', 'logic', 'let count = 0; for (i of elements) count += ma[i]; rd = count;'),
  whole(
    'mvtm md, ds',
    'logic',
    'for (i of register) md[i] = i < 64 ? ((i < 32 ? ds.bits : ds.high) >> i) & 1 : 0;',
  ),
  whole(
    'mvfm dd, ma',
    'logic',
    `let lower = 0, upper = 0;
     for (i of register) if (i < 32) lower |= ma[i] << i; else if (i < 64) upper |= ma[i] << i;
     dd.bits = lower; dd.high = upper;`,
  ),
];

/** Suffix, bytes, the element's format and its type in memory. Stores have no unsigned forms. */
const WIDTHS = [
  ['', 8, 'd', 'float64'],
  ['.w', 4, 'w', 'int32'],
  ['.h', 2, 'w', 'int16'],
  ['.hu', 2, 'w', 'uint16'],
  ['.b', 1, 'w', 'int8'],
  ['.bu', 1, 'w', 'uint8'],
] as const;

const moving = (
  direction: Access['direction'],
  bytes: number,
  addressing: Access['addressing'],
): Details => ({
  access: { direction, bytes, addressing },
});

const MEMORY = [
  ...WIDTHS.flatMap(([suffix, bytes, format, type]) => {
    const load = (form: string, addressing: Access['addressing']): InstructionDefinition =>
      masked(
        form,
        'load',
        `vd.${format}[i] = ${type}[address];`,
        moving('load', bytes, addressing),
      );
    const store = (form: string, addressing: Access['addressing']): InstructionDefinition[] =>
      suffix.endsWith('u')
        ? []
        : [
            masked(
              form,
              'store',
              `${type}[address] = va.${format}[i];`,
              moving('store', bytes, addressing),
            ),
          ];
    return [
      load(`lv${suffix} vd, offset(base)`, 'unit'),
      load(`lvws${suffix} vd, (base, stride)`, 'strided'),
      load(`lvi${suffix} vd, (base+vi)`, 'indexed'),
      ...store(`sv${suffix} va, offset(base)`, 'unit'),
      ...store(`svws${suffix} (base, stride), va`, 'strided'),
      ...store(`svi${suffix} (base+vi), va`, 'indexed'),
    ];
  }),
  whole('lvr vd, offset(base)', 'load', 'vd.d[i] = float64[address];', moving('load', 8, 'whole')),
  whole(
    'svr va, offset(base)',
    'store',
    'float64[address] = va.d[i];',
    moving('store', 8, 'whole'),
  ),
  whole('lvm md, offset(base)', 'load', 'md[i] = uint8[address] & 1;', moving('load', 1, 'whole')),
  whole('svm ma, offset(base)', 'store', 'uint8[address] = ma[i];', moving('store', 1, 'whole')),
];

export const VECTOR_INSTRUCTIONS = [
  ...[arithmetic, comparisons, moves, reductions].flatMap((family) => FORMATS.flatMap(family)),
  ...UNARY,
  ...MASKS,
  ...MEMORY,
];
