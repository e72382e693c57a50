/**
 * The MIPS32 instructions and the markers.
 *
 * In a meaning, a general register is a signed 32-bit number and must be given one. `fs` and `ds`
 * are floating-point values, and `fs.bits` is the raw word. `int16[address]` and the like are memory
 * at `offset(base)`. `next` is the following instruction's address. `goto`, `jump` and `trap` leave
 * the instruction; `processor` is the simulated control processor. `multiplyHigh` gives the high word
 * of a product. Meanings are also compiled to WebAssembly, so they keep to what src/sim/wasm reads.
 */
import { define, type Access, type Details, type InstructionDefinition } from './definition.ts';

/** `signs` is negative if the operands' signs allow an overflow. */
const overflowChecked = (wrapped: string, signs: string): string =>
  `const total = (${wrapped}) | 0; if ((${signs} & (total ^ rs)) < 0) trap(OVERFLOW); rd = total;`;

const ARITHMETIC = [
  define('nop', ''),
  define('add rd, rs, rt', overflowChecked('rs + rt', '~(rs ^ rt)')),
  define('addi rd, rs, imm', overflowChecked('rs + imm', '~(rs ^ imm)')),
  define('sub rd, rs, rt', overflowChecked('rs - rt', '(rs ^ rt)')),
  define('addu rd, rs, rt', 'rd = (rs + rt) | 0;'),
  define('addiu rd, rs, imm', 'rd = (rs + imm) | 0;'),
  define('subu rd, rs, rt', 'rd = (rs - rt) | 0;'),
  define('mul rd, rs, rt', 'rd = Math.imul(rs, rt);'),
  define('and rd, rs, rt', 'rd = rs & rt;'),
  define('or rd, rs, rt', 'rd = rs | rt;'),
  define('xor rd, rs, rt', 'rd = rs ^ rt;'),
  define('nor rd, rs, rt', 'rd = ~(rs | rt);'),
  define('andi rd, rs, uimm', 'rd = rs & uimm;'),
  define('ori rd, rs, uimm', 'rd = rs | uimm;'),
  define('xori rd, rs, uimm', 'rd = rs ^ uimm;'),
  define('lui rd, uimm', 'rd = uimm << 16;'),
  define('sll rd, rs, sa', 'rd = rs << sa;'),
  define('srl rd, rs, sa', 'rd = (rs >>> sa) | 0;'),
  define('sra rd, rs, sa', 'rd = rs >> sa;'),
  define('sllv rd, rs, rt', 'rd = rs << rt;'),
  define('srlv rd, rs, rt', 'rd = (rs >>> rt) | 0;'),
  define('srav rd, rs, rt', 'rd = rs >> rt;'),
  define('slt rd, rs, rt', 'rd = (rs < rt) | 0;'),
  define('sltu rd, rs, rt', 'rd = (rs >>> 0 < rt >>> 0) | 0;'),
  define('slti rd, rs, imm', 'rd = (rs < imm) | 0;'),
  define('sltiu rd, rs, imm', 'rd = (rs >>> 0 < imm >>> 0) | 0;'),
  define('movn rx, rs, rt', 'if (rt !== 0) rx = rs;'),
  define('movz rx, rs, rt', 'if (rt === 0) rx = rs;'),
  define('clz rd, rs', 'rd = Math.clz32(rs);'),
  define('clo rd, rs', 'rd = Math.clz32(~rs);'),
  define('seb rd, rs', 'rd = (rs << 24) >> 24;'),
  define('seh rd, rs', 'rd = (rs << 16) >> 16;'),
  define('ext rd, rs, sa, size', 'rd = (rs >>> sa) & (-1 >>> (32 - size));'),
  define(
    'ins rx, rs, sa, size',
    'const field = (-1 >>> (32 - size)) << sa; rx = (rx & ~field) | ((rs << sa) & field);',
  ),
];

const SIGNED = 'multiplyHigh(rs, rt)';
const UNSIGNED = 'multiplyHigh(rs >>> 0, rt >>> 0)';

const multiply = (high: string): string => `lo = Math.imul(rs, rt); hi = ${high};`;

