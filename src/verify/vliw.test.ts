import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { assemble } from '../asm/assemble.ts';
import { compile } from '../compiler/compile.ts';
import { readSource } from '../compiler/files.ts';
import { PRESETS } from '../machine/presets.ts';
import { ROOT } from '../testing/testdata.ts';
import { verify } from './verify.ts';

const machine = PRESETS.vliw;
const SCALE = readFileSync(join(ROOT, 'testdata/vliw/scale.s'), 'utf8');
const verified = (text, options) =>
  verify(assemble([{ name: 'test.s', text }], machine), { machine, ...options });

/** It ends by printing `$a0`. */
const program = (body) => `
  .data
  a: .word 1, 2, 3, 4, 5, 6, 7, 8
  .text
  la $s0, a
  li $s1, 8 || li $t0, 5
  ${body.replaceAll(' / ', '\n')}
  li $v0, 1
  syscall
  li $v0, 10
  syscall`;

/** `a[i] += a[i]`, but for its store and its count. */
const inPlace = (store) => `mtlc $s1 / restart_on fixup
  fixup: mflc $t1
  subu $t2, $s1, $t1 || beqz $t1, done
  sll $t2, $t2, 2
  addu $t2, $t2, $s0
  loop: lw $t3, 0($t2) || addiu $t2, $t2, 4
  nop
  addu store1.rt, $t3, $t3
  ${store}
  done: restart_off`;

/** Each has `{broken~sound}` where the twins differ, the checks that reject it, and the first message. */
const TWINS = [
  [
    'a store that overwrites its input apart from its decrement',
    inPlace('sw store1.rt, -4($t2) { / ~||} brlc loop'),
    'dynamic injection',
    'this store overwrites a ',
  ],
  [
    'a decrement before its store',
    inPlace(
      '{declc / mflc $t1 || addu store1.rt, $t3, $t3 / ~mflc $t1 || addu store1.rt, $t3, $t3 / declc ||} sw store1.rt, -4($t2) / mflc $t1 / bnez $t1, loop',
    ),
    'dynamic injection',
    'this store overwrites a ',
  ],
  [
    'a result in flight at restart_on',
    'lw $t1, 0($s0) {~/ nop} / restart_on r / r: nop / move $a0, $t1 / restart_off',
    'static',
    'still in flight at the restart_on',
  ],
  [
    'a result in flight at restart_off',
    'restart_on r / r: div $s1, $t0 / nop / nop / nop / nop / nop / nop {~/ nop} / restart_off / mflo $a0',
    'static',
    'still in flight at the restart_off',
  ],
  [
    'an ALU input across the restart label',
    'restart_on r / {~r:} li int1.rs, 7 / {r:~} addiu $a0, int1.rs, 1 / restart_off',
    'static injection',
    'still in flight at the restart label',
  ],
  [
    'an input that is read while its replacement is in flight',
    'restart_on r / r: lw {$t0~$t1}, 0($s0) / move $a0, $t0 / nop / restart_off',
    'static injection',
    '$t0 is overwritten here',
  ],
  [
    'an input that its own bundle overwrites',
    'restart_on r / r: li $t0, 1 {||~ / } move $a0, $t0 / nop / restart_off',
    'static injection',
    '$t0 is overwritten here',
  ],
  [
    'lc set before a region that does not read it',
    '{mtlc $s1~nop} / restart_on r / r: li $a0, 0 {~|| mtlc $s1} / loop: addiu $a0, $a0, 1 || brlc loop / restart_off',
    'static injection',
    'lc is decremented here',
  ],
  [
    'lc set inside a region that reads it first',
    'mtlc $s1 / restart_on r / r: mflc $a0 / {mtlc $t0~nop} / nop / restart_off',
    'static injection',
    'the loop counter is set inside',
  ],
  [
    'an exact latency outside any region',
    '{~restart_on r / r: li $t0, 5 / } lw $t0, 0($s0) / move $a0, $t0 / {restart_on r / r:~} restart_off',
    'static',
    'still on its way to $t0 when that is read',
  ],
  [
    'writes that overtake each other outside any region',
    'div.d $f0, $f2, $f4 / mov.d {$f0~$f6}, $f2 / nop / nop / nop / nop / nop / nop / restart_on r / r: restart_off',
    'static',
    'still on its way to $f0 when that is written',
  ],
  [
    'an ALU input outside any region',
    'li {int1.rs~$t1}, 3 / move $a0, {int1.rs~$t1} / restart_on r / r: restart_off',
    'static',
    'int1.rs is written outside any region',
  ],
];

describe.each(TWINS)('%s', (_, text, checks, message) => {
  const twin = (which) => program(text.replace(/\{([^}~]*)~([^}]*)\}/g, which));

  test('is rejected', () => {
    const { violations } = verified(twin('$1'));
    expect([...new Set(violations.map(({ check }) => check))].join(' ')).toBe(checks);
    expect(violations[0].message).toContain(message);
  });

  test('has a sound twin', () => {
    expect(verified(twin('$2')).violations).toEqual([]);
  });
});

test.each([0, 4, 5, 9])('faults reach every bundle that runs, in %i iterations', (n) => {
  const result = verified(SCALE.replace('.word 40', `.word ${n}`));
  expect(result).toMatchObject({ violations: [], sampled: false });
  // Fixup 4, then prologue 4, kernel 1 and epilogue 4, or the short loop's 5; and restart_off.
  const bundles = n === 0 ? 3 : n < 5 ? 10 : 14;
  expect([result.instructions, result.faultedInstructions]).toEqual([bundles, bundles]);
});

test('exact latencies with no markers at all need a machine that keeps them', () => {
  const text = SCALE.replace(/restart_on fixup|restart_off/g, 'nop');
  expect(verified(text).violations[0].message).toContain('has no restart markers');
  expect(verified(text, { exceptions: 'replay' }).ok).toBe(true);
});

test('a compiled loop that overwrites its input is sound', () => {
  const files = [readSource(join(ROOT, 'testdata/kernels/saxpy.c'))];
  const { program } = compile(files, { machine, markers: 'counted', kernel: 'kernel' });
  const result = verify(program, { machine, kernel: 'kernel', budget: 8 });
  expect(result).toMatchObject({ violations: [], faultPoints: 8 });
});
