import { describe, expect, test } from 'vitest';
import { INSTRUCTIONS } from '../../machine/instructions/table.ts';
import { PRESETS } from '../../machine/presets.ts';
import { parseRegister } from '../../machine/registers.ts';
import { Random } from '../faults/random.ts';
import { machineWith, range, run } from '../test-machine.ts';

const machine = machineWith({ tlb: { refill: 'off' } }, PRESETS.vliw);
const lines = (text) => text.replaceAll(' / ', '\n');

/** Once stepped, and once repeated until it is translated. */
function registersAfter(text, names) {
  const body = `li $t0, 5 || li $t1, 7 || li $t2, 0 \n sw $t1, 0($sp) \n ${lines(text)}`;
  const [once, hot] = [1, 200].map((times) => {
    const loop = `li $s7, ${times}\n again: ${body}\n addiu $s7, $s7, -1\n bnez $s7, again`;
    const { simulator, stop } = run(loop, { machine });
    expect(stop.kind).toBe('exit');
    return names.split(' ').map((name) => simulator.registers.general[parseRegister(name).number]);
  });
  expect(hot).toEqual(once);
  return once;
}

test.each([
  ['a bundle reads before it writes', 'move $t0, $t1 || move $t1, $t0', 't0 t1', [7, 5]],
  [
    'a result lands at its latency',
    'mul $t0, $t1, $t1 / move $t3, $t0 / move $t4, $t0',
    't3 t4',
    [5, 49],
  ],
  [
    'and across a branch',
    'lw $t0, 0($sp) || j on / nop / on: move $t3, $t0 / move $t4, $t0',
    't3 t4',
    [5, 7],
  ],
  [
    'a load does not see its own bundle',
    'sw $t0, 0($sp) || lw $t3, 0($sp) / lw $t4, 0($sp) / nop',
    't3 t4',
    [7, 5],
  ],
  [
    'a move that does not fire keeps what has landed since',
    'lw $t0, 0($sp) / movn $t0, $t2, $t2',
    't0',
    [7],
  ],
  ['opposite moves may share a bundle', 'movn $t3, $t0, $t2 || movz $t3, $t1, $t2', 't3', [7]],
  [
    'a false predicate spares the access',
    '($t2) lw $t0, 0($zero) || ($t2) sw $t0, 0($zero) / nop',
    't0',
    [5],
  ],
  ['a true one does not', '($t1) lw $t0, 0($sp) / nop', 't0', [7]],
  [
    'flags land apart',
    'mtc1 $t0, $f0 / c.eq.s 1, $f0, $f0 || c.le.s 2, $f0, $f0 / nop / movt $t3, $t0, 1 || movt $t4, $t1, 2',
    't3 t4',
    [5, 7],
  ],
  ['a pseudo-instruction waits for its own parts', 'rem $t3, $t1, $t0', 't3', [2]],
  [
    'an ALU input lasts one cycle',
    'mul int2.rs, $t0, $t1 / move $t3, int2.rs / move $t4, int2.rs / move $t5, int2.rs',
    't3 t4 t5',
    [0x0badf00d, 35, 0x0badf00d],
  ],
  [
    'brlc branches while lc is above esc',
    'move esc, 2 / mtlc $t1 / loop: addiu $t2, $t2, 1 || brlc loop / declc / mflc $t3',
    't2 t3',
    [5, 1],
  ],
])('%s', (_, text, names, values) => {
  expect(registersAfter(text, names)).toEqual(values);
});

test.each([
  ['mul $t0, $t1, $t1 / li $t0, 1', 'two results land in $t0 in the same cycle', 2],
  ['add.d $f2, $f0, $f0 / mtc1 $t0, $f3', 'two results land in $f3 in the same cycle', 2],
  ['li $t0, 1 / || lw $t1, 0($zero)', 'null pointer', 2],
  ['la $t0, x + 4 / jr $t0 / x: li $t1, 1 || li $t2, 2', 'inside a bundle', 2],
  ['x: j x', 'endless loop', 1],
])('%s stops the machine', (text, message, line) => {
  const { stop } = run(lines(text), { machine });
  expect(stop).toMatchObject({ message: expect.stringContaining(message), position: { line } });
});

test('a miss freezes the machine, and a hit costs nothing', () => {
  expect(run(lines('lw $t0, 0($sp) / lw $t1, 4($sp)'), { machine }).stats.cycles).toBe(2 + 35 - 2);
});

