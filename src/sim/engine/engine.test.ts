import { expect, it } from 'vitest';
import { compile } from '../../compiler/compile.ts';
import { readSource } from '../../compiler/files.ts';
import { PRESETS } from '../../machine/presets.ts';
import { ROOT } from '../../testing/testdata.ts';
import { Random } from '../faults/random.ts';
import { Simulator } from '../simulator.ts';
import { load, machineWith, range, run } from '../test-machine.ts';

/** A loop whose body branches about at random, irreducibly too, and calls a function. */
function randomProgram(seed, flavour, gathers = true) {
  const random = new Random(seed, 0);
  const pick = (text) => text.split(' ')[random.below(text.split(' ').length)];
  const r = () => pick('$t0 $t1 $t2 $t3 $t4 $t5 $t0 $t1 $zero');
  const f = () => pick('$f0 $f2 $f4');
  const BLOCKS = 14;
  const pointer = () => `andi $t8, ${r()}, 0x3ff8 \n addu $t8, $t8, $s0`;
  const forms = [
    () =>
      `${pick('addu subu xor or nor mul slt sltu sllv srlv srav movn movz')} ${r()}, ${r()}, ${r()}`,
    () => `${pick('addiu xori slti sltiu')} ${r()}, ${r()}, ${random.below(30000)}`,
    () => `addu ${r()}, ${r()}, $s1 \n mul $t0, $s1, $s2`,
    () => `${pick('mult multu madd msubu')} ${r()}, ${r()} \n ${pick('mfhi mflo')} ${r()}`,
    () => `${pick('div divu')} ${r()}, $s2 \n ${pick('mfhi mflo')} ${r()}`,
    () => `${pointer()} \n ${pick('lw lh lhu lb lbu sw sh sb')} ${r()}, ${pick('0 4')}($t8)`,
    () => `${pointer()} \n ${pick('lwl lwr swl swr')} ${r()}, ${random.below(8)}($t8)`,
    () => `${pick('lw sw')} ${r()}, ${-4 * random.below(600)}($sp)`,
    () =>
      `mtc1 ${r()}, $f6 \n cvt.d.w ${f()}, $f6 \n ${pick('add.d sub.d')} ${f()}, ${f()}, ${f()}`,
    () => `c.lt.d ${f()}, ${f()} \n movt ${r()}, ${r()} \n ${pointer()} \n sdc1 ${f()}, 0($t8)`,
    () => pick('jal,leaf jalr,$s3').replace(',', ' '),
  ];
  const v = () => pick('v0 v1 v2 v3');
  const mask = () => pick('vm vm vm1');
  const width = () => pick('.w .w .b .h .d');
  const gather = () =>
    `li $t7, 0x3ff8 \n andvs.w v4, ${v()}, $t7 \n ${random.coin() ? `lvi.w ${v()}, ($s0+v4)` : `svi.h ($s0+v4), ${v()}`}`;
  const vectorForms = [
    () => `${pointer()} \n ${pick('lv sv')}${width()} ${v()}, ${pick('0 8 200')}($t8), ${mask()}`,
    () =>
      `${pointer()} \n li $t7, ${pick('8 24 0 -8 72')} \n lvws${width()} ${v()}, ($t8, $t7), ${mask()}`,
    () =>
      `${pointer()} \n li $t7, ${pick('8 16 0 -8 40')} \n svws${width()} ($t8, $t7), ${v()}, ${mask()}`,
    gather,
    () => `${pick('addvv.w mulvv.w xorvv.w')} ${v()}, ${v()}, ${v()}, ${mask()}`,
    () => `addvs.w ${v()}, ${v()}, ${r()} \n sltvv.w vm1, ${v()}, ${v()}`,
    () => `redadd.w ${r()}, ${r()}, ${v()}`,
    () => `andi $t7, ${r()}, 127 \n setvl $t7, $t7`,
    () => `${pointer()} \n tlb_prefetch ${pick('0 30000')}($t8)`,
    () => pick('vsync commitbar_loop commitbar_loop restart_off'),
    () => `restart_on b${random.below(BLOCKS)}`,
  ];
  const usable = vectorForms.filter((form) => gathers || form !== gather);
  if (flavour === 'vector') forms.push(...usable, ...usable);
  const bar = () => (flavour === 'barriers' ? pick('.bar ') : '');
  if (flavour === 'barriers')
    forms.push(() => `${pointer()} \n sw.bar ${r()}, 0($t8)`, vectorForms[0]);
  const blocks = range(BLOCKS, (block) => {
    const body = range(1 + random.below(5), () => forms[random.below(forms.length)]());
    const branch = `andi $t9, ${r()}, ${pick('8 16 24')} \n ${pick('beqz bnez')}${bar()} $t9, b${random.below(BLOCKS)}`;
    return `b${block}: addiu $s1, $s1, -1 \n bltz $s1, end \n ${body.join('\n')} \n ${branch}`;
  });
  return `${flavour === 'barriers' ? '.scope program' : ''}
    .data \n .space 512 \n x: .space 22000 \n .text
    leaf: addu $t1, $t1, $t0 \n jr${bar()} $ra
    main: la $s0, x \n li $s1, 3000 \n li $s2, 0x9e3779b9 \n la $s3, leaf
    ${blocks.join('\n')}
    j b0
    end: vsync \n restart_off \n li $v0, 10 \n syscall`;
}

