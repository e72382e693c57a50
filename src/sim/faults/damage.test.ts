import { describe, expect, it } from 'vitest';
import { load, machineWith, range, run } from '../test-machine.ts';
import { formatFaultLog, parseFault, parseFaultLog } from './spec.ts';

const N = 2048;
const DATA = `.data
  x: .word ${range(N, (i) => i)}
  y: .space ${4 * N}
  .text
  main: la $a0, x
  la $a1, y
  li $a2, ${N}`;
const EXPECTED = range(N, (i) => i + 7);

/** y = x + 7, with the pointers in $t0 and $t1 and the count in $t2. */
const loop = (extra = '') => `
  li $t3, 7
  splat.w v3, $t3
  loop: lv.w v1, 0($t0)
  addvv.w v2, v1, v3
  sv.w v2, 0($t1)
  ${extra}
  addiu $t0, $t0, 256
  addiu $t1, $t1, 256
  addiu $t2, $t2, -64
  bgtz $t2, loop`;
const COPY_INPUTS = 'move $t0, $a0 \n move $t1, $a1 \n move $t2, $a2';
const END = 'done: vsync \n restart_off \n jr $ra';

const SOUND = `${DATA} \n restart_on again \n again: ${COPY_INPUTS} ${loop()} \n ${END}`;
const OVERWRITES_INPUTS = `${DATA} \n ${COPY_INPUTS} \n restart_on again \n again: ${loop()} \n ${END}`;
const NO_VSYNC = SOUND.replace('vsync', '');
const COUNTED = `${DATA}
  move lc, 0
  restart_on again
  again: mflc $t4
  sll $t4, $t4, 6
  subu $t2, $a2, $t4
  blez $t2, done
  sll $t4, $t4, 2
  addu $t0, $a0, $t4
  addu $t1, $a1, $t4
  ${loop('commitbar_loop')}
  ${END}`;

const correct = (result) =>
  result.stop.kind === 'exit' && result.words('y', N).every((value, i) => value === EXPECTED[i]);
const smallPages = machineWith({ memory: { pageSize: 1024 } });
const noTlb = machineWith({ tlb: { refill: 'off' } });
const STORMS = ['random:3000', 'every:3000 page:0.5', 'random:900 at:40 at:41'];