function accumulate(sign: '+' | '-', high: string): string {
  const carry = sign === '+' ? 'lo >>> 0 < before' : 'lo >>> 0 > before';
  return `const before = lo >>> 0; lo = (lo ${sign} Math.imul(rs, rt)) | 0;
    hi = (hi ${sign} ${high} ${sign} (${carry})) | 0;`;
}

const divide = (a: string, b: string): string =>
  `if (rt === 0) trap(DIVISION_BY_ZERO); lo = (${a} / ${b}) | 0; hi = (rs - Math.imul(lo, rt)) | 0;`;

const SETS_HI_LO: Details = { writes: ['hi', 'lo'] };
const UPDATES_HI_LO: Details = { reads: ['hi', 'lo'], writes: ['hi', 'lo'] };

const HI_LO = [
  define('mult rs, rt', multiply(SIGNED), SETS_HI_LO),
  define('multu rs, rt', multiply(UNSIGNED), SETS_HI_LO),
  define('madd rs, rt', accumulate('+', SIGNED), UPDATES_HI_LO),
  define('maddu rs, rt', accumulate('+', UNSIGNED), UPDATES_HI_LO),
  define('msub rs, rt', accumulate('-', SIGNED), UPDATES_HI_LO),
  define('msubu rs, rt', accumulate('-', UNSIGNED), UPDATES_HI_LO),
  define('div rs, rt', divide('rs', 'rt'), SETS_HI_LO),
  define('divu rs, rt', divide('(rs >>> 0)', '(rt >>> 0)'), SETS_HI_LO),
  define('mfhi rd', 'rd = hi;', { reads: ['hi'] }),
  define('mflo rd', 'rd = lo;', { reads: ['lo'] }),
  define('mthi rs', 'hi = rs;', { writes: ['hi'] }),
  define('mtlo rs', 'lo = rs;', { writes: ['lo'] }),
];

function memory(
  direction: Access['direction'],
  addressing: Access['addressing'],
): (form: string, bytes: number, meaning: string) => InstructionDefinition {
  return (form, bytes, meaning) =>
    define(`${form}, offset(base)`, meaning, { access: { direction, bytes, addressing } });
}

const load = memory('load', 'scalar');
const store = memory('store', 'scalar');
const loadPart = memory('load', 'unaligned');
const storePart = memory('store', 'unaligned');
const SHIFT = 'const shift = 8 * ((base + offset) & 3);';

const MEMORY = [
  load('lb rd', 1, 'rd = int8[address];'),
  load('lbu rd', 1, 'rd = uint8[address];'),
  load('lh rd', 2, 'rd = int16[address];'),
  load('lhu rd', 2, 'rd = uint16[address];'),
  load('lw rd', 4, 'rd = int32[address];'),
  load('lwc1 fd', 4, 'fd.bits = int32[address];'),
  load('ldc1 dd', 8, 'dd = float64[address];'),
  store('sb rt', 1, 'int8[address] = rt;'),
  store('sh rt', 2, 'int16[address] = rt;'),
  store('sw rt', 4, 'int32[address] = rt;'),
  store('swc1 ft', 4, 'int32[address] = ft.bits;'),
  store('sdc1 dt', 8, 'float64[address] = dt;'),
  loadPart(
    'lwl rx',
    4,
    `${SHIFT} rx = (rx & (0xffffff >> shift)) | (int32[address] << (24 - shift));`,
  ),
  loadPart('lwr rx', 4, `${SHIFT} rx = (rx & ~(-1 >>> shift)) | (int32[address] >>> shift);`),
  storePart(
    'swl rt',
    4,
    `${SHIFT} int32[address] = (int32[address] & (-256 << shift)) | (rt >>> (24 - shift));`,
  ),
  storePart(
    'swr rt',
    4,
    `${SHIFT} int32[address] = (int32[address] & ~(-1 << shift)) | (rt << shift);`,
  ),
];

const branch = (form: string, condition: string, details?: Details): InstructionDefinition =>
  define(`${form} label`, `if (${condition}) goto(label);`, { flow: 'branch', ...details });

const CALL: Details = { flow: 'call', writes: ['ra'] };
const READS_FLAG: Details = { reads: ['fcc'] };

