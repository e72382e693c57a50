import { describe, expect, test } from 'vitest';
import { InputError } from '../diagnostics/errors.ts';
import { LOOP_CONTROL } from '../machine/instructions/scalar.ts';
import { formatInstruction, INSTRUCTIONS } from '../machine/instructions/table.ts';
import { assemblyName } from '../machine/names.ts';
import { PRESETS } from '../machine/presets.ts';
import { DATA_BASE, TEXT_BASE } from '../machine/registers.ts';
import { assemble } from './assemble.ts';
import { allSpellings } from './spellings.ts';

function build(texts, machine = PRESETS.vmips) {
  const files = [texts].flat().map((text, i) => ({ name: `${'abc'[i]}.s`, text }));
  return assemble(files, machine);
}

function listing(texts) {
  return build(texts)
    .instructions.map((instruction) => formatInstruction(instruction))
    .join('; ');
}

function data(text) {
  const program = build(`.data\n${text}\n.text\nnop`);
  const offsets = [...program.symbols].map(([name, address]) => [name, address - DATA_BASE]);
  return { hex: Buffer.from(program.data).toString('hex'), ...Object.fromEntries(offsets) };
}

function errors(texts, machine?) {
  try {
    build(texts, machine);
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    return error.diagnostics.map(
      ({ position, message }) => `${position?.line}:${position?.column} ${message}`,
    );
  }
  return [];
}

test('every row of the table reads back from its printed form', () => {
  for (const definition of INSTRUCTIONS.values()) {
    for (const optionalValue of [0, 3]) {
      const operands = definition.operands.map(({ kind, optional }, i) =>
        kind === 'label' ? TEXT_BASE : optional ? optionalValue : 2 * i + 2,
      );
      const text = formatInstruction({ definition, operands });
      const { instructions } = build(
        text,
        LOOP_CONTROL.includes(definition) ? PRESETS.vliw : undefined,
      );
      expect(
        instructions.map((x) => [x.definition.mnemonic, x.operands]),
        text,
      ).toEqual([[definition.mnemonic, operands]]);
    }
  }
});

test("the compiler's labels can be any mnemonic", () => {
  const labels = [...allSpellings().keys()].map(assemblyName);
  expect(
    build(labels.map((label) => `${label}: jal ${label}`).join('\n')).instructions,
  ).toHaveLength(labels.length);
});

describe('spellings', () => {
  test.each([
    ['addiu a1, 512', 'addiu $a1, $a1, 512'],
    ['subu a2, 512', 'addiu $a2, $a2, -512'],
    ['sll t3, 9', 'sll $t3, $t3, 9'],
    ['add $8 $9 -1', 'addi $t0, $t1, -1'],
    ['li $t0, 0xffffffff', 'addiu $t0, $zero, -1'],
    ["li $t0, '#' # a comment", 'addiu $t0, $zero, 35'],
    ['li $t0, (1 << 4) + 2 * -3', 'addiu $t0, $zero, 10'],
    ['N = 4\nlw $t0, N*2($sp)', 'lw $t0, 8($sp)'],
    [
      '.data\n.space 0x8000\nx:\n.text\nlw t0, x+4(t1)',
      'lui $at, 4098; addu $at, $at, $t1; lw $t0, -32764($at)',
    ],
    ['.data\ns1:\n.text\nla $a0, s1', 'lui $a0, 4097; ori $a0, $a0, 0'],
    ['addu $t0, $t1 #8 more', 'addu $t0, $t0, $t1'],
    ['li $v0, 10; syscall', 'addiu $v0, $zero, 10; syscall'],
    ['li $a0, 7; li $v0 1; SYSCALL', 'addiu $a0, $zero, 7; addiu $v0, $zero, 1; syscall'],
    ['sv v1, ($t0); vsync; restart_off', 'sv v1, 0($t0); vsync; restart_off'],
    ['mflc $t0; mtc1 vlr, $t0; tlb_prefetch 4($t0)', 'mflc $t0; mtvl $t0; tlb_prefetch 4($t0)'],
    ['mflc $t0 ; restart_on comes next\nnop ; add $t0 to the sum', 'mflc $t0; nop'],
    ['; header\nmflc $t0 ; .word would do too', 'mflc $t0'],
    ['ori $a0, $t0, %lo(0x12349c44)', `ori $a0, $t0, ${0x9c44}`],
    ['li $v0, 10 ; add one', 'addiu $v0, $zero, 10'],
    ['; syscall\nli $v0, 10 ; syscall number', 'addiu $v0, $zero, 10'],
    ['DADDUI R2,R2,#-8 ;step; back', 'addiu $v0, $v0, -8'],
    ['DADDIU\u00a0R4,R5,#\u22128', 'addiu $a0, $a1, -8'],
    ['j ra', 'jr $ra'],
    ['cvm; lv v1, ($t0)', 'cvm; lv v1, 0($t0)'],
    ['DSUBU R20,R4,R5', 'subu $s4, $a0, $a1'],
    ['LD R4,0(R5)', 'lw $a0, 0($a1)'],
    ['ld $a0, 0($a0)', 'lw $a1, 4($a0); lw $a0, 0($a0)'],
    ['L.D F0,#0', 'mtc1 $zero, $f0; mtc1 $zero, $f1'],
    ['LV V1,R4', 'lv v1, 0($a0)'],
    ['SV R4,V1\nsv.s v1, 8($v0), vm2', 'sv v1, 0($a0); sv.w v1, 8($v0), vm2'],
    ['LVWS V1,(R4,R5)\nSVWS V1,(R4,R5)', 'lvws v1, ($a0, $a1); svws ($a0, $a1), v1'],
    ['LVI V1,(R4+V2)\nSVI (R4+V2),V1', 'lvi v1, ($a0+v2); svi ($a0+v2), v1'],
    ['ADDV.D V3,V1,V2\nMULTSV V2,F0,V1', 'addvv.d v3, v1, v2; mulvs.d v2, v1, $f0'],
    ['SNEVS.D V1,F0\nSNESV F0,V1\nCVM', 'snevs.d v1, $f0; snevs.d v1, $f0; cvm'],
    ['MTC1 VLR,R4\nmtc1 a0, vlr\nMFC1 R4,VLR', 'mtvl $a0; mtvl $a0; mfvl $a0'],
    ['addvs.w v0, v1, $v0', 'addvs.w v0, v1, $v0'],
    ['move lc, 0\nmove t0, lc', 'mtlc $zero; mflc $t0'],
    ['x: restart_on x, v1, vm2', 'restart_on 0x00400000, v1, vm2'],
  ])('%s', (text, expected) => expect(listing(text)).toBe(expected));

  test('a program that uses R1 keeps it', () => {
    expect(listing(['L.D F0,0x10010000', 'DADDIU R1,R27,#8'])).toBe(
      'lui $k0, 4097; ldc1 $f0, 0($k0); addiu $at, $k1, 8',
    );
    const all = Array.from({ length: 28 }, (_, i) => `mflo R${i}\n`).join('');
    expect(errors(all)).toEqual([]);
    expect(errors(`${all}lw R2, 0x10010000`)[0]).toMatch(/^29:1 .*scratch register/);
  });
});