describe('a region', () => {
  it.each([
    ['sound', SOUND],
    ['counted', COUNTED],
  ])('that is %s survives storms, and an interrupt anywhere', (_, text) => {
    for (const fault of STORMS)
      for (const seed of [1, 2, 3]) {
        const result = run(text, { machine: smallPages, fault, seed });
        expect(correct(result)).toBe(true);
        expect(result.stats.restarts).toBeGreaterThan(15);
      }
    const { simulator, words } = load(text, { machine: noTlb });
    while (!simulator.stop) {
      const here = simulator.snapshot();
      simulator.interrupt();
      expect(simulator.run().stop.kind).toBe('exit');
      expect(words('y', N).join()).toBe(EXPECTED.join());
      here.restore();
      simulator.step();
    }
  });

  it('that overwrites its input registers goes wrong', () => {
    expect(correct(run(OVERWRITES_INPUTS, { machine: noTlb }))).toBe(true);
    expect(correct(run(OVERWRITES_INPUTS, { machine: noTlb, fault: 'at:100' }))).toBe(false);
    expect(correct(run(OVERWRITES_INPUTS, { machine: smallPages }))).toBe(false);
    expect(correct(run(OVERWRITES_INPUTS, { exceptions: 'precise', fault: 'random:50' }))).toBe(
      true,
    );
  });

  it('that ends without vsync loses stores', () => {
    const last = (text) => `at:${run(text, { machine: noTlb }).stats.instructions}`;
    expect(correct(run(NO_VSYNC, { machine: noTlb, fault: last(NO_VSYNC) }))).toBe(false);
    expect(correct(run(SOUND, { machine: noTlb, fault: last(SOUND) }))).toBe(true);
  });

  it('goes wrong under imprecise exceptions', () => {
    expect(correct(run(SOUND, { machine: noTlb, exceptions: 'imprecise' }))).toBe(true);
    expect(correct(run(SOUND, { exceptions: 'imprecise' }))).toBe(false);
  });

  it('repeats work with the square of its pages, unless it is counted', () => {
    const lost = (text, pageSize) =>
      run(text, { machine: machineWith({ memory: { pageSize } }) }).stats.reexecutedInstructions;
    // Each of the 2 x 32 pages restarts the loop, on average after half of its 32 x 7 instructions.
    expect(lost(SOUND, 256)).toBeGreaterThan(64 * 16 * 7);
    expect(lost(COUNTED, 256)).toBeLessThan(64 * 30);
  });

  it('may not hold a system call', () => {
    const text = 'restart_on here \n here: li $v0, 11 \n syscall';
    expect(run(text).stop).toMatchObject({ kind: 'trap', position: { line: 3 } });
    expect(run(text, { exceptions: 'precise' }).stop.kind).toBe('exit');
  });

  it('is restarted by a fault while the next restart_on waits', () => {
    const text = 'restart_on a \n a: divvv.d v1, v2, v3 \n restart_on b \n b: restart_off';
    const log = parseFaultLog({
      name: 'log',
      text: 'rmark fault log 1\nseed 1\nabsent 0\ninterrupt 0 10 0 0 0 0',
    });
    const { stats } = run(text, { machine: noTlb, faults: [{ kind: 'replay', log }] });
    // The divide starts over at cycle 10, and two markers follow its 36 cycles.
    expect(stats).toMatchObject({
      cycles: 10 + 36 + 2 + 100,
      reexecutedInstructions: 1,
      longestRegionCycles: 36,
    });
    expect(stats.regions.map(({ entries, restarts }) => [entries, restarts])).toEqual([
      [1, 1],
      [1, 0],
    ]);
  });
});

describe('temporary state', () => {
  const keeping = (declared) => `.data \n y: .space 512 \n .text
    li $t0, 5 \n splat.w v1, $t0 \n iota v2 \n sltvs.w vm1, v2, $t0 \n la $t1, y
    restart_on again${declared}
    again: sv.w v1, 0($t1), vm1 \n vsync \n restart_off`;
  const stored = (declared, fault) =>
    run(keeping(declared), { machine: noTlb, fault }).words('y', 64);
  const fives = range(64, (i) => (i < 5 ? 5 : 0));
  const atVsync = `at:${run(keeping(''), { machine: noTlb }).stats.instructions - 1}`;

  it('survives only if declared', () => {
    expect(stored(', v1, vm1', atVsync)).toEqual(fives);
    expect(stored(', v1', atVsync)).not.toEqual(fives);
    expect(stored(', vm1', atVsync)).not.toEqual(fives);
  });

  it('is paid for at a context switch', () => {
    const idle = (declared) =>
      `restart_on a${declared} \n a: addiu $t0, $t0, 1 \n blt $t0, 20, a \n restart_off`;
    const cost = (text, exceptions) =>
      run(text, { machine: noTlb, fault: 'switch:50', exceptions }).stats;
    expect(cost(idle(''))).toMatchObject({
      contextSwitches: 1,
      switchBytes: 272,
      handlerCycles: 200 + 68,
    });
    expect(cost(idle(', v1, vm1')).switchBytes).toBe(272 + 512 + 8);
    expect(cost(idle(''), 'precise').switchBytes).toBe(272 + 32 * 512 + 8 * 8 + 4);
  });

  it('has its length and mask reset', () => {
    const text =
      'li $t0, 3 \n snevv.w v1, v1 \n mtc1 vlr, $t0 \n vsync \n mfc1 $s0, vlr \n pop $s1, vm';
    const after = (fault) => [
      ...run(text, { exceptions: 'imprecise', fault }).simulator.registers.general.slice(16, 18),
    ];
    expect(after()).toEqual([3, 0]);
    expect(after('at:5')).toEqual([64, 64]);
  });
});

