import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { run } from './test-machine.ts';

const WORDS = [0, 1, -1, 2, 31, 33, -7, 0x8081, 0x7fffffff, -0x80000000, 0x12345678, -0x1234567];
const FLOATS = [0, -0, 0.5, -1.5, 2.5, 0.1, -7, 2147483647.5, -2147483648.5, 1e30, -Infinity, NaN];
const each = (names, text) => names.split(' ').map((name) => text.replaceAll('OP', name));
const taken = (branch) => `li $t2, 1 \n ${branch} HERE \n li $t2, 0 \n HERE:`;

/** Each case reads $t0 and $t1, $f0 and $f2 as doubles, or $f4 and $f6 as singles, and sets $t2 and $t3. */
const CASES = [
  ...each('addu subu mul and or xor nor sllv srlv srav slt sltu movn movz', 'OP $t2, $t0, $t1'),
  ...each('addiu slti sltiu', 'OP $t2, $t0, -7 \n OP $t3, $t0, 33'),
  ...each('andi ori xori', 'OP $t2, $t0, 0x8421 \n lui $t3, 0x8421'),
  ...each('sll srl sra', 'OP $t2, $t0, 0 \n OP $t3, $t0, 31'),
  ...each('clz clo seb seh', 'OP $t2, $t0'),
  ...each('ext ins', 'OP $t2, $t0, 5, 9 \n OP $t3, $t0, 0, 32'),
  ...each(
    'mult multu madd maddu msub msubu',
    'mthi $t1 \n mtlo $t0 \n OP $t0, $t1 \n mfhi $t2 \n mflo $t3',
  ),
  ...each('div divu', 'beq $t1, $zero, HERE \n OP $t0, $t1 \n mfhi $t2 \n mflo $t3 \n HERE:'),
  ...each(
    'lb lbu lwl lwr',
    'sw $t0, 0($sp) \n andi $t4, $t1, 3 \n addu $t4, $t4, $sp \n OP $t2, 0($t4)',
  ),
  ...each('lh lhu', 'sw $t0, 0($sp) \n OP $t2, 0($sp) \n OP $t3, 2($sp)'),
  ...each(
    'sb swl swr',
    'sw $t2, 0($sp) \n andi $t4, $t1, 3 \n addu $t4, $t4, $sp \n OP $t0, 0($t4) \n lw $t2, 0($sp)',
  ),
  'sw $t0, 0($sp) \n sh $t1, 2($sp) \n lw $t2, 0($sp)',
  ...each('beq bne', taken('OP $t0, $t1,')),
  ...each('blez bgtz bltz bgez bltzal bgezal', taken('OP $t0,')),
  ...[
    ['d', '$f0', '$f2'],
    ['s', '$f4', '$f6'],
  ].flatMap(([f, a, b]) => {
    // The two machines spell NaN differently.
    const keep = `\n c.un.${f} $f8, $f8 \n bc1t HERE \n mfc1 $t2, $f8 \n ${f === 'd' ? 'mfc1 $t3, $f9' : ''} \n HERE:`;
    const conditions = 'f un eq ueq olt ult ole ule sf ngle seq ngl lt nge le ngt';
    return [
      ...each('add sub mul div', `OP.${f} $f8, ${a}, ${b} ${keep}`),
      ...each('sqrt abs neg mov', `OP.${f} $f8, ${a} ${keep}`),
      ...each('movn movz', `mov.${f} $f8, ${a} \n OP.${f} $f8, ${b}, $t1 ${keep}`),
      ...each('cvt round trunc floor ceil', `OP.w.${f} $f8, ${a} \n mfc1 $t2, $f8`),
      ...each(conditions, `c.OP.${f} ${a}, ${b} \n ${taken('bc1f')}`),
      `mtc1 $t0, $f10 \n cvt.${f}.w $f8, $f10 ${keep}`,
      `${f === 'd' ? 'cvt.d.s $f8, $f4' : 'cvt.s.d $f8, $f0'} ${keep}`,
    ];
  }),
];

const PAIRS = WORDS.flatMap((_, i) => WORDS.map((_, j) => [i, j]));
const doubleWords = (value) => [...new Int32Array(Float64Array.of(value).buffer)];
const OUTPUT_BYTES = 8 * CASES.length * PAIRS.length;

const PROGRAM = `.data
  .align 3
  inputs: ${PAIRS.map(([i, j]) => `.word ${[WORDS[i], WORDS[j], ...doubleWords(FLOATS[i]), ...doubleWords(FLOATS[j])]}`).join('\n')}
  results: .space ${OUTPUT_BYTES}
  .text
  .globl __start
  __start: la $s0, inputs \n la $s1, results \n li $s2, ${PAIRS.length}
  pair: lw $t0, 0($s0) \n lw $t1, 4($s0) \n ldc1 $f0, 8($s0) \n ldc1 $f2, 16($s0) \n cvt.s.d $f4, $f0 \n cvt.s.d $f6, $f2
  ${CASES.map(
    (
      text,
      index,
    ) => `li $t2, 0x5a6b7c0d \n move $t3, $t2 \n ${text.replaceAll('HERE', `case${index}`)}
      sw $t2, 0($s1) \n sw $t3, 4($s1) \n addiu $s1, $s1, 8`,
  ).join('\n')}
  addiu $s0, $s0, 24 \n addiu $s2, $s2, -1 \n bgtz $s2, pair
`;

function underQemu() {
  const directory = mkdtempSync(join(tmpdir(), 'rmark-'));
  const [source, binary] = [join(directory, 'cases.s'), join(directory, 'cases')];
  const write = `li $a0, 1 \n la $a1, results \n li $a2, ${OUTPUT_BYTES} \n li $v0, 4004 \n syscall`;
  // With two operands, the GNU assembler takes div as a macro.
  writeFileSync(
    source,
    `${PROGRAM.replace(/\b(divu?) /g, '$1 $zero, ')} ${write} \n li $a0, 0 \n li $v0, 4001 \n syscall\n`,
  );
  try {
    execFileSync('mipsel-linux-gnu-gcc', [
      '-nostdlib',
      '-static',
      '-mno-abicalls',
      '-fno-pic',
      '-mfp32',
      '-o',
      binary,
      source,
    ]);
    return new Int32Array(new Uint8Array(execFileSync('qemu-mipsel', [binary])).buffer);
  } finally {
    rmSync(directory, { recursive: true });
  }
}

it('computes what qemu computes, stepped and translated', () => {
  const expected = underQemu();
  expect(expected.length).toBe(OUTPUT_BYTES / 4);
  for (const trace of [undefined, () => {}]) {
    const wrong = run(PROGRAM, { trace })
      .words('results', expected.length)
      .flatMap((word, i) => {
        const [pair, index] = [Math.floor(i / 2 / CASES.length), (i >> 1) % CASES.length];
        return word === expected[i]
          ? []
          : [`${CASES[index]} on ${PAIRS[pair]}: ${word}, not ${expected[i]}`];
      });
    expect(wrong.slice(0, 10)).toEqual([]);
  }
});
