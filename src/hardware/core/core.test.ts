import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../../compiler/compile.ts';
import { findSource, readSource } from '../../compiler/files.ts';
import { INSTRUCTIONS } from '../../machine/instructions/table.ts';
import { PRESETS } from '../../machine/presets.ts';
import { Random } from '../../sim/faults/random.ts';
import { ROOT } from '../../testing/testdata.ts';
import { coreWith, pairings, simulatorFor } from '../test-core.ts';
import { usesPipeline } from './operation.ts';

const text = (bytes) => Buffer.from(bytes).toString();

test('every instruction computes what it does on the scalar core', () => {
  const random = new Random(1, 0);
  const rows = [...INSTRUCTIONS.values()].filter((row) => usesPipeline(row) && !row.vector);
  const spellings = {
    general: () => `$t${random.below(3)}`,
    single: () => `$f${random.below(4)}`,
    double: () => `$f${2 * random.below(2)}`,
    flag: () => String(random.below(2)),
    label: () => 'target',
    immediate: ({ name }) => (name === 'offset' ? '8' : String(1 + random.below(9))),
  };
  for (const { mnemonic, syntax, operands } of rows) {
    let index = 0;
    const written = syntax.replaceAll(/[[\]]/g, '').replaceAll(/[a-z]+/g, (name) => {
      const operand = operands[index++];
      return name === 'base' ? '$sp' : spellings[operand.kind](operand);
    });
    const source = `sw $t3, 8($sp)\n${mnemonic} ${written}\nli $s0, 1\ntarget: ldc1 $f8, 8($sp)`;
    const seed = random.word();
    const [actual, expected] = [coreWith(), PRESETS.scalar].map((machine) => {
      const values = new Random(seed, 0);
      const simulator = simulatorFor(source, { machine, exceptions: 'precise' });
      const { general, words, doubles } = simulator.registers;
      for (const register of [8, 9, 10, 11, 32, 33]) general[register] = values.word() >> 8;
      general[34] = values.below(4);
      doubles.set([values.word() / 1000, values.word() / 1000]);
      const { stop } = simulator.run();
      return stop.kind === 'exit' ? [...general.subarray(0, 35), ...words] : stop;
    });
    expect(actual, source).toEqual(expected);
  }
});

test.each([
  'li $t0, 0x7fffffff\nadd.d $f0, $f0, $f0\nadd $t0, $t0, $t0\nli $t0, 0',
  'div.d $f0, $f0, $f0\nlw $t0, 0($t1)\nmove $t1, $sp',
  'sw $t0, 2($sp)',
  'li $t0, 6\njr $t0',
  'nop\nhere: j here',
  'nop\nbreak',
])('stops as the scalar core does on %j', (source) => {
  const { stop } = simulatorFor(source, { machine: PRESETS.scalar }).run();
  expect(stop.kind).not.toBe('exit');
  for (const { name, ...options } of pairings())
    if (options.exceptions !== 'restart')
      expect(simulatorFor(source, options).run().stop, name).toEqual(stop);
});

test('takes no fault on a path that was only predicted', () => {
  const source = 'div.d $f0, $f2, $f4\nmfc1 $t0, $f1\nbnez $t0, out\nlw $t1, 0($zero)\nbreak\nout:';
  const machine = coreWith('issue=tomasulo predictBranches=true');
  const { stop, stats } = simulatorFor(source, { machine, exceptions: 'future' }).run();
  expect([stop.kind, stats.instructions]).toEqual(['exit', 3]);
});

test('reports the cycle limit, and a TLB that cannot hold code and data together', () => {
  const endless = simulatorFor('top: nop\nj top', { machine: coreWith(), maxCycles: 5000 }).run();
  expect([endless.stop.kind, endless.totalCycles]).toEqual(['limit', 5000]);
  const options = { machine: coreWith('tlb.entries=1'), exceptions: 'checkpoint' };
  expect(simulatorFor('nop\nlw $t0, 0($sp)', options).run().stop.kind).toBe('livelock');
});