describe('data', () => {
  test.each([
    ['s: .asciiz "ab"\nw:\n.word 1', { hex: '6162000001000000', s: 0, w: 4 }],
    ['.byte 1\n.align 0\nw: .half -2', { hex: '01feff', w: 1 }],
    [
      '.byte 1\nd: .double -2\n.float .5',
      { hex: '010000000000000000000000000000c00000003f', d: 8 },
    ],
    ['.byte 1 -2, 7:3, #3 items\n 9', { hex: '01fe07070709' }],
    ['.ascii "a;#\\n\\101\\0é"', { hex: '613b230a4100c3a9' }],
    ['a: .word b+1:2, b-a\nb:', { hex: '0d0001100d0001100c000000', a: 0, b: 12 }],
    ['.dword 0x1122334455667788', { hex: '8877665544332211' }],
    ['.byte 1\n.comm c, 2\n.comm c, 1, 16', { hex: `01${'00'.repeat(17)}`, c: 16 }],
    ['.byte 1\n.comm c, 2', { hex: '01000000000000000000', c: 8 }],
  ])('%s', (text, expected) => expect(data(text)).toEqual(expected));

  test('large spaces, and data below the usual base', () => {
    const program = build('.data 0x10000000\n.space 400000000\n.byte 7\n.text\nnop');
    expect([program.dataBase, program.data.length, program.data[4e8]]).toEqual([
      0x10000000,
      4e8 + 1,
      7,
    ]);
  });
});

describe('macros and files', () => {
  test('macros overload by argument count and have their own labels', () => {
    const text = `.eqv COUNTER $t0
      .macro spin (%r)\nagain: bgtz %r, again\n.end_macro
      .macro spin\nspin(COUNTER)\n.end_macro
      spin\nspin $t1`;
    expect(listing(text)).toBe('bgtz $t0, 0x00400000; bgtz $t1, 0x00400004');
  });

  test('labels are local unless shared', () => {
    const program = build(['loop: j loop\n.globl f\nf: nop', 'main: jal f\nloop: j loop']);
    expect(program.instructions.map(({ operands }) => operands[0])).toEqual([
      TEXT_BASE,
      undefined,
      TEXT_BASE + 4,
      TEXT_BASE + 12,
    ]);
    expect(program.entry).toBe(TEXT_BASE + 8);
  });

  test('an include is found beside its includer', () => {
    const read = (name) => (name === 'dir/defs.s' ? { name, text: '.eqv N 5' } : undefined);
    const file = { name: 'dir/a.s', text: '.include "defs.s"\nli $t0, N' };
    expect(assemble([file], PRESETS.scalar, [], read).instructions[0].operands).toEqual([8, 0, 5]);
  });

  test('.loc and .region reach the instructions', () => {
    const source = { name: 'k é.c', text: 'int x;' };
    const text = '.file 1 "k é.c"\n.loc 1 7\n.region 3, 12\nx: restart_on x\nrestart_on x';
    const { instructions, hasMarkers } = assemble([{ name: 'a.s', text }], PRESETS.vmips, [source]);
    expect(instructions[0]).toMatchObject({
      source: { file: source, line: 7 },
      position: { line: 4, column: 4 },
    });
    expect(instructions.map(({ region }) => region)).toEqual([{ id: 3, maxPages: 12 }, undefined]);
    expect(hasMarkers).toBe(true);
  });
});