test('a bundle that faults has no effect', () => {
  const text =
    '.data / x: .word 0 / .text / la $t1, x / sw $t1, 0($sp) || lw $t2, 0($t1) || addiu $t0, $t0, 1';
  const { simulator, stats } = run(lines(text), { machine: PRESETS.vliw, exceptions: 'restart' });
  expect([stats.faults.tlb, simulator.registers.general[8]]).toEqual([3, 1]);
});

describe('random operations', () => {
  const rows = [...INSTRUCTIONS.values()].filter(
    ({ pipe, vector, flow, meaning, mnemonic }) =>
      pipe === 'scalar' &&
      !vector &&
      flow === 'next' &&
      !meaning.includes('trap') &&
      mnemonic !== 'nop',
  );

  function operation(random, row) {
    const choices = {
      general: () => `$${8 + random.below(8)}`,
      single: () => `$f${random.below(32)}`,
      double: () => `$f${2 * random.below(16)}`,
    };
    const fixed = { base: '$s0', offset: 8 * random.below(200), size: 1 + random.below(16) };
    const texts = row.operands.map(
      ({ name, kind }) => fixed[name] ?? choices[kind]?.() ?? random.below(8),
    );
    let next = 0;
    return `${row.mnemonic} ${row.syntax.replace(/[[\]]/g, '').replace(/[a-z]+/g, () => texts[next++])}`;
  }

  function program(random, body) {
    const data = range(400, () => random.below(1 << 30)).join();
    return `.data\n x: .word ${data}\n .text\n la $s0, x\n li $s1, 120\n nop\n loop: ${body}\n addiu $s1, $s1, -1\n andi $s2, $s1, 2\n bnez $s1, loop`;
  }

  // The payload of a NaN is up to the host, and may change when it optimises code.
  const withoutNaNs = rows.filter(({ mnemonic }) => !/^(?:sqrt|div)\./.test(mnemonic));
  const outcome = ({ simulator, words }) => [
    [...simulator.registers.general.subarray(0, 35)],
    [...simulator.registers.singles],
    words('x', 400),
  ];

  test.each(range(12, (seed) => seed))(
    '%i: spaced out, they mean what they do on the scalar machine',
    (seed) => {
      const random = new Random(seed, 0);
      const chosen = rows.filter((_, index) => index % 12 === seed);
      const body = chosen.map(
        (row) =>
          `lw $${8 + random.below(8)}, ${4 * random.below(99)}($s0)\nnop\n${operation(random, row)}${'\nnop'.repeat(7)}`,
      );
      const text = program(random, body.join('\n'));
      expect(outcome(run(text, { machine }))).toEqual(
        outcome(run(text, { machine: PRESETS.scalar })),
      );
    },
  );

  test.each(range(30, (seed) => seed))(
    '%i: in bundles, translated and stepped runs agree',
    (seed) => {
      const random = new Random(seed, 1);
      const pick = (test) => {
        const fitting = withoutNaNs.filter(test);
        return operation(random, fitting[random.below(fitting.length)]);
      };
      const guard = () => (random.coin() ? '($s2) ' : '');
      const bundles = range(6, (k) =>
        [
          `b${k}: ${pick(({ access, mnemonic }) => !access && (k % 2 === 0 || !mnemonic.includes('.')))}`,
          guard() +
            pick(({ access }) => access?.direction === (random.below(3) ? 'load' : 'store')),
          ...(k < 4 && random.coin() ? [`bnez $s2, b${k + 2}`] : []),
        ].join(' || '),
      );
      const text = program(random, bundles.join('\n'));
      const small = machineWith(
        {
          cache: { bytes: 128, ways: 2 },
          memory: { pageSize: 256 },
          tlb: { entries: 5, microEntries: 1 },
        },
        PRESETS.vliw,
      );
      const options = {
        machine: small,
        fault: 'every:1501',
        exceptions: seed % 2 ? 'imprecise' : 'precise',
      };
      const [translated, stepped] = [options, { ...options, trace() {} }].map((each) =>
        run(text, each),
      );
      expect(translated.stop).toEqual(stepped.stop);
      expect(translated.stats).toEqual(stepped.stats);
      expect(outcome(translated)).toEqual(outcome(stepped));
    },
  );
});