describe('a faulting store', () => {
  const text = `.data \n y: .space 256 \n .text
    la $t1, y
    restart_on again
    li $t0, 1 \n splat.w v1, $t0 \n sv.w v1, 0($t1)
    ${'addiu $s0, $s0, 1 \n'.repeat(20)}
    again: restart_off`;
  const faulted = (seed, place) => {
    const { simulator, words } = load(text, { machine: noTlb, seed });
    simulator.forceVectorFault(place);
    simulator.run();
    return { y: words('y', 64), ranAhead: simulator.registers.general[16] };
  };

  it('writes some elements on each side of the fault', () => {
    const { y } = faulted(1, 32);
    expect(y[32]).toBe(0);
    for (const side of [y.slice(0, 32), y.slice(33)])
      expect(new Set(side)).toEqual(new Set([0, 1]));
    expect(faulted(1, 32).y).toEqual(y);
    expect(faulted(2, 32).y).not.toEqual(y);
  });

  it('is overtaken only by scalar instructions that had time to issue', () => {
    const most = (place) => Math.max(...range(40, (seed) => faulted(seed, place).ranAhead));
    // The store starts one cycle after it issues, chained to the splat, and takes 4 elements a cycle.
    expect(most(0)).toBe(0);
    expect(most(32)).toBe(8);
  });

  it('writes nothing to a page that is not mapped', () => {
    const straddling = `.data \n .space 3968 \n y: .space 256 \n .text
      la $t1, y \n lw $t0, 0($t1) \n restart_on again \n iota v1 \n sv.w v1, 0($t1) \n again: restart_off`;
    const y = run(straddling).words('y', 64);
    expect(y.slice(0, 32).some((value) => value !== 0)).toBe(true);
    expect(y.slice(32)).toEqual(range(32, () => 0));
  });
});

describe('precise exceptions', () => {
  it('leave the program clock as it was', () => {
    const clock = (machine, fault) => {
      const { stats } = run(SOUND, { machine, fault, exceptions: 'precise' });
      return stats.cycles - stats.handlerCycles;
    };
    const hardware = machineWith({
      tlb: { refill: 'hardware', entries: 2 },
      memory: { frames: 3 },
    });
    expect(clock(hardware, 'every:7 switch:31 page:1')).toBe(clock(noTlb));
  });

  it('count one interrupt for each period of the program clock', () => {
    const { stats } = run(SOUND, { machine: noTlb, fault: 'every:10', exceptions: 'precise' });
    const clock = stats.cycles - stats.handlerCycles;
    expect(stats.faults.interrupt).toBe(Math.floor((clock - 1) / 10));
    expect(stats.handlerCycles).toBe(100 * stats.faults.interrupt);
  });

  it('come at the mean rate of random:N', () => {
    const { stats } = run('li $t0, 100000 \n a: addiu $t0, $t0, -1 \n bgtz $t0, a', {
      fault: 'random:100',
    });
    expect(Math.abs(stats.faults.interrupt - 2000)).toBeLessThan(4 * Math.sqrt(2000));
  });
});