describe('errors', () => {
  test('one run reports several', () => {
    expect(errors('loop: sycall\nadd $t0, $t10, $t1\nj lopo\nj lopo\n.wrod 1')).toEqual([
      "1:7 unknown instruction 'sycall'; did you mean 'syscall'?",
      "2:10 operand 2 of 'add' must be a general register; there is no register '$t10'",
      "5:1 unknown directive '.wrod'; did you mean '.word'?",
      "3:3 undefined label 'lopo'; did you mean 'loop'?",
    ]);
  });

  test.each([
    ['', 'no instructions'],
    ['; header\nli $v0, 10 ; syscall', '2:14 this looks like code'],
    ['; header\nli $v0, 10 ;; Syscall', '2:15 this looks like code'],
    ['; header\nsv v1, ($t0) ; vsync', '2:16 this looks like code'],
    ['; header\nx: mflc $t0 ; restart_on x, v1', '2:15 this looks like code'],
    ['; header\nmflc $t0\n.data\n.word 1 ; .word 2', '4:11 this looks like code'],
    ['.macro show (%r)\nnop\n.end_macro\nnop; show($t0)', '4:6 this looks like code'],
    ['.comm c, 4, 3', '1:13 an alignment must be a power of two'],
    ['li v0, 10', '1:4 .*v0 is a vector register'],
    ['sll $t0, $t0, 32', '1:15 .*from 0 to 31'],
    ['li $t0, 0x100000000', '1:9 .*32-bit constant'],
    ['add.d $f1, $f2, $f4', '1:7 .*even floating-point'],
    ['lw $t0', "1:1 wrong number of operands; expected 'lw rd, offset\\(base\\)'"],
    ['lw $t0, 4($t1', "expected '\\)'"],
    ['add $t0, $t1, $t10', '1:15 .*no such register'],
    ['LV V1,Rx', '.eqv Rx'],
    ['a1: lv v1, a1', 'both a register and a label'],
    ['x: nop\nx: nop', "2:1 'x' is already defined"],
    ['.data\nx: .word 1\n.text\nj x', '4:3 .*not the address of an instruction'],
    ['.data\n.asciiz “hi”', '2:9 .*curly quote'],
    ['.data\n.asciiz "hi', '2:9 missing closing "'],
    ['.data\n.byte 256', '2:7 256 does not fit in 8 bits'],
    ['.data\n.space 4000000000', '2:1 .*larger than the limit'],
    ['.data\nnop', "put '.text'"],
    ['.word 1', "put '.data'"],
    ['.ktext', 'not supported'],
    ['.include "nowhere.s"', 'cannot find nowhere.s'],
    ['.macro m\nnop', 'no .end_macro'],
    ['.macro m\nm\n.end_macro\nm', 'nested more than 100'],
    [
      `.eqv A0 1\n${Array.from({ length: 40 }, (_, i) => `.eqv A${i + 1} A${i} A${i}\n`).join('')}`,
      'limit of 500000 tokens',
    ],
    [`li $t0, ${'('.repeat(5000)}`, 'nested more than 200'],
    [['f: nop', 'jal f'], "a.s defines it, but without '.globl f'"],
    ['add: nop\njal add_', "the label for 'add' in C"],
    [['.globl f\nf: nop', '.globl f\nf: nop'], 'already defined'],
  ])('bad input %# is named', (text, pattern) =>
    expect(errors(text)[0]).toMatch(new RegExp(pattern)),
  );

  test('an error in a macro names the call', () => {
    expect(errors('.macro m(%x)\nmflo %x\n.end_macro\nm(3)')).toEqual([
      "2:6 operand 1 of 'mflo' must be a general register",
      "4:1 in the expansion of macro 'm'",
    ]);
  });

  test('a target has only its own vector registers', () => {
    expect(errors('lv v1, a0\nmtc1 vlr, a0', PRESETS.scalar)).toEqual([
      "1:1 'lv' needs a vector unit, and the target 'scalar' has none",
      "2:1 'mtc1' needs a vector unit, and the target 'scalar' has none",
    ]);
    expect(errors('lv v8, a0', PRESETS['vmips-textbook'])[0]).toMatch(/no 'v8', only v0 to v7/);
  });
});

test("'; break' is a comment", () => {
  const text = 'x: beqz $t0, x ; break\nli $v0, 10';
  expect(assemble([{ name: 'a.s', text }], PRESETS.vmips).instructions).toHaveLength(2);
});
