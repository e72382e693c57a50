/**
 * Translated element loops take a different path for almost every count, so they are compared with
 * the stepper at every vector length, on machines whose maximum lies at the edges of those paths.
 */
import { expect, it } from 'vitest';
import { formatInstruction, INSTRUCTIONS } from '../../machine/instructions/table.ts';
import { EXHAUSTIVE } from '../../testing/testdata.ts';
import { Random } from '../faults/random.ts';
import { load, machineWith, range } from '../test-machine.ts';

/** A group has 4 iterations or 16, and a row 16 groups. */
const MAXIMA = [1, 3, 17, 64, 67, 68, 100, 256];

/** One row for each other way in which lanes are loaded, worked on and stored. */
const TYPICAL = `subsv.d cvtv.d.w cvtv.s.d mergevv.d sltvv.w slide.w lv.b lv.hu
  sv.b sv.h sv.w sv lvws.w svws.h`.split(/\s+/);

/** The machines take the typical rows in turn, unless the run is exhaustive. */
function rowsFor(maximum) {
  if (EXHAUSTIVE)
    return [...INSTRUCTIONS.values()].filter(({ pipe }) => pipe !== 'scalar' && pipe !== 'marker');
  const own = TYPICAL.filter((_, k) => k % MAXIMA.length === MAXIMA.indexOf(maximum));
  return ['addvv.w', 'xorm', ...own].map((mnemonic) => INSTRUCTIONS.get(mnemonic));
}

/** Each destination is also a source. */
const OPERANDS = {
  ...{ vd: 1, va: 1, vb: 2, vi: 3, md: 2, ma: 2, mb: 1, base: 11, offset: 0, stride: 12 },
  ...{ rd: 8, rs: 9, rt: 0, fd: 0, dd: 0, fs: 2, ds: 2 },
};

/** Words that are not 0, and are modest floats and halves of doubles, so that nothing makes a NaN. */
function inputs(words) {
  const random = new Random(1, 0);
  return `pool: .word ${range(words, () => 0x3f800000 + random.below(0x1000000))}
    bits: .byte ${range(words, () => Number(random.coin()))}`;
}

/** It leaves all that the instruction may have written in the slot at `$t3`. */
function trial(definition, vm) {
  const { access, operands: names } = definition;
  const operands = names.map(({ name }) => (name === 'vm' ? vm : OPERANDS[name]));
  const result = names.find(({ role }) => role === 'write')?.name;
  const saves = { vd: 'svr v1', md: 'svm vm2', rd: 'sw $t0', fd: 'swc1 $f0', dd: 'sdc1 $f0' };
  return `lvr v1, 0($s1) \n lvm vm2, 3($s2) \n ${access ? 'svr v2, 0($t3)' : ''}
    li $t4, ${Math.min(8, 2 * (access?.bytes ?? 0))}
    ${formatInstruction({ definition, operands }, String)}
    ${result ? `${saves[result]}, 0($t3)` : ''} \n addu $t3, $t3, $s3`;
}

const outcomes = (text, options, label, size) =>
  [1, Infinity].map((hotCycles) => {
    const { simulator, bytes } = load(text, { ...options, hotCycles, maxCycles: 1e9 });
    const { stop, stats } = simulator.run();
    return { stop, stats, memory: Buffer.from(bytes(label, size)) };
  });

/** Code is translated only once it has run, so the maximum comes more than once. */
const WARM_UP = 2;
const BATCH = 40;