describe('livelock', () => {
  const line = SOUND.split('\n').findIndex((text) => text.includes('restart_on')) + 1;
  const tight = (changes) => machineWith(changes, smallPages);

  it.each([
    [tight({ tlb: { entries: 16 } }), undefined, /17 pages.*only 16; raise --tlb-entries/],
    [
      tight({ memory: { pageSize: 1024, frames: 16 } }),
      undefined,
      /17 pages.*only 16; raise --frames/,
    ],
    [noTlb, 'every:100', /1000 interrupts.*100 cycles.*every:100.*--max-region-cycles/],
    [smallPages, 'switch:300', /1000 interrupts.*switch period.*switch:300/],
    [noTlb, 'every:100 switch:99950', /timer period.*every:100/],
  ])('names its cause: %#', (machine, fault, message) => {
    const { stop } = run(SOUND, { machine, fault });
    expect(stop).toMatchObject({ kind: 'livelock', position: { line } });
    expect(stop.message).toMatch(message);
  });

  it('is not reported for a region that just fits, or that is counted', () => {
    expect(correct(run(SOUND, { machine: tight({ tlb: { entries: 17 } }) }))).toBe(true);
    expect(
      correct(run(COUNTED, { machine: tight({ tlb: { entries: 8 } }), fault: 'every:400' })),
    ).toBe(true);
  });

  it('is found when the restart PC leads back through restart_on', () => {
    const text = SOUND.replace('restart_on again \n again:', 'again: restart_on again \n');
    expect(run(text, { machine: noTlb, fault: 'every:100' }).stop.kind).toBe('livelock');
    expect(run(text, { machine: tight({ tlb: { entries: 16 } }) }).stop.kind).toBe('livelock');
  });

  it('is found when every restart resets the counter', () => {
    const text = COUNTED.replace('again: mflc', 'again: move lc, 0 \n mflc');
    expect(run(text, { machine: noTlb, fault: 'every:300' }).stop.kind).toBe('livelock');
  });

  it('is found in one instruction outside any region', () => {
    const options = { machine: machineWith({ tlb: { entries: 1 } }), exceptions: 'imprecise' };
    const { stop } = run('nop \n lw $t0, 0($sp)', options);
    expect(stop).toMatchObject({ kind: 'livelock', position: { line: 2 } });
    expect(stop.message).toMatch(/^this instruction/);
  });
});

describe('the fault log', () => {
  it.each([SOUND, COUNTED, OVERWRITES_INPUTS])('replays a run with its damage: %#', (text) => {
    const options = { machine: smallPages, logFaults: true };
    const first = run(text, {
      ...options,
      seed: 9,
      fault: 'random:2000 switch:9000 page:0.3 at:20',
    });
    const saved = { name: 'faults.log', text: formatFaultLog(first.faultLog) };
    const again = run(text, { ...options, faults: [parseFault('replay:faults.log', () => saved)] });
    const { tlb, page, interrupt } = first.stats.faults;
    expect(first.faultLog.records).toHaveLength(tlb + page + interrupt);
    expect(first.faultLog.records.reduce((sum, { lost }) => sum + lost, 0)).toBe(
      first.stats.reexecutedInstructions,
    );
    expect(again.faultLog).toEqual(first.faultLog);
    expect(again.stats.cycles).toBe(first.stats.cycles);
    expect(again.words('y', N)).toEqual(first.words('y', N));
  });

  it('replays what a checker injected', () => {
    const first = load(OVERWRITES_INPUTS, { machine: noTlb, logFaults: true });
    first.simulator.runTo(30);
    first.simulator.forceVectorFault(40);
    first.simulator.runTo(90);
    first.simulator.interrupt();
    const log = first.simulator.run().faultLog;
    expect(log.records.map(({ kind }) => kind)).toEqual(['forced', 'at']);
    const again = run(OVERWRITES_INPUTS, {
      machine: noTlb,
      logFaults: true,
      faults: [{ kind: 'replay', log }],
    });
    expect(again.faultLog).toEqual(log);
    expect(again.words('y', N)).toEqual(first.words('y', N));
  });

  it('is kept only on request', () => expect(run(SOUND).faultLog.records).toEqual([]));

  it.each([
    '',
    'at',
    'at:0',
    'every:1.5',
    'every:-1',
    'page:2',
    'page: ',
    'often:3',
    'replay:none',
  ])("refuses the fault '%s'", (text) =>
    expect(() => parseFault(text, () => undefined)).toThrow(/^bad fault/),
  );

  it.each([
    ['hello', /log:1:1: error: not a fault log/],
    ['rmark fault log 2', /version 2/],
    ['rmark fault log 1\nseed 1\nabsent 0\ntlb 1 2', /log:4:1: error: expected a kind and six/],
  ])('refuses a bad file: %#', (text, message) =>
    expect(() => parseFaultLog({ name: 'log', text })).toThrow(message),
  );
});
