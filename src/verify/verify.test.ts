import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { compile } from '../compiler/compile.ts';
import { readSource } from '../compiler/files.ts';
import { sourceLines } from '../diagnostics/source.ts';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { Simulator } from '../sim/simulator.ts';
import { ROOT } from '../testing/testdata.ts';
import { checkStatically } from './static/check.ts';
import { faultLogOf, verify } from './verify.ts';

const machine = PRESETS.vmips;
const FOLDER = join(ROOT, 'testdata/verify');
const assembled = (name) => compile([readSource(join(FOLDER, `${name}.s`))]).program;
const fromText = (text, name = 'test.s', options = {}) =>
  compile([{ name, text }], options).program;

/** How a run from the very start ends, with none of the verifier's forks and short cuts. */
function outcome(program, options) {
  const simulator = new Simulator(program, { machine, ...options });
  const { stop, stdout } = simulator.run();
  const data = Buffer.from(simulator.memory.view(program.dataBase, program.data.length));
  return JSON.stringify([stop.kind, stop.status, stdout.join(), data.toString('base64')]);
}

const broken = readdirSync(FOLDER).flatMap((file) => /^([\w-]+)\.s$/.exec(file)?.[1] ?? []);

describe.each(broken)('%s', (name) => {
  test('is rejected at the lines that its comments mark', () => {
    const file = readSource(join(FOLDER, `${name}.s`));
    const marked = (word) =>
      sourceLines(file).flatMap((text, index) => {
        const checks = new RegExp(`# ${word}: (.*)`).exec(text)?.[1].split(' ') ?? [];
        return checks.map((check) => `${check} ${index + 1}`);
      });
    const program = assembled(name);
    const { ok, violations } = verify(program, { machine });
    expect(ok).toBe(false);

    // Injection blames whichever fault came first, so its line is checked only where one is marked.
    const blamed = violations.filter(
      ({ check }) => check !== 'injection' || file.text.includes('error: injection'),
    );
    const lines = blamed.map(({ check, position }) => `${check} ${position.line}`);
    expect(lines.sort()).toEqual(marked('error').sort());
    const notes = blamed.flatMap(({ check, notes }) =>
      notes.map(({ position }) => `${check} ${position.line}`),
    );
    expect(notes).toEqual(expect.arrayContaining(marked('note')));

    const replays = violations.flatMap(({ replay }) => replay ?? []);
    expect(replays.length > 0).toBe(file.text.includes('# injection: fails'));
    for (const replay of replays) {
      const faults = [{ kind: 'replay', log: faultLogOf(replay) }];
      expect(outcome(program, { faults, maxCycles: replay.maxCycles })).not.toBe(
        outcome(program, { exceptions: 'precise' }),
      );
    }
  });

  test('has a sound twin, which survives every fault point', () => {
    const result = verify(assembled(`${name}.sound`), { machine });
    expect(result).toMatchObject({ ok: true, violations: [], sampled: false });
    expect(result.faultPoints - result.secondFaults).toBeGreaterThanOrEqual(result.possible);
    expect(result.secondFaults).toBeGreaterThan(0);
  });
});

test('only a second fault shows a fixup that cannot be repeated', () => {
  const { violations } = verify(assembled('fixup-not-repeatable'), {
    machine,
    checks: ['injection'],
  });
  expect(violations.map(({ replay }) => replay.faults.length)).toEqual([2]);
});

test('a fault inside a vector access is replayed from its log', () => {
  const program = assembled('in-place');
  const replays = Array.from({ length: 24 }, (_, seed) =>
    verify(program, { machine, checks: ['injection'], budget: 1, seed }),
  ).flatMap(({ violations }) => violations.map(({ replay }) => replay));
  const inside = replays.filter(({ faults }) => faults[0].element !== undefined);
  expect(inside.length).toBeGreaterThan(0);
  for (const replay of inside) {
    const faults = [{ kind: 'replay', log: faultLogOf(replay) }];
    expect(outcome(program, { faults })).not.toBe(outcome(program, {}));
  }
});

test('there is a point at each instruction, and one more in each vector access', () => {
  // lv, sv, vsync and restart_off.
  const result = verify(assembled('missing-vsync.sound'), { machine });
  expect(result).toMatchObject({ possible: 6, instructions: 4, faultedInstructions: 4 });
});

test('a small budget goes to every instruction first, then to the last iteration', () => {
  const sound = verify(assembled('fixup-runs-away.sound'), { machine, budget: 11 });
  expect(sound).toMatchObject({ faultPoints: 11, sampled: true, faultedInstructions: 9 });
  expect(verify(assembled('fixup-runs-away'), { machine, budget: 11 }).ok).toBe(false);
});

