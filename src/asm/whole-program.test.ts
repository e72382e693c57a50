import { expect, test } from 'vitest';
import { PRESETS } from '../machine/presets.ts';
import { assemble } from './assemble.ts';

const assembled = (text, machine = PRESETS.vmips) => assemble([{ name: 'test.s', text }], machine);

test('the suffix marks the last instruction of a pseudo-instruction, and a system call needs none', () => {
  const program = assembled(
    '.scope program\nLI.BAR $t0, 0x12345678\nadd.d.bar $f0, $f2, $f4\nsyscall\nnop',
  );
  expect(program.scope).toBe('program');
  expect(program.instructions.map(({ barrier }) => barrier)).toEqual([
    false,
    true,
    true,
    true,
    false,
  ]);
});

test.each([
  ['sw.bar $t0, 0($t1)', /needs '\.scope program'/],
  ['.scope loops', /only scope to declare/],
  ['li alu.rs, 1', /temporary state/],
  ['.scope program\naddvv.d.bar v1, v2, v3', /cannot take the suffix/],
  ['.scope program\nli alu.rs, 1\nnop\naddu $t0, alu.rs, $t1', /holds nothing here/],
  ['.scope program\nli alu.rs, 1\naddu $t0, $t1, alu.rs', /arrives through alu\.rt/],
  ['.scope program\nli alu.rs, 1\nL: addu $t0, alu.rs, $t1\nj L', /when a jump or a restart/],
  ['.scope program\nli alu.rs, 1\nL: addu $t0, alu.rs, $t1\n.data\n.word L', /when a jump/],
  ['.scope program\nL: li alu.rs, 1\naddu $t0, alu.rs, $t1\nj L+4', /when a jump/],
  ['.scope program\nli alu.rs, 1\nL: addu $t0, alu.rs, $t1\nla $t0, L', /when a jump/],
  ['.scope program\nli alu.rs, 1\nmain: addu $t0, alu.rs, $t1', /when a jump/],
  ['.scope program\njalr alu.rs, $t0\naddu $t0, alu.rs, $t1', /when a jump/],
  ['.scope program\nli.bar alu.rs, 1\naddu $t0, alu.rs, $t1', /does not survive the barrier/],
])('%j is refused', (text, message) => expect(() => assembled(text)).toThrow(message));

test('a prefetch of code may name the reader of an ALU input', () => {
  const text = '.scope program\nL: li alu.rs, 1\naddu $t0, alu.rs, $t1\ntlb_prefetch.bar L+4';
  expect(assembled(text).instructions.at(-1).definition.mnemonic).toBe('tlb_prefetch');
});

test('a VLIW machine names its ALU inputs by slot', () => {
  expect(() => assembled('.scope program\nli alu.rs, 1', PRESETS.vliw)).toThrow(/int1\.rs/);
});