const MACHINES = [
  machineWith({}),
  machineWith({
    tlb: { entries: 12, microEntries: 2 },
    memory: { pageSize: 256 },
    cache: { bytes: 512, ways: 2 },
  }),
  machineWith({
    tlb: { refill: 'hardware', microEntries: 0 },
    memory: { pageSize: 512, frames: 20 },
  }),
  machineWith({ tlb: { refill: 'off' }, memory: { frames: 4 }, cache: { bytes: 0 } }),
  machineWith({ cache: { bytes: 256, ways: 1, lineBytes: 8, hitCycles: 1, missCycles: 3 } }),
  machineWith({
    vector: { lanes: 3, length: 17, queue: 3, chaining: false },
    cache: { bytes: 1536, ways: 3, lineCycles: 50 },
    tlb: { microEntries: 1 },
    memory: { pageSize: 8192 },
  }),
  machineWith({ cache: { lineCycles: 0 }, vector: { inOrder: true, sharedMemoryPipe: true } }),
];

const outcome = ({ stop, stats, faultLog, simulator, bytes }) => ({
  stop,
  stats,
  faults: JSON.stringify(faultLog),
  registers: [...simulator.registers.general, ...simulator.registers.words],
  memory: Buffer.from(bytes('x', 22000)).toString('hex'),
});

/** For a longer run, set RANDOM_PROGRAMS. */
const SEEDS = range(Number(process.env.RANDOM_PROGRAMS ?? 21), (i) => i + 1);

it.each(SEEDS)('runs program %i exactly as stepping does', (seed) => {
  const options = {
    machine: MACHINES[seed % MACHINES.length],
    fault: seed % 4 === 0 ? undefined : 'random:1500 switch:5000 page:0.4 at:16000',
    exceptions: ['precise', 'imprecise', 'restart', 'restart', 'restart'][seed % 5],
    logFaults: true,
    seed,
  };
  // Damaged indices would lead to a bad address at once.
  const gathers = options.exceptions === 'precise';
  const text = randomProgram(seed, ['scalar', 'vector', 'barriers'][seed % 3], gathers);
  const fast = run(text, options);
  expect(fast.stats.instructions).toBeGreaterThan(5000);
  expect(outcome(fast)).toEqual(outcome(run(text, { ...options, hotCycles: Infinity })));
});