describe('pages', () => {
  const pagesOf = (program, settings = []) =>
    verify(program, { machine: configureMachine(machine, settings), checks: ['dynamic'] });

  test.each([
    [['tlb.entries=10'], true],
    [['tlb.entries=9'], false],
    [['tlb.entries=9', 'tlb.refill=hardware'], true],
    [['memory.frames=9', 'tlb.refill=hardware'], false],
  ])('10 of them on %j', (settings, ok) => {
    const regions = [{ id: 1, entries: 1, pages: 10, maxPages: 10 }];
    expect(pagesOf(assembled('wrong-bound.sound'), settings)).toMatchObject({ ok, regions });
  });

  const walk = (count) => `
    .data
    a: .space 409600
    .text
    main: la $a0, a
    restart_on again
    again: move $t0, $a0
    li $t1, 100
    strip: lv v1, 0($t0)
    ${count}
    addiu $t0, $t0, 4096
    addiu $t1, $t1, -1
    bnez $t1, strip
    vsync
    restart_off`;

  test('a counted region needs only those of its iterations in flight', () => {
    expect(pagesOf(fromText(walk(''))).regions[0].pages).toBe(101);
    // A queue of 16 holds 8 iterations while the next one issues, and there is a page of code.
    expect(pagesOf(fromText(walk('commitbar_loop'))).regions[0].pages).toBe(10);
  });
});

test.each([
  ['restart_on a\na: jalr $t0\nrestart_off', /call through a register/],
  ['restart_on a\na: jr $t0', /jump through a register/],
  ['restart_on a\na: nop', /off the end/],
  ['nop\na: restart_on a', /has no code/],
  ['restart_on a\na: jal f\nrestart_off\nbreak\nf: restart_off\njr $ra', /a call reaches/],
  ['restart_on a\na: bc1t b\nc.lt.s $f0, $f2\nb: restart_off', /condition flag 0/],
  ['restart_on a\na: c.lt.s 1, $f0, $f2\nbc1t b\nb: restart_off', undefined],
  ['restart_on a\na: mtc1 $t0, $f3\nadd.d $f4, $f2, $f2\nrestart_off', undefined],
  ['restart_on a\na: add.d $f4, $f2, $f2\nmtc1 $t0, $f3\nrestart_off', /\$f3 is overwritten/],
  ['restart_on a\na: beqz $t0, b\nli $a0, 1\nb: restart_off\nli $v0, 1\nsyscall', /\$a0 is over/],
  ['restart_on a\na: beqz $t0, b\nli $a1, 1\nb: restart_off\nli $v0, 1\nsyscall', undefined],
  [
    'restart_on a\na: iota v1\nvsync\nrestart_off\nrestart_on b, v1\nb: pop $t0, vm\nextract.w $t0, v1, $zero\nrestart_off',
    /v1 .* outside any region/,
  ],
  ['li $t0, 64\nmtc1 vlr, $t0\nrestart_on a\na: iota v1\nvsync\nrestart_off', undefined],
  ['restart_on f\nj b\nf: sw $t0, 4($sp)\nb: restart_off\nlw $t1, 8($sp)', undefined],
  ['restart_on f\nj b\nf: beqz $t0, b\nsw $t0, 8($sp)\nb: restart_off\nlw $t1, 8($sp)', /slot 8/],
  ['restart_on a\na: lw $t0, 70000($sp)\nsw $t1, 70000($sp)\nrestart_off', /slot 70000/],
  // A callee that only saves a register does not make it live.
  [
    'restart_on a\na: beqz $t0, b\nli $s0, 1\nb: restart_off\njal f\nbreak\nf: sw $s0, -4($sp)\nli $s0, 2\nlw $s0, -4($sp)\njr $ra',
    undefined,
  ],
  [
    '.data\nt: .word b, c\n.text\nmain: restart_on a\na: lw $t1, t($t0)\njr $t1\nc: li $t0, 0\nb: restart_off',
    /\$t0 is overwritten/,
  ],
])('the static check of %j finds %s', (text, message) => {
  const found = checkStatically(fromText(text), machine);
  expect(found.map((each) => each.message)).toEqual(
    message ? [expect.stringMatching(message)] : [],
  );
});

describe('without regions', () => {
  test('vector code needs precise exceptions', () => {
    const program = fromText('nop\niota v1\n');
    expect(verify(program, { machine }).violations).toMatchObject([
      { position: { line: 2 }, message: expect.stringMatching(/^nothing protects/) },
    ]);
    expect(verify(program, { machine, exceptions: 'precise' }).ok).toBe(true);
  });

  test('scalar code is safe, and is said to have had no faults', () => {
    const result = verify(fromText('nop\n'), { machine });
    expect(result).toMatchObject({ ok: true, faultPoints: 0, remarks: [expect.any(String)] });
  });
});

test('a program that fails without faults is not verified', () => {
  const program = fromText('restart_on a\na: lw $t0, 0($zero)\nrestart_off\nnop');
  expect(verify(program, { machine }).violations).toMatchObject([
    { position: { line: 2 }, message: expect.stringMatching(/null pointer/) },
  ]);
});

test('a program may read its input and print the time', () => {
  const source = `#include <stdio.h>
    #include <time.h>
    int a[3000], n;
    int main(void) {
      scanf("%d", &n);
      for (int i = 0; i < n; i++) a[i] += i;
      printf("%d %ld\\n", a[n - 1], (long)clock());
    }`;
  const chunks = [Buffer.from('3000\n')];
  const stdin = () => chunks.pop() ?? new Uint8Array();
  const result = verify(fromText(source, 'timed.c'), { machine, stdin, budget: 30 });
  expect(result).toMatchObject({ ok: true, faultPoints: 30 });
  expect(result.remarks).toEqual([expect.stringMatching(/reads the clock/)]);
});