test('a timer waits for the pipeline to drain, or discards it', () => {
  const latency = (interrupts, exceptions) => {
    const machine = coreWith(`interrupts=${interrupts} tlb.refill=off fetchCycles=0`);
    const log = { seed: 1, absentFraction: 0, records: [{ kind: 'interrupt', cycle: 5 }] };
    const source = 'div.d $f0, $f2, $f4\nli $t0, 1\nli $t1, 1';
    const faults = [{ kind: 'replay', log }];
    return simulatorFor(source, { machine, exceptions, faults }).run().stats.worstInterruptLatency;
  };
  // The divide writes in cycle 21, and the three commit in 22, 23 and 24.
  expect(latency('drain', 'reorder')).toBe(24 - 5);
  expect(latency('flush', 'reorder')).toBe(0);
  expect(latency('flush', 'future')).toBe(3);
  expect(latency('flush', 'history')).toBe(21 - 5 + 3);
});

test('a barrier lands after older results and before younger ones', () => {
  const source = '.scope program\nmul.d $f0, $f2, $f4\nli $t0, 1\naddiu.bar $t1, $t1, 1\nli $t2, 1';
  for (const issue of ['in-order', 'scoreboard', 'tomasulo']) {
    const writes = [];
    const trace = ({ stages }) => stages && writes.push(stages.write);
    simulatorFor(source, { machine: coreWith(`issue=${issue}`), trace }).run();
    const [multiply, overtakes, barrier, younger] = writes;
    expect([overtakes < multiply, multiply < barrier, barrier < younger], issue).toEqual([
      true,
      true,
      true,
    ]);
  }
});

test("a region's result outlives a later region that has only issued", () => {
  const source = `.scope program
    mul.bar $t0, $sp, $zero
    addiu $t0, $t0, 5
    nop.bar
    lw $t1, 0($sp)
    addiu.bar $t0, $t0, 1`;
  const machine = coreWith('issue=tomasulo tlb.refill=off');
  const simulator = simulatorFor(source, { machine, fault: 'at:4' });
  expect(simulator.run().stats.restarts).toBe(1);
  expect(simulator.registers.general[8]).toBe(6);
});

describe('a compiled program', () => {
  const path = join(ROOT, 'testdata', 'livermore', 'loop04');
  const expected = readFileSync(`${path}.expected`, 'utf8');
  const [plain, marked] = ['loops', 'program'].map((scope) => {
    const options = { machine: coreWith(), readFile: findSource, kernel: 'kernel', scope };
    return compile([readSource(`${path}.c`)], options).program;
  });
  const run = (program, options) => simulatorFor(program, { kernel: 'kernel', ...options }).run();
  const STORM = 'random:700 switch:5000 page:0.5';

  test("prints gcc's output through a storm of faults, under every protected pairing", () => {
    for (const { name, ...options } of pairings('tlb.entries=8')) {
      if (options.exceptions === 'imprecise') continue;
      const program = options.exceptions === 'restart' ? marked : plain;
      const { stdout, stats } = run(program, { ...options, fault: STORM });
      expect(text(stdout), name).toBe(expected);
      expect(stats.faults.interrupt, name).toBeGreaterThan(5);
    }
  });

  test('takes equal time with bypasses, a history buffer and a future file', () => {
    for (const settings of ['entries=3', 'entries=8 stores=issue', 'issue=scoreboard']) {
      const machine = coreWith(`tlb.refill=off ${settings}`);
      const cycles = (exceptions) => run(plain, { machine, exceptions }).stats.cycles;
      expect(['history', 'future'].map(cycles)).toEqual(Array(2).fill(cycles('reorder-bypass')));
      expect(cycles('reorder')).toBeGreaterThan(cycles('history'));
    }
  });

  test('is repeated warm, with the same output', () => {
    const options = { machine: coreWith(), exceptions: 'future' };
    const [once, twice] = [1, 2].map((repeat) => run(plain, { ...options, repeat }));
    expect(text(twice.stdout)).toBe(expected);
    expect(twice.stats).toMatchObject({ instructions: 2 * once.stats.instructions });
    expect(twice.stats.cycles).toBeLessThan(2 * once.stats.cycles);
  });

  test.each(['precise', 'checkpoint'])('replays its fault log under %s, watched', (exceptions) => {
    const options = { machine: coreWith(), exceptions, logFaults: true };
    const first = run(plain, { ...options, fault: `${STORM} at:999` });
    const faults = [{ kind: 'replay', log: first.faultLog }];
    const second = run(plain, { ...options, faults, trace: () => {} });
    expect(second.faultLog).toEqual(first.faultLog);
    expect(second.stats).toEqual(first.stats);
  });
});
