import { describe, expect, it } from 'vitest';
import { PRESETS } from '../machine/presets.ts';
import { simulate } from './simulate.ts';
import { load, machineWith, range, run } from './test-machine.ts';

const noTlb = machineWith({ tlb: { refill: 'off' } });
const print = (register) => `move $a0, ${register} \n li $v0, 1 \n syscall`;

describe('a run', () => {
  it('ends by a system call, by returning, or by running off the end', () => {
    expect(run('li $a0, 7 \n li $v0, 17 \n syscall').stop).toEqual({ kind: 'exit', status: 7 });
    expect(run('main: jr $ra \n break').stop).toEqual({ kind: 'exit', status: 0 });
    expect(run('nop').stop).toEqual({ kind: 'exit', status: 0 });
  });

  it('reports endless loops', () => {
    expect(run('nop \n a: j a').stop).toMatchObject({ kind: 'limit', position: { line: 2 } });
    const { stop, stats } = run('a: nop \n j a', { machine: noTlb, maxCycles: 123456 });
    expect([stop.kind, stats.cycles]).toEqual(['limit', 123456]);
  });

  it('locates a stop at the line of C', () => {
    const { stop } = run('.file 1 "a.c" \n .loc 1 42 \n lw $t0, 8($zero)');
    expect(stop).toMatchObject({
      kind: 'bad access',
      position: { file: { name: 'a.c' }, line: 42 },
    });
  });

  it('passes arguments and input, and charges for host calls', () => {
    const text = `lw $a0, 4($a1) \n li $v0, 4 \n syscall \n li $v0, 5 \n syscall \n ${print('$v0')}`;
    const { output, stats } = run(text, {
      machine: noTlb,
      argv: ['p', 'n='],
      stdin: Buffer.from('12\n'),
    });
    expect([output, stats.cycles]).toEqual(['n=12', 35 + 4 + 3 * 40]);
  });

  it('keeps data as the heap and the stack grow', () => {
    const text = `.data \n x: .word 11 \n .text
      li $t0, 22 \n sw $t0, 0($sp) \n li $s1, 5 \n li $s2, 30000
      grow: move $a0, $s2 \n li $v0, 9 \n syscall \n addu $s0, $v0, $s2 \n sb $s1, -1($s0)
      sll $s2, $s2, 3 \n addiu $s1, $s1, -1 \n bgtz $s1, grow
      li $a0, 200000000 \n li $v0, 9 \n syscall \n lui $t0, 0x7f00 \n sw $t0, 0($t0)
      lw $t1, x \n ${print('$t1')} \n lw $t1, 0($sp) \n ${print('$t1')} \n lb $t1, -1($s0) \n ${print('$t1')}`;
    expect(run(text).output).toBe('11221');
  });

  it('fires at:N before the Nth instruction', () => {
    const events = [];
    const trace = (event) => events.push(event.kind === 'fault' ? event.fault.kind : event.count);
    run('nop \n nop \n nop', { machine: noTlb, fault: 'at:1 at:3', trace });
    expect(events).toEqual(['at', 1, 2, 'at', 3]);
  });

  it('shares nothing but translations with the next run', () => {
    const { program } = load(`.data \n x: .word 5 \n .text \n li $t0, 999
      a: lw $t1, x \n addu $t1, $t1, $t0 \n sw $t1, x \n addiu $t0, $t0, -1 \n bgtz $t0, a \n ${print('$t1')}`);
    for (const machine of [noTlb, noTlb, PRESETS['vmips-textbook']])
      expect(Buffer.from(simulate(program, { machine }).stdout).toString()).toBe(
        String(5 + (999 * 1000) / 2),
      );
  });
});

describe('the memory system', () => {
  /** Loads from these multiples of `step`, at one instruction each. */
  const touch = (places, step, machine, options) => {
    const loads = places.map((place) => `lw $t0, ${place * step}($t1)`).join('\n');
    return run(`.data \n .space 32768 \n .text \n lui $t1, 0x1001 \n ${loads}`, {
      machine,
      ...options,
    }).stats;
  };
  // With three entries, FIFO misses on all but the second 0. LRU would hit on the third 0 as well.
  const ORDER = [0, 1, 2, 0, 3, 0];

  it('replaces cache lines in FIFO order', () => {
    const machine = machineWith({ cache: { bytes: 96, ways: 3 } }, noTlb);
    expect(touch(ORDER, 32, machine).cycles).toBe(1 + 5 * 35 + 2);
  });

  it('replaces micro-TLB entries in FIFO order', () => {
    const machine = machineWith({
      tlb: { refill: 'hardware', microEntries: 3, microMissCycles: 7 },
    });
    expect(touch(ORDER, 4096, machine).handlerCycles).toBe(5 * 50 + 5 * 7);
  });

  it('refills the code page when data push it out', () => {
    const machine = machineWith({ tlb: { refill: 'hardware', entries: 3 } });
    // code, 0, 1, 2 (evicts code), code (evicts 0), 0 (evicts 1), 3 (evicts 2), and 0 hits.
    expect(touch(ORDER, 4096, machine).faults.tlb).toBe(7);
  });

  it('prices a software refill by where its page-table entry is', () => {
    const machine = machineWith({ tlb: { microMissCycles: 0 }, memory: { pageSize: 1024 } });
    // The code page and page 0 are nested misses. A line holds the entries of eight pages.
    expect(touch([0, 1, 7, 8], 1024, machine).handlerCycles).toBe(100 + 100 + 10 + 10 + 50);
  });

  it('gives out free frames, and then faults', () => {
    for (const refill of ['off', 'software', 'hardware']) {
      const machine = machineWith({ tlb: { refill }, memory: { frames: 3 } });
      const { faults } = touch(ORDER, 4096, machine);
      expect([faults.page, faults.tlb]).toEqual([4, refill === 'off' ? 0 : 7]);
    }
  });

  it('starts a seeded fraction of the pages absent', () => {
    const machine = machineWith({ memory: { pageSize: 256 } }, noTlb);
    const pages = range(256, (i) => i % 128);
    const absent = (fault, seed) => touch(pages, 256, machine, { fault, seed }).faults.page;
    expect(absent('page:1')).toBe(128 + 5);
    const counts = range(4, (seed) => absent('page:0.25', seed));
    expect(new Set(counts).size).toBeGreaterThan(1);
    for (const count of counts) expect(Math.abs(count - 133 / 4)).toBeLessThan(20);
  });

  it('prefetches a page but not its line, and ignores an unmapped address', () => {
    const text =
      'tlb_prefetch 0($sp) \n tlb_prefetch 0($zero) \n restart_on a \n a: lw $t0, 0($sp) \n restart_off';
    const { stats } = run(text);
    expect(stats).toMatchObject({
      restarts: 0,
      faults: { tlb: 2 },
      handlerCycles: 201,
      cycles: 201 + 4 + 35,
    });
  });
});

