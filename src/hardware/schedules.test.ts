// Each expectation is a figure from the source that its test names, in our own assembly.
import { describe, expect, test } from 'vitest';
import { coreWith, simulatorFor } from './test-core.ts';

const FLAT_MEMORY = 'cache.bytes=0 tlb.refill=off';

function schedule(text, settings, { prepare, ...options } = {}) {
  const [rows, discarded] = [[], []];
  const trace = (event) => {
    if (event.kind === 'instruction') (event.discarded ? discarded : rows).push(event.stages);
  };
  const machine = coreWith(`${FLAT_MEMORY} ${settings}`);
  const simulator = simulatorFor(text, { machine, trace, ...options });
  prepare?.(simulator.registers);
  const result = simulator.run();
  const column = (stage) => rows.map((row) => row[stage]);
  return { ...result, rows, discarded, column, registers: simulator.registers };
}

describe('the scoreboard', () => {
  const UNITS = 'fetchCycles=0 units.add=1 units.multiply=2 units.divide=1 units.memory=1';

  test.each(['scoreboard', 'scoreboard-original'])("gives Kandasamy's schedule: %s", (issue) => {
    const { rows, stats } = schedule(
      `l.d $f6, 0($sp)
       l.d $f2, 8($sp)
       mul.d $f0, $f2, $f4
       sub.d $f8, $f6, $f2
       div.d $f10, $f0, $f6
       add.d $f6, $f8, $f2`,
      `issue=${issue} ${UNITS} cache.hitCycles=1 latency.add=2 latency.multiply=10 latency.divide=40`,
    );
    expect(rows.map((row) => [row.issue, row.read, row.execute, row.write].join('/'))).toEqual([
      '1/2/3/4',
      '5/6/7/8',
      '6/9/19/20',
      '7/9/11/12',
      '8/21/61/62',
      '13/14/16/22',
    ]);
    expect(stats.cycles).toBe(62);
  });

  const COUNTEREXAMPLE = `
    add.d $f6, $f2, $f4
    div.d $f8, $f8, $f6
    mul.d $f6, $f2, $f12
    add.d $f10, $f10, $f10
    add.d $f6, $f6, $f8`;
  const MUELLER = `${UNITS} notifyCycles=1 latency.add=1 latency.multiply=4 latency.divide=5`;
  const prepare = ({ doubles }) => doubles.set([0, 1, 2, 0, 12, 5, 42]);

  test("deadlocks from cycle 11 on Mueller's five instructions, as first designed", () => {
    const { stop, rows, discarded } = schedule(
      COUNTEREXAMPLE,
      `issue=scoreboard-original ${MUELLER}`,
    );
    expect(stop).toMatchObject({ kind: 'deadlock', position: { line: 4 } });
    expect(stop.message).toMatch(/stuck from cycle 11: .* the divide unit/);
    const [add, divide, multiply, secondAdd] = [...rows, ...discarded];
    expect(add).toMatchObject({ issue: 1, write: 4 });
    expect(divide).toMatchObject({ issue: 2, read: 6 });
    expect(multiply).toMatchObject({ issue: 5, execute: 10, write: undefined });
    expect(secondAdd).toMatchObject({ write: 9 });
  });

  test('finishes them once it is fixed', () => {
    const { stop, column, registers } = schedule(COUNTEREXAMPLE, `issue=scoreboard ${MUELLER}`, {
      prepare,
    });
    expect(stop.kind).toBe('exit');
    expect(column('write').slice(0, 4)).toEqual([4, 12, 11, 9]);
    expect(registers.doubles[3]).toBe(1 * 42 + 12 / (1 + 2));
  });
});

describe("Tomasulo's scheme, in Mudawar's slides", () => {
  const MUDAWAR = `issue=tomasulo fetchCycles=1 cache.hitCycles=2 latency.store=1
    latency.integer=1 latency.add=4 latency.multiply=4 latency.divide=6`;

  test('writes out of order', () => {
    const { column } = schedule(
      `div.d $f0, $f2, $f4
       add.d $f8, $f0, $f6
       l.d $f10, 0($sp)
       l.d $f12, 8($sp)
       sub.d $f14, $f12, $f10`,
      MUDAWAR,
    );
    expect(column('write')).toEqual([10, 15, 8, 9, 14]);
  });

  const scale = (settings) =>
    schedule(
      `loop: l.d $f2, 0($a2)
       mul.d $f4, $f2, $f0
       s.d $f4, 0($a2)
       addiu $a2, $a2, 8
       bne $a2, $a3, loop`,
      `${MUDAWAR} entries=16 ${settings}`,
      {
        exceptions: 'reorder-bypass',
        prepare: ({ general }) => general.set([general[29] - 64, general[29]], 6),
      },
    );

  test('commits the first iteration in order, with a reorder buffer', () => {
    expect(scale('').column('commit').slice(0, 5)).toEqual([7, 12, 13, 14, 15]);
  });

  test('then commits one instruction a cycle, with the branch predicted', () => {
    const { column, rows } = scale('predictBranches=true');
    expect(column('commit').slice(0, 19)).toEqual([
      7, 12, 13, 14, 15, 16, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30,
    ]);
    // The second load loses the bus to the first multiply.
    expect(rows[5]).toMatchObject({ read: 8, execute: 10, write: 12 });
  });

  const MULTIPLY_FAULTS = `
    mul.d $f8, $f4, $f6
    sub.d $f10, $f8, $f2
    addu $t0, $t0, $a1`;
  const prepare = ({ general }) => general.set([7, 0, 0, 100], 5);

  test('applies an add twice after an imprecise fault', () => {
    const options = { exceptions: 'imprecise', fault: 'at:1', prepare };
    const { registers, discarded, faultLog } = schedule(MULTIPLY_FAULTS, MUDAWAR, {
      ...options,
      logFaults: true,
    });
    expect(faultLog.records).toMatchObject([{ cycle: 8 }]);
    expect(discarded).toMatchObject([{ write: undefined }, { read: undefined }, { write: 7 }]);
    expect(registers.general[8]).toBe(100 + 7 + 7);
  });

  test.each(['reorder', 'future', 'checkpoint'])('and once under %s', (exceptions) => {
    const options = { exceptions, fault: 'at:1', prepare };
    expect(schedule(MULTIPLY_FAULTS, MUDAWAR, options).registers.general[8]).toBe(100 + 7);
  });
});