const TRAP_CONDITIONS = [
  ['teq', 'teqi', 'rs === rt'],
  ['tne', 'tnei', 'rs !== rt'],
  ['tlt', 'tlti', 'rs < rt'],
  ['tge', 'tgei', 'rs >= rt'],
  ['tltu', 'tltiu', 'rs >>> 0 < rt >>> 0'],
  ['tgeu', 'tgeiu', 'rs >>> 0 >= rt >>> 0'],
];

const CONTROL = [
  branch('beq rs, rt,', 'rs === rt'),
  branch('bne rs, rt,', 'rs !== rt'),
  branch('blez rs,', 'rs <= 0'),
  branch('bgtz rs,', 'rs > 0'),
  branch('bltz rs,', 'rs < 0'),
  branch('bgez rs,', 'rs >= 0'),
  branch('bc1t [cc,]', '(fcc & (1 << cc)) !== 0', READS_FLAG),
  branch('bc1f [cc,]', '(fcc & (1 << cc)) === 0', READS_FLAG),
  define('j label', 'goto(label);', { flow: 'jump' }),
  define('jal label', 'ra = next; goto(label);', CALL),
  define('bltzal rs, label', 'const taken = rs < 0; ra = next; if (taken) goto(label);', CALL),
  define('bgezal rs, label', 'const taken = rs >= 0; ra = next; if (taken) goto(label);', CALL),
  define('jr rs', 'jump(rs);', { flow: 'indirect jump' }),
  define('jalr rd, rs', 'const target = rs; rd = next; jump(target);', { flow: 'indirect call' }),
  define('syscall', 'processor.hostCall();', { flow: 'host call' }),
  define('break [code]', 'trap(BREAK);', { flow: 'stop' }),
  ...TRAP_CONDITIONS.flatMap(([register, immediate, condition]) => [
    define(`${register} rs, rt`, `if (${condition}) trap(CONDITION);`),
    define(`${immediate} rs, imm`, `if (${condition.replace('rt', 'imm')}) trap(CONDITION);`),
  ]),
];

/** The integer `whole`, or what MIPS gives if that is out of range or not a number. */
export const toWord = (whole: string): string =>
  `{ const whole = ${whole}; result = whole >= -(2 ** 31) && whole < 2 ** 31 ? whole | 0 : 0x7fffffff; }`;

const nearestEven = (x: string): string =>
  `Math.abs(${x} - Math.trunc(${x})) === 0.5 ? 2 * Math.round(${x} / 2) : Math.round(${x})`;

/** The signalling comparisons, second in each row, differ only in raising an exception flag. */
const FLOAT_CONDITIONS: [string, string, (a: string, b: string) => string][] = [
  ['f', 'sf', () => 'false'],
  ['un', 'ngle', (a, b) => `!(${a} <= ${b} || ${a} > ${b})`],
  ['eq', 'seq', (a, b) => `${a} === ${b}`],
  ['ueq', 'ngl', (a, b) => `!(${a} < ${b} || ${a} > ${b})`],
  ['olt', 'lt', (a, b) => `${a} < ${b}`],
  ['ult', 'nge', (a, b) => `!(${a} >= ${b})`],
  ['ole', 'le', (a, b) => `${a} <= ${b}`],
  ['ule', 'ngt', (a, b) => `!(${a} > ${b})`],
];