describe('a kernel', () => {
  const text = `.data \n x: .word 1 \n .text
    main: la $s0, x \n lw $t0, 0($s0) \n divvv.d v1, v2, v3 \n jal twice \n jal twice \n lw $t0, 0($s0) \n ${print('$t0')}
    li $v0, 10 \n syscall
    twice: lw $a0, 0($s0) \n addu $a0, $a0, $a0 \n sw $a0, 0($s0) \n li $v0, 1 \n syscall \n addvv.d v1, v2, v3 \n jr $ra`;
  const warmCall = 2 + 1 + 2 + 1 + 40 + 22;

  it('is measured alone, from cold, with its drain', () => {
    const { stats } = run(text, { kernel: 'twice' });
    expect(stats).toMatchObject({
      kernelCalls: 2,
      instructions: 14,
      handlerCycles: 201,
      cycles: 2 * warmCall + 33 + 201,
    });
  });

  it('is repeated without changing the output', () => {
    const { stats, output } = run(text, { kernel: 'twice', repeat: 5 });
    expect(output).toBe('244');
    expect(stats).toMatchObject({ kernelCalls: 10, cycles: 10 * warmCall + 33 + 201 });
    for (const kernel of ['main', undefined]) {
      const whole = run(text, { kernel, repeat: 3 });
      expect([whole.output, whole.stats.instructions]).toEqual([
        '244',
        3 * run(text).stats.instructions,
      ]);
    }
  });

  it('alone takes injected faults', () => {
    const { stats, faultLog, program } = run(text, {
      kernel: 'twice',
      fault: 'at:8 every:50',
      logFaults: true,
    });
    expect(stats.faults.interrupt).toBe(1 + Math.floor((2 * warmCall + 33) / 50));
    expect(faultLog.records.find(({ kind }) => kind === 'at').pc).toBe(
      program.symbols.get('twice'),
    );
  });

  it('counts recursion through its own caller as one call', () => {
    const mutual = `main: li $a0, 100
      outer: addiu $sp, $sp, -8 \n sw $ra, 0($sp) \n jal inner \n lw $ra, 0($sp) \n addiu $sp, $sp, 8 \n jr $ra
      inner: addiu $a0, $a0, -1 \n bgtz $a0, outer \n jr $ra`;
    const { stats } = run(mutual, { kernel: 'inner' });
    expect([stats.kernelCalls, stats.instructions]).toEqual([
      1,
      run(mutual).stats.instructions - 7,
    ]);
  });

  it('has to exist', () => expect(() => run(text, { kernel: 'x' })).toThrow(/no function 'x'/));
});

it('shows a checker every access and region event, and what changed in memory', () => {
  const { simulator } = load(
    `.data \n x: .word 1, 2, 3, 4 \n .text \n la $t0, x \n li $t1, 2 \n restart_on a
     a: setvl $t1, $t1 \n lv.w v1, 0($t0) \n sv.w v1, 8($t0) \n commitbar_loop \n vsync \n restart_off \n sb $t1, 1($t0)`,
    { machine: noTlb },
  );
  simulator.runToRegionBoundary();
  expect(simulator.region.position.line).toBe(6);
  const before = simulator.snapshot();
  const events = [];
  simulator.observe({
    access: ({ direction, address, bytes }) =>
      events.push(`${direction} ${address & 0xff}+${bytes}`),
    region: ({ kind }) => events.push(kind),
  });
  simulator.runToRegionBoundary();
  expect(simulator.region).toBeUndefined();
  simulator.step();
  expect(events).toEqual([
    'load 0+4',
    'load 4+4',
    'store 8+4',
    'store 12+4',
    'count',
    'exit',
    'store 1+1',
  ]);
  expect([...simulator.memory.differences(before.memory)].map((address) => address & 0xff)).toEqual(
    [1, 8, 12],
  );
});