describe("Smith and Pleszkun's examples", () => {
  const CRAY = 'fetchCycles=0 cache.hitCycles=11 cache.missCycles=11';
  const ADDS = 'add.d $f8, $f2, $f6\naddu $t0, $t0, $a1\n';
  const run = (text, exceptions, more = '') => schedule(text, `${CRAY} ${more}`, { exceptions });

  test('an integer add overtakes a floating-point add', () => {
    expect(run(ADDS, 'imprecise').column('write')).toEqual([1 + 6, 2 + 2]);
  });

  test('in-order completion holds it for five clock periods', () => {
    expect(run(ADDS, 'in-order').column('issue')).toEqual([1, 1 + 5]);
  });

  test('a reorder buffer lets it finish, and only bypasses let it be used', () => {
    const text = `${ADDS}addu $t1, $t0, $t0`;
    expect(run(text, 'reorder').rows).toMatchObject([
      { write: 7, commit: 8 },
      { write: 4, commit: 9 },
      { issue: 9 },
    ]);
    expect(run(text, 'reorder-bypass').rows[2].issue).toBe(4);
  });

  test('a full buffer blocks issue', () => {
    const text = `${ADDS}addu $t1, $a1, $a1`;
    expect(run(text, 'history', 'entries=2').column('issue')).toEqual([1, 2, 8]);
  });

  test('two results never share the bus', () => {
    const text = 'mul.d $f8, $f2, $f6\nadd.d $f10, $f2, $f6';
    expect(run(text, 'imprecise').column('write')).toEqual([1 + 7, 3 + 6]);
  });

  test('a store waits at issue, or in the pipeline where it blocks only later accesses', () => {
    const text = 'add.d $f8, $f2, $f6\nsw $t0, 0($sp)\naddu $t1, $a1, $a1\nlw $t2, 8($sp)';
    const issues = (stores) => run(text, 'reorder-bypass', `stores=${stores}`).column('issue');
    expect(issues('issue')).toEqual([1, 7, 8, 9]);
    expect(issues('pipeline')).toEqual([1, 2, 3, 7]);
  });
});

describe("Hwu and Patt's theorems", () => {
  // Each checkpoint falls while a multiply is in flight.
  const STREAM = 'mul.d $f8, $f2, $f4\nmul.d $f10, $f2, $f4\n'
    .concat('mul.d $f12, $f2, $f4\nmul.d $f14, $f2, $f4\n')
    .repeat(8);
  const TOMASULO = 'issue=tomasulo stations.multiply=16 checkpoints.distance=12';
  const cycles = (exceptions, count) =>
    schedule(STREAM, `${TOMASULO} checkpoints.count=${count}`, { exceptions }).stats.cycles;

  test('one backup drains the pipeline at each checkpoint, and two do not', () => {
    expect(cycles('checkpoint', 2)).toBe(cycles('imprecise', 2));
    // The last multiply before each of two checkpoints writes 9 cycles after it issues.
    expect(cycles('checkpoint', 1)).toBe(cycles('imprecise', 2) + 2 * (9 - 1));
  });

  test('repair goes back to the checkpoint, and steps forward to the fault', () => {
    const options = { exceptions: 'checkpoint', fault: 'at:17' };
    const { stats, rows } = schedule(STREAM, TOMASULO, options);
    expect(stats).toMatchObject({ reexecutedInstructions: 16 - 12, instructions: 32 });
    const replayed = rows.slice(16, 20);
    replayed.slice(1).forEach((row, i) => expect(row.issue).toBe(replayed[i].write));
  });
});

describe('the register update unit', () => {
  const RUU = 'issue=ruu fetchCycles=0';
  const run = (text, exceptions, more = '') => schedule(text, `${RUU} ${more}`, { exceptions });

  test('limits the instances of one register', () => {
    const text = 'div.d $f0, $f2, $f4\nli $t0, 1\nli $t0, 2\nli $t0, 3';
    const { rows } = run(text, 'reorder-bypass', 'instances=2');
    expect(rows[3].issue).toBe(rows[1].commit);
  });

  test('starts one instruction a cycle, where Tomasulo starts both', () => {
    const text = 'div.d $f0, $f2, $f4\nmul.d $f6, $f0, $f0\nmfc1 $t0, $f0';
    expect(run(text, 'future').column('read')).toEqual([2, 23, 24]);
    expect(run(text, 'future', 'issue=tomasulo').column('read')).toEqual([2, 23, 23]);
  });

  test('without bypasses, takes a value from the bus, or else when it commits', () => {
    const text = `div.d $f0, $f2, $f4\nli $t0, 1\naddu $t1, $t0, $t0\nnop\nnop\nnop\naddu $t2, $t0, $t0`;
    const { rows } = run(text, 'reorder');
    expect(rows[2].read).toBe(rows[1].write);
    expect(rows[6].read).toBe(rows[1].commit + 1);
  });
});
