/** Every row of the instruction table means the same in WebAssembly as it does in JavaScript. */
import { expect, it } from 'vitest';
import { formatInstruction, INSTRUCTIONS } from '../../machine/instructions/table.ts';
import { PRESETS } from '../../machine/presets.ts';
import { load, machineWith, range } from '../test-machine.ts';

const FLOATS = [
  0,
  -0,
  1,
  -1.5,
  0.1,
  2.5,
  3.5,
  3e9,
  -3e9,
  1e30,
  -Infinity,
  NaN,
  0.49999999999999994,
];
const WORDS = [1, -1, 7, -7, 33, 200, 0x8081, 0x7fffffff, -0x80000000, 0x12345678, -65536, 2, 31];
/** The length is no multiple of four, so that SIMD loops have a remainder. */
const LENGTH = 23;
const ROUNDS = 26;
const machine = machineWith({ vector: { length: LENGTH }, tlb: { refill: 'off' } }, PRESETS.vmips);

/** Slots of 8 bytes, in an order in which neighbours pair up in many ways. */
function pool(format) {
  const view = new DataView(new ArrayBuffer(8 * 128));
  for (let i = 0; i < 128; i++) {
    const pick = (i * i + (i >> 1)) % 13;
    if (format === 'd') view.setFloat64(8 * i, FLOATS[pick], true);
    else if (format === 's') view.setFloat32(8 * i, FLOATS[pick], true);
    else view.setInt32(8 * i, WORDS[pick], true);
  }
  return `${format}s: .word ${new Int32Array(view.buffer).join(', ')}`;
}

const OPERANDS = {
  ...{ rd: 8, rx: 8, rs: 9, rt: 10, base: 11, stride: 12, fd: 0, fx: 0, dd: 0, dx: 0 },
  ...{ fs: 2, ds: 2, ft: 4, dt: 4, vd: 0, va: 1, vb: 2, vi: 3, md: 2, ma: 3, mb: 4, vm: 1 },
  ...{ cc: 1, imm: -7, uimm: 0x8081, offset: 8, sa: 5, size: 9, label: 0 },
};

/** Inputs that would trap are made harmless. */
function preparation({ mnemonic, access }) {
  if (/^(add|addi|sub)$/.test(mnemonic)) return 'sra $t1, $t1, 1 \n sra $t2, $t2, 1';
  if (/^(mtvl|extract)/.test(mnemonic)) return 'andi $t1, $t1, 15 \n andi $t2, $t2, 15';
  return access?.addressing === 'unaligned' ? 'addu $t3, $t3, $s0' : '';
}

function trial(definition, number) {
  const operands = definition.operands.map(({ name }) => OPERANDS[name]);
  const source = /\.(w|s|d)u?$/.exec(definition.mnemonic)?.[1] ?? 'w';
  const vectors = (text) => (definition.vector ? text : '');
  return `li $s0, ${ROUNDS}
    round${number}: sll $s1, $s0, 3
      lw $t0, ws+40($s1) \n lw $t1, ws($s1) \n lw $t2, ws+208($s1) \n mthi $t0 \n mtlo $t2
      la $s2, ${source}s($s1) \n ldc1 $f0, 40($s2) \n ldc1 $f2, 0($s2) \n ldc1 $f4, 208($s2)
      c.lt.d 1, $f2, $f4 \n la $t3, scratch+512 \n andi $t4, $s0, 7 \n sll $t4, $t4, 3 \n addiu $t4, $t4, -16
      ${vectors(`lvr v0, 40($s2) \n lvr v1, 0($s2) \n lvr v2, 208($s2) \n setvl $zero, $s0
        iota v3 \n mulvs.w v3, v3, $t4 \n la $s3, bits($s0) \n lvm vm1, 0($s3) \n lvm vm3, 9($s3)`)}
      ${preparation(definition)}
      ${formatInstruction({ definition, operands }, () => `taken${number}`)}
      xori $t0, $t0, 1
    taken${number}: sw $t0, 0($s7) \n mfhi $t0 \n sw $t0, 4($s7) \n sdc1 $f0, 8($s7) \n mflo $t0 \n sw $t0, 16($s7)
      movt $t0, $zero, 1 \n sw $t0, 20($s7) \n ldc1 $f0, scratch+520 \n sdc1 $f0, 24($s7)
      ${vectors(`svr v0, 32($s7) \n svm vm2, 216($s7) \n lvr v4, -64($t3) \n svr v4, 240($s7)`)}
      addiu $s7, $s7, 424 \n addiu $s0, $s0, -1 \n bnez $s0, round${number}`;
}

const ROWS = [...INSTRUCTIONS.values()].filter(
  ({ pipe, flow, mnemonic }) =>
    pipe !== 'marker' && /next|branch/.test(flow) && !/^t(?!runc)/.test(mnemonic),
);
/** The host may give either of two NaNs as their product. These are a float, and a double's high word. */
const NEGATIVE_NANS = [0xffc00000, 0xfff80000];
const BATCH = 40;

it.each(range(Math.ceil(ROWS.length / BATCH), (k) => k * BATCH))(
  'translates the rows from %i on',
  (first) => {
    const rows = ROWS.slice(first, first + BATCH);
    const size = 424 * ROUNDS;
    const text = `.data \n ${['w', 's', 'd'].map(pool).join('\n')}
    bits: .byte ${range(64, (i) => (i > 20 || i % 3 ? 1 : 0))}
    scratch: .word ${range(512, (i) => Math.imul(i, 0x9e3779b1))}
    out: .space ${size * rows.length}
    .text \n la $s7, out \n ${rows.map(trial).join('\n')}`;
    const [translated, stepped] = [1, Infinity].map((hotCycles) => {
      const { simulator, bytes } = load(text, { machine, hotCycles });
      const { stop, stats } = simulator.run();
      const words = new Uint32Array(bytes('out', size * rows.length));
      const out = Buffer.from(
        words.map((word) => (NEGATIVE_NANS.includes(word) ? word - 2 ** 31 : word)).buffer,
      );
      return { stop, stats, of: (k) => out.subarray(k * size, (k + 1) * size) };
    });
    expect(stepped.stop).toEqual({ kind: 'exit', status: 0 });
    const differing = rows.filter((_, k) => !translated.of(k).equals(stepped.of(k)));
    expect(differing.map(({ mnemonic }) => mnemonic)).toEqual([]);
    expect(translated.stats).toEqual(stepped.stats);
  },
);