it.each(['scalar', 'vliw'])(
  'runs a compiled program with barriers on %s as stepping does',
  (target) => {
    const machine = PRESETS[target];
    const source = readSource(`${ROOT}/testdata/pinned/mix.c`);
    const { assembly } = compile([source], { machine, scope: 'program', faultInterval: 3000 });
    const options = { machine, fault: 'random:3000', logFaults: true };
    const [fast, stepped] = [100, Infinity].map((hotCycles) =>
      run(assembly, { ...options, hotCycles }),
    );
    expect(fast.stop).toEqual({ kind: 'exit', status: 68 });
    expect(fast.stats.regionLengths.count).toBeGreaterThan(1000);
    expect([fast.stats, fast.faultLog]).toEqual([stepped.stats, stepped.faultLog]);
  },
);

it('stops at the cycle limit where stepping does, with micro-TLB misses on the way', () => {
  const options = { machine: MACHINES[5], maxCycles: 20_000, exceptions: 'precise' };
  const text = randomProgram(1, 'vector');
  const [fast, stepped] = [1, Infinity].map((hotCycles) => run(text, { ...options, hotCycles }));
  expect(fast.stop.kind).toBe('limit');
  expect(outcome(fast)).toEqual(outcome(stepped));
});

it('never reuses a translation on a machine that differs', () => {
  const { program } = load(`.data \n x: .space 64000 \n .text \n la $t0, x \n la $t1, x+64000
    loop: sw $t0, 0($t0) \n addiu $t0, $t0, 100 \n bne $t0, $t1, loop`);
  const changes = [
    {},
    { tlb: { refill: 'off' } },
    { tlb: { microEntries: 1 } },
    { cache: { ways: 1 } },
  ];
  for (const machine of changes.map((each) => machineWith(each))) {
    const [fast, stepped] = [1, Infinity].map((hotCycles) =>
      new Simulator(program, { machine, repeat: 2 }, hotCycles).run(),
    );
    expect(fast.stats).toEqual(stepped.stats);
  }
});

it('gives the same run when it is cut into pieces and rewound', () => {
  const options = {
    machine: MACHINES[0],
    fault: 'random:900 page:0.5',
    exceptions: 'precise',
    logFaults: true,
  };
  const text = randomProgram(3, 'vector');
  const expected = outcome(run(text, options));
  const loaded = load(text, options);
  const { simulator } = loaded;
  const snapshots = range(4, (i) => {
    simulator.runTo(5001 * i);
    expect(simulator.instructions).toBe(5001 * i);
    return simulator.snapshot();
  });
  for (const index of [3, 0, 2, 2, 1]) {
    snapshots[index].restore();
    expect(outcome({ ...loaded, ...simulator.run() })).toEqual(expected);
  }
});

it.each([
  ['add $t1, $t1, $t2', 'trap', /overflow/],
  ['div $t2, $t0', 'trap', /division by zero/],
  ['sw $t0, 0($t3) \n addiu $t3, $t3, 8', 'bad access', /store of 4 bytes at 0x10011000, outside/],
  ['sltiu $t4, $t0, 1 \n addu $t3, $t3, $t4 \n lh $t1, 0($t3)', 'bad access', /misaligned load/],
  ['movz $t3, $zero, $t0 \n lb $t1, 0($t3)', 'bad access', /null pointer/],
  ['la $t4, on \n movz $t4, $zero, $t0 \n jr $t4 \n on:', 'bad access', /null pointer: jump/],
  ['addiu $sp, $sp, -16000 \n sw $t0, 0($sp)', 'bad access', /stack overflow/],
])('stops a hot loop at the same point as stepping: %s', (body, kind, message) => {
  const text = `.data \n x: .word 0 \n .text \n li $t0, 700 \n li $t2, 5000000 \n la $t3, x
    loop: ${body} \n addiu $t0, $t0, -1 \n j loop`;
  const [fast, stepped] = [run(text), run(text, { trace: () => {} })];
  expect(fast.stop).toMatchObject({ kind, message: expect.stringMatching(message) });
  expect([fast.stop, fast.stats]).toEqual([stepped.stop, stepped.stats]);
});