function floatFamily(format: 's' | 'd'): InstructionDefinition[] {
  const [d, s, t, x] = ['d', 's', 't', 'x'].map((role) => (format === 's' ? 'f' : 'd') + role);
  // Widening a single would change the bits of a signalling NaN.
  const bits = format === 's' ? '.bits' : '';
  const move = `${x}${bits} = ${s}${bits};`;
  const convert = (name: string, whole: string): InstructionDefinition =>
    define(`${name}.w.${format} fd, ${s}`, toWord(whole).replace('result', 'fd.bits'));
  return [
    ...Object.entries({ add: '+', sub: '-', mul: '*', div: '/' }).map(([name, operator]) =>
      define(`${name}.${format} ${d}, ${s}, ${t}`, `${d} = ${s} ${operator} ${t};`),
    ),
    define(`sqrt.${format} ${d}, ${s}`, `${d} = Math.sqrt(${s});`),
    define(`abs.${format} ${d}, ${s}`, `${d} = Math.abs(${s});`),
    define(`neg.${format} ${d}, ${s}`, `${d} = -${s};`),
    define(`mov.${format} ${d}, ${s}`, `${d}${bits} = ${s}${bits};`),
    define(`movn.${format} ${x}, ${s}, rt`, `if (rt !== 0) ${move}`),
    define(`movz.${format} ${x}, ${s}, rt`, `if (rt === 0) ${move}`),
    define(`movt.${format} ${x}, ${s}[, cc]`, `if (fcc & (1 << cc)) ${move}`, READS_FLAG),
    define(`movf.${format} ${x}, ${s}[, cc]`, `if (!(fcc & (1 << cc))) ${move}`, READS_FLAG),
    define(`cvt.${format}.w ${d}, fs`, `${d} = fs.bits;`),
    convert('cvt', nearestEven(s)),
    convert('round', nearestEven(s)),
    convert('trunc', `Math.trunc(${s})`),
    convert('floor', `Math.floor(${s})`),
    convert('ceil', `Math.ceil(${s})`),
    ...FLOAT_CONDITIONS.flatMap(([quiet, signalling, test]) =>
      [quiet, signalling].map((name) =>
        define(
          `c.${name}.${format} [cc,] ${s}, ${t}`,
          `fcc = (fcc & ~(1 << cc)) | ((${test(s, t)}) << cc);`,
          { writes: ['fcc'] },
        ),
      ),
    ),
  ];
}

const FLOAT = [
  ...floatFamily('s'),
  ...floatFamily('d'),
  define('cvt.s.d fd, ds', 'fd = ds;'),
  define('cvt.d.s dd, fs', 'dd = fs;'),
  define('mtc1 rt, fd', 'fd.bits = rt;'),
  define('mfc1 rd, fs', 'rd = fs.bits;'),
  define('movt rx, rs[, cc]', 'if (fcc & (1 << cc)) rx = rs;', READS_FLAG),
  define('movf rx, rs[, cc]', 'if (!(fcc & (1 << cc))) rx = rs;', READS_FLAG),
];

/** `mtvl` and `mfvl` are the textbook's `mtc1 vlr, rs` and `mfc1 rd, vlr`. */
const VECTOR_LENGTH = [
  define('mtvl rs', 'if (rs >>> 0 > MAXIMUM) trap(VECTOR_LENGTH); length = rs;', {
    writes: ['length'],
  }),
  define('mfvl rd', 'rd = length;', { reads: ['length'] }),
  define('setvl rd, rs', 'length = rs >>> 0 < MAXIMUM ? rs : MAXIMUM; rd = length;', {
    writes: ['length'],
  }),
];

const marker = (form: string, meaning: string, details?: Details): InstructionDefinition =>
  define(form, meaning, { pipe: 'marker', ...details });

const MARKERS = [
  marker('restart_on label', 'processor.beginRegion(label);'),
  marker('restart_off', 'processor.endRegion();'),
  marker('vsync', 'processor.awaitVectorUnit();'),
  marker('commitbar_loop', 'processor.countIteration();', {
    reads: ['counter'],
    writes: ['counter'],
  }),
  marker('mtlc rs', 'processor.writeCounter(rs);', { writes: ['counter'] }),
  marker('mflc rd', 'rd = processor.readCounter();', { reads: ['counter'] }),
  marker('tlb_prefetch offset(base)', 'processor.prefetch((base + offset) | 0);'),
];

const COUNT_DOWN = 'counter = (counter - 1) | 0;';

/** Only a VLIW machine has these. `counter` is `lc`, the number of uncompleted iterations. */
export const LOOP_CONTROL = [
  marker('mtesc rs', 'esc = rs;', { writes: ['esc'] }),
  marker('declc', COUNT_DOWN, { reads: ['counter'], writes: ['counter'] }),
  marker('brlc label', `${COUNT_DOWN} if (counter > esc) goto(label);`, {
    flow: 'branch',
    reads: ['counter', 'esc'],
    writes: ['counter'],
  }),
];

export const SCALAR_INSTRUCTIONS = [
  ARITHMETIC,
  HI_LO,
  MEMORY,
  CONTROL,
  FLOAT,
  VECTOR_LENGTH,
  MARKERS,
  LOOP_CONTROL,
].flat();
