import { describe, expect, it } from 'vitest';
import { PRESETS } from '../../machine/presets.ts';
import { machineWith, run } from '../test-machine.ts';
import { Channel } from './channel.ts';

const textbook = PRESETS['vmips-textbook'];
const cycles = (text, machine) => {
  const { stop, stats } = run(`${text}\n li $v0, 10\n syscall`, { machine });
  expect(stop).toEqual({ kind: 'exit', status: 0 });
  return stats.cycles;
};

describe("Hennessy and Patterson's figures", () => {
  const unchained = machineWith({ vector: { chaining: false } }, textbook);
  const pair = 'MULV.D V1, V2, V3 \n ADDV.D V4, V1, V5';

  it('chains a multiply and an add in 77 cycles', () => expect(cycles(pair, textbook)).toBe(77));
  it('takes 141 without chaining', () => expect(cycles(pair, unchained)).toBe(141));
  it('takes 298 for DAXPY without chaining', () => {
    const daxpy = `lv v1, -512($sp) \n mulvs.d v2, v1, f0 \n lv v3, -1024($sp)
                   addv.d v4, v2, v3 \n sv v4, -1024($sp)`;
    expect(cycles(daxpy, unchained)).toBe(298);
  });
});

describe('four lanes', () => {
  const machine = machineWith({ tlb: { refill: 'off' } });
  const noCache = machineWith({ cache: { bytes: 0 } }, machine);

  it.each([
    ['start-up and 64/4 cycles', 'addvv.d v1, v2, v3', 6 + 16],
    ['a short vector', 'li $t0, 5 \n mtc1 vlr, $t0 \n mulvv.d v1, v2, v3', 2 + 7 + 2],
    ['one pipeline in turn', 'addvv.d v1, v2, v3 \n addvv.d v4, v2, v3', 16 + 6 + 16],
    ['two pipelines at once', 'addvv.d v1, v2, v3 \n mulvv.d v4, v2, v3', 1 + 7 + 16],
    ['a chain', 'divvv.d v1, v2, v3 \n addvv.d v4, v1, v3', 20 + 6 + 16],
    ['a chain through a mask', 'sltvv.d vm1, v1, v2 \n mulvv.d v3, v1, v1, vm1', 6 + 7 + 16],
    // The add's first element may follow the divide's, at 20, and its last at 36. The multiply chains.
    ['no renaming', 'divvv.d v1, v2, v3 \n addvv.d v1, v2, v3 \n mulvv.d v4, v1, v1', 20 + 7 + 16],
    // The multiply reads its first v5 in cycle 20, so the new v5 comes at 21.
    [
      'a write after a waiting read',
      'divvv.d v1, v2, v3 \n mulvv.d v4, v1, v5 \n addvv.w v5, v2, v2 \n divvv.d v6, v5, v5',
      21 + 20 + 16,
    ],
    ['a tree reduction, and then the exit', 'redadd.d $f0, $f2, v1', 16 + 3 * 6 + 1],
    ['an ordered reduction', 'redoadd.d $f0, $f2, v1', 64 * 6 + 1],
    ['a wait', 'addvv.d v1, v2, v3 \n vsync', 22 + 1 + 1],
    ['a barrier that does not block', 'addvv.d v1, v2, v3 \n commitbar_loop', 22],
    ['a read of the counter', 'addvv.d v1, v2, v3 \n commitbar_loop \n mflc $t0', 22 + 1 + 1],
  ])('%s', (_, text, expected) => expect(cycles(text, machine)).toBe(expected));

  it('lets a free pipeline overtake, unless instructions start in order', () => {
    const text = 'divvv.d v1, v2, v3 \n addvv.d v4, v1, v1 \n mulvv.d v5, v2, v2';
    expect(cycles(text, machine)).toBe(20 + 6 + 16);
    expect(cycles(text, machineWith({ vector: { inOrder: true } }, machine))).toBe(20 + 7 + 16);
  });

  it('stalls the control processor on a full queue', () => {
    const text = 'divvv.d v1, v2, v3 \n addvv.w v4, v2, v2 \n mulvv.d v5, v2, v2';
    expect(cycles(text, machineWith({ vector: { queue: 3 } }, machine))).toBe(36);
    expect(cycles(text, machineWith({ vector: { queue: 2 } }, machine))).toBe(36 + 7 + 16);
  });

  it('overlaps misses at one line every four cycles', () => {
    expect(cycles('lv v1, -512($sp)', machine)).toBe(15 * 4 + 35);
    expect(cycles('lv v1, -512($sp) \n lv v2, -1024($sp)', machine)).toBe(31 * 4 + 35);
    const warm = 'lv v1, -512($sp) \n vsync \n lv v1, -512($sp)';
    expect(cycles(warm, machine)).toBe(95 + 1 + (4 + 2 + 16));
    expect(cycles('lv v1, -512($sp)', noCache)).toBe(4 + 16);
  });

  it('spends a cycle on each line of a strided access', () => {
    const text = 'li $t0, -32 \n lvws.w v1, ($sp, $t0) \n vsync \n lvws.w v1, ($sp, $t0)';
    expect(cycles(text, machine)).toBe(1 + 63 * 4 + 35 + 1 + (4 + 2 + 64));
  });

  it('makes an access wait for a store that it overlaps, and for no other', () => {
    expect(cycles('sv v1, -512($sp) \n lw $t0, -4($sp)', noCache)).toBe(20 + 2 + 1);
    expect(cycles('sv v1, -512($sp) \n lw $t0, -516($sp)', noCache)).toBe(20);
    expect(cycles('sv v1, -512($sp) \n lv v2, -1016($sp)', noCache)).toBe(20 + 20);
    expect(cycles('sv v1, -512($sp) \n lv v2, -1024($sp)', noCache)).toBe(1 + 20);
  });

  it('counts the busy cycles of each resource', () => {
    const { stats } = run('lv v1, -512($sp) \n mulvv.d v2, v1, v1 \n vsync', { machine });
    expect(stats.resourceCycles).toMatchObject({
      load: 16,
      multiply: 16,
      add: 0,
      channel: 64,
      control: 3,
    });
    expect(stats).toMatchObject({
      vectorInstructions: 2,
      vectorElements: 128,
      scalarInstructions: 1,
    });
  });
});

it('gives each line the first free turn on the memory channel', () => {
  const channel = new Channel(4);
  const busy = new Set();
  for (let i = 0; i < 400; i++) {
    const wanted = (i * 7919) % 1501;
    let turn = wanted;
    while ([0, 1, 2, 3].some((k) => busy.has(turn + k))) turn++;
    for (let k = 0; k < 4; k++) busy.add(turn + k);
    expect(channel.book(wanted)).toBe(turn);
  }
});