it.each(MAXIMA)('gives the same elements at every length up to %i', (maximum) => {
  const machine = machineWith({ vector: { length: maximum }, tlb: { refill: 'off' } });
  const trials = rowsFor(maximum).flatMap((definition) =>
    (definition.operands.some(({ name }) => name === 'vm') ? [0, 1] : [0]).map((vm) => ({
      name: `${definition.mnemonic}${vm ? ', masked' : ''}`,
      code: trial(definition, vm),
    })),
  );
  const [slot, longest] = [8 * maximum, maximum + WARM_UP];
  for (let first = 0; first < trials.length; first += BATCH) {
    const batch = trials.slice(first, first + BATCH);
    const size = slot * batch.length * (longest + 1);
    const text = `.data \n ${inputs(4 * longest + 16)} \n .align 3 \n out: .space ${size}
      .text \n la $t3, out \n li $s3, ${slot} \n li $s0, ${longest}
      round: sll $s1, $s0, 3 \n la $s1, pool($s1) \n la $s2, bits($s0) \n setvl $zero, $s0
        lw $t1, 8($s1) \n ldc1 $f2, 16($s1) \n lvr v2, 24($s1) \n lvm vm1, 0($s2)
        iota v3 \n li $t0, 3 \n sllvs.w v3, v3, $t0
        ${batch.map(({ code }) => code).join('\n')}
        addiu $s0, $s0, -1 \n bgez $s0, round`;
    const [translated, stepped] = outcomes(text, { machine }, 'out', size);
    expect(stepped.stop).toEqual({ kind: 'exit', status: 0 });
    const differing = range(size / slot, (k) => k)
      .filter((k) => {
        const [from, to] = [k * slot, (k + 1) * slot];
        return translated.memory.compare(stepped.memory, from, to, from, to) !== 0;
      })
      .map((k) => `${batch[k % batch.length].name} at ${longest - Math.floor(k / batch.length)}`);
    expect(differing).toEqual([]);
    expect(translated.stats).toEqual(stepped.stats);
  }
});

/** A masked access whose span fits a page maps the span, and any other a list of its lines. Faults undo some. */
it.each(EXHAUSTIVE ? MAXIMA : [3, 17, 100])(
  'treats masked accesses of up to %i alike',
  (maximum) => {
    const machine = machineWith({
      vector: { length: maximum },
      memory: { pageSize: 256 },
      tlb: { refill: 'hardware', entries: 40, microEntries: maximum % 2 ? 1 : 3 },
      cache: maximum % 3 ? { bytes: 512, ways: 2, lineBytes: 16 } : { bytes: 0 },
    });
    const accesses = ['sv.b', 'lv.w', 'sv.w', 'lv.b', 'sv'].map(
      (mnemonic, k) => `${mnemonic} v1, ${264 * k}($t3), vm1`,
    );
    // Two masks in three are sparse, so that lines and pages in the span go untouched.
    const text = `.data \n ${inputs(2048)}
    .text \n li $s0, 400
    round: li $t0, ${maximum + 1} \n remu $t0, $s0, $t0 \n setvl $zero, $t0
      la $s2, bits($s0) \n lvm vm1, 0($s2) \n remu $t0, $s0, 3 \n beqz $t0, go
      ${range(3, (k) => `lvm vm2, ${100 + 77 * k}($s2) \n andm vm1, vm1, vm2`).join('\n')}
    go: mul $t3, $s0, 88 \n andi $t3, $t3, 0xff8 \n la $t3, pool($t3)
      ${accesses.join('\n')}
      lw $t0, 8($t3) \n addvs.w v1, v1, $t0 \n addiu $s0, $s0, -1 \n bgez $s0, round`;
    const options = { machine, exceptions: 'imprecise', fault: 'random:900' };
    const [translated, stepped] = outcomes(text, options, 'pool', 8192);
    expect(stepped.stop).toEqual({ kind: 'exit', status: 0 });
    expect(translated.stats).toEqual(stepped.stats);
    expect(translated.memory.equals(stepped.memory)).toBe(true);
  },
);

it('lets masked-off elements lie outside memory', () => {
  const text = `.data \n x: .space 4096 \n .text \n li $s0, 40 \n la $t3, x+4096
    round: iota v1 \n andi $t0, $s0, 31 \n sltvs.w vm1, v1, $t0 \n sll $t1, $t0, 2
      subu $t1, $t3, $t1 \n lv.w v2, 0($t1), vm1 \n addvv.w v2, v2, v1 \n sv.w v2, 0($t1), vm1
      addiu $s0, $s0, -1 \n bgez $s0, round`;
  const [translated, stepped] = outcomes(text, {}, 'x', 4096);
  expect(translated.stop).toEqual({ kind: 'exit', status: 0 });
  // The last word gets its element's number from counts of 1 to 31, and of 1 to 8 again.
  expect(translated.memory.readInt32LE(4092)).toBe((30 * 31) / 2 + (7 * 8) / 2);
  expect(translated).toEqual(stepped);
});
