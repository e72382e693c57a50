// On the textbook's machine: one lane, 64 elements, and start-ups of 6 (add), 7 (multiply) and 12.
import { describe, expect, test } from 'vitest';
import { configureMachine } from '../../machine/configure.ts';
import { PRESETS } from '../../machine/presets.ts';
import { simulatorFor } from '../test-core.ts';

function run(text, exceptions, { set = [], ...options } = {}) {
  const machine = configureMachine(PRESETS['vmips-textbook'], set);
  const simulator = simulatorFor(text, { machine, exceptions, ...options });
  return { ...simulator.run(), simulator };
}
const cycles = (...args) => run(...args).stats.cycles;

const CHAIN = 'mulvv.d v1, v2, v3\naddvv.d v4, v1, v5\n';
const DATA = '.data\nx: .space 8192\n.text\nmain: lui $t0, 0x1001\n';

describe('serial', () => {
  test('takes the time of the textbook machine without chaining', () => {
    expect(cycles(CHAIN, 'precise')).toBe(77);
    expect(cycles(CHAIN, 'serial')).toBe(141);
  });

  test('overlaps no scalar work either', () => {
    expect(cycles('addvv.d v1, v2, v3\nnop\nnop', 'precise')).toBe(70);
    expect(cycles('addvv.d v1, v2, v3\nnop\nnop', 'serial')).toBe(72);
  });

  test('makes an interrupt wait for the instruction', () => {
    const { stats } = run(`${CHAIN}nop`, 'serial', { fault: 'every:100' });
    expect(stats.worstInterruptLatency).toBe(141 - 100);
  });
});

describe('rename', () => {
  test('keeps chaining, until it runs out of spare registers or entries', () => {
    expect(cycles(CHAIN, 'rename')).toBe(77);
    expect(cycles(CHAIN, 'rename', { set: ['vector.rename.registers=1'] })).toBe(141);
    const apart = CHAIN.replace('\n', '\nnop\nnop\n');
    expect(cycles(apart, 'rename', { set: ['vector.rename.entries=4'] })).toBe(77);
    expect(cycles(apart, 'rename', { set: ['vector.rename.entries=3'] })).toBe(141);
  });

  test('lets a result overtake an earlier writer of its register', () => {
    const text = 'divvv.d v1, v2, v3\naddvv.d v1, v4, v5\nmulvv.d v6, v1, v1';
    expect(cycles(text, 'precise')).toBe(20 + 7 + 64);
    expect(cycles(text, 'rename')).toBe(20 + 64);
  });

  test("frees a store's buffer only when it has committed and drained", () => {
    const text = `${DATA}sv v1, $t0\nsv v2, $t0`;
    const oneBuffer = { set: ['vector.rename.stores=1'] };
    expect(cycles(text, 'rename', oneBuffer)).toBe(1 + (12 + 64) + 64 + (12 + 64));
  });

  test('makes an interrupt wait for all that has issued', () => {
    expect(run(CHAIN, 'rename', { fault: 'at:2' }).stats.worstInterruptLatency).toBe(71 - 1);
  });

  const STRIDED = `${DATA}li $t1, 128\nlvws v1, ($t0, $t1)`;
  const paged = (entries) => ({
    set: ['tlb.refill=software', 'memory.pageSize=1024', `tlb.entries=${entries}`],
  });

  test('starts an access over at each of its misses', () => {
    const clock = ({ stats }) => stats.cycles - stats.handlerCycles;
    // It reaches the first element of page p after 8p cycles.
    const lost = 8 * (0 + 1 + 2 + 3 + 4 + 5 + 6 + 7);
    expect(clock(run(STRIDED, 'rename', paged(9)))).toBe(2 + lost + 12 + 64);
  });

  test('and so livelocks if its pages do not fit the TLB, where serial goes on', () => {
    expect(run(STRIDED, 'rename', paged(8)).stop.kind).toBe('livelock');
    expect(run(STRIDED, 'serial', paged(8)).stop.kind).toBe('exit');
  });
});

describe('snapshot', () => {
  const bytes = (6 + 6 + 6 + 7 + 20 + 12) * 20 + 16 * 12;
  const oneWay = Math.ceil(bytes / 8);

  test('saves and restores the pipelines when they are busy', () => {
    const { stats } = run(CHAIN, 'snapshot', { fault: 'at:2' });
    expect(stats).toMatchObject({ cycles: 77 + 100 + 2 * oneWay, worstInterruptLatency: oneWay });
    expect(cycles(CHAIN, 'snapshot', { fault: 'at:1' })).toBe(77 + 100);
  });

  test('adds them to a context switch', () => {
    const saved = (scheme) => run(CHAIN, scheme, { fault: 'switch:50' }).stats.switchBytes;
    expect(saved('snapshot') - saved('precise')).toBe(bytes);
  });
});

test.each(['serial', 'rename', 'snapshot'])('%s costs the same once its loop is hot', (scheme) => {
  const text = `${DATA}li $t1, 1500
    loop: lv v1, $t0
    addvv.d v2, v1, v1
    sv v2, $t0
    addiu $t1, $t1, -1
    bgtz $t1, loop`;
  const stats = (trace) => run(text, scheme, { fault: 'every:9000', trace }).stats;
  expect(stats(undefined)).toEqual(stats(() => {}));
});
