import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { PRESETS } from '../../machine/presets.ts';
import { load, machineWith, run } from '../test-machine.ts';

const SCALE = readFileSync(new URL('../../../testdata/vliw/scale.s', import.meta.url), 'utf8');
const scale = (n) => SCALE.replace('.word 40', `.word ${n}`);
const expected = (n) => String((3 * n * (n + 1)) / 2);

const vliwWith = (changes) => machineWith(changes, PRESETS.vliw);
const quiet = vliwWith({ tlb: { refill: 'off' }, cache: { bytes: 0 } });

/** The `at:N` of a bundle in the middle of the kernel. */
function inKernel(text) {
  const { simulator, program } = load(text, { machine: quiet });
  while (simulator.pc !== program.symbols.get('kernel')) simulator.step();
  return simulator.instructions + 10;
}

describe('an interrupt in a loop that relies on exact latencies', () => {
  const at = inKernel(scale(40));
  const under = (exceptions, fault = `at:${at}`) =>
    run(scale(40), { machine: quiet, exceptions, fault });
  const { cycles } = run(scale(40), { machine: quiet }).stats;

  test('corrupts it when the pipeline is drained', () => {
    const { output, words, stats } = under('imprecise');
    expect(output).not.toBe(expected(40));
    // The next multiply and the next store each see the value meant for the one after.
    expect(words('b', 14).slice(8)).toEqual([27, 33, 33, 39, 39, 42]);
    expect(stats).toMatchObject({ worstInterruptLatency: 1, cycles: cycles + 101 });
  });

  test('is survived by a restart, which refills the pipeline', () => {
    const { output, stats } = under('restart');
    expect(output).toBe(expected(40));
    // Four bundles of fixup and four of prologue.
    expect(stats).toMatchObject({ restarts: 1, worstInterruptLatency: 0, cycles: cycles + 108 });
  });

  test.each([
    ['precise', 0, 100],
    ['replay', 0, 100],
    // 27 stages of 20 bytes, at 8 bytes a cycle, each way.
    ['snapshot', 68, 100 + 2 * 68],
    // 9 of the 40 iterations are done.
    ['deferred', 31, 100],
  ])('is survived under %s', (exceptions, latency, cost) => {
    const { output, stats } = under(exceptions);
    expect(output).toBe(expected(40));
    expect(stats).toMatchObject({
      restarts: 0,
      worstInterruptLatency: latency,
      cycles: cycles + cost,
    });
  });

  test.each([
    ['restart', 276],
    ['replay', 276 + 26 * 9],
    ['snapshot', 276 + 27 * 20],
  ])('under %s a context switch saves %i bytes', (exceptions, bytes) => {
    const { output, stats } = under(exceptions, 'switch:33');
    expect([output, stats.switchBytes]).toEqual([expected(40), bytes]);
  });
});

test.each([0, 1, 2, 3, 4, 5, 6, 9])('%i iterations survive an interrupt anywhere', (n) => {
  const { instructions } = run(scale(n), { machine: quiet }).stats;
  for (let at = 1; at <= instructions; at++)
    expect(run(scale(n), { machine: quiet, fault: `at:${at}` }).output).toBe(expected(n));
});

test.each(['restart', 'precise', 'replay', 'snapshot', 'deferred', 'imprecise'])(
  'under %s, translated and stepped runs agree in every figure',
  (exceptions) => {
    const paged = exceptions !== 'deferred';
    const machine = vliwWith({
      tlb: { entries: 4, microEntries: 1, refill: paged ? 'software' : 'hardware' },
      memory: { pageSize: 256 },
    });
    const fault = `random:900 switch:2503 at:7000 at:7100${paged ? ' page:0.3' : ''}`;
    const options = { machine, exceptions, fault, logFaults: true, repeat: 2 };
    const [translated, stepped] = [options, { ...options, trace() {} }].map((each) =>
      run(scale(3000), each),
    );
    expect(translated.stats).toEqual(stepped.stats);
    expect(translated.faultLog).toEqual(stepped.faultLog);
    expect(translated.output).toBe(stepped.output);
    expect(translated.output === expected(3000)).toBe(exceptions !== 'imprecise');
  },
);

test('deferred cannot take a TLB miss in a loop', () => {
  const machine = vliwWith({ tlb: { entries: 3 } });
  const { stop } = run(scale(3000), { machine, exceptions: 'deferred' });
  expect(stop).toMatchObject({
    kind: 'masked fault',
    message: expect.stringMatching(/--tlb hardware/),
  });
});

test('other targets refuse the schemes for exposed pipelines', () => {
  expect(() => run('nop', { exceptions: 'replay' })).toThrow(/target 'vmips' has none/);
});

test('a decrement is progress only if the restart goes on from it', () => {
  const options = { machine: quiet, fault: 'every:20' };
  expect(run(scale(3000), options).output).toBe(expected(3000));
  const fromScratch =
    'li $t0, 99\n restart_on again\n again: mtlc $t0\n loop: brlc loop\n restart_off';
  expect(run(fromScratch, options).stop.kind).toBe('livelock');
});

test('a snapshot holds the results in flight', () => {
  const { simulator } = load(scale(40), { machine: quiet });
  simulator.runTo(inKernel(scale(40)));
  const snapshot = simulator.snapshot();
  const first = simulator.run();
  snapshot.restore();
  expect(simulator.run()).toEqual(first);
  expect(Buffer.from(first.stdout).toString()).toBe(expected(40));
});

test('operations are counted by slot, and inside loops', () => {
  const text =
    'li $t0, 100\n mtlc $t0\n loop: lw $t1, 0($sp) || addu $t2, $t2, $t1 || brlc loop\n nop';
  expect(run(text, { machine: quiet }).stats).toMatchObject({
    cycles: 103,
    instructions: 103,
    operations: 302,
    pipelinedOperations: 300,
    resourceCycles: { arithmetic: 68, load: 100, store: 0, channel: 0 },
  });
});
