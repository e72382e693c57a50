import { expect, test } from 'vitest';
import { formatInstruction } from '../machine/instructions/table.ts';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { assemble } from './assemble.ts';

const read = (text, machine = PRESETS.vliw) => assemble([{ name: 'b.s', text }], machine);

function errorIn(text, machine) {
  try {
    read(text, machine);
  } catch ({ diagnostics: [{ message, position }] }) {
    return `${position.line}:${position.column}: ${message}`;
  }
}

test('a bundle may run over several lines', () => {
  const text = `.file 1 "a.c"
    x: addu int1.rt, $t0, $t1 || ($t2) lw $t3, 4($sp)  # one
       .loc 1 7
       || sw store1.rt, 0($sp)                         # two
       brlc x`;
  const shown = read(text).instructions.map(
    (each) => (each.joined ? '|| ' : '') + formatInstruction(each),
  );
  expect(shown).toEqual([
    'addu int1.rt, $t0, $t1',
    '|| ($t2) lw $t3, 4($sp)',
    '|| sw store1.rt, 0($sp)',
    'brlc 0x00400000',
  ]);
});

test.each([
  ['li $t0, 1 || li $t1, 1 || li $t2, 1 || li $t3, 1', '1:40: too many arithmetic operations'],
  ['lw $t0, 0($sp)\n|| tlb_prefetch 0($sp)', '2:4: too many load operations'],
  ['x: j x || brlc x', '1:11: a bundle may hold only one branch'],
  ['li $v0, 1 || syscall', "1:14: 'syscall' must be alone"],
  ['restart_off || li $v0, 1', "1:16: 'restart_off' must be alone"],
  ['li $t0, 1 || li $t1, 0x12345', "1:14: 'li' stands for 2 operations here"],
  ['li $t1, 0x12345 || li $t0, 1', "1:17: '||' cannot continue a bundle: 'li' stands for 2"],
  ['li $t0, 1\nx: || li $t1, 1', "2:4: '||' cannot continue a bundle: a label"],
  ['|| li $t1, 1', "1:1: '||' cannot continue a bundle: no operation"],
  ['li $t1, 1 ||', "1:11: expected an operation after '||'"],
  ['li $t1, 1 || 5', '1:14: expected an operation'],
  ['x: li $t0, 1 || li $t1, 1\nj x + 4', '2:3: this is not the address of an instruction'],
  ['($t0) addu $t1, $t1, $t1', '1:1: only a load or a store'],
  ['($f0) lw $t1, 0($sp)', '1:2: a predicate is a general register'],
  ['addu int4.rs, $t0, $t0', '1:1: int4.rs does not exist'],
  ['addu $t0, int1.rt, $t0', '1:1: int1.rt cannot be this operand'],
  ['addu $t0, int1.rs, int2.rt', '1:1: int2.rt is an input of another slot'],
  ['sw int1.rt, 0($sp)', "1:1: int1.rt cannot be read by 'sw'"],
  ['movn int1.rs, $t0, $t0', '1:1: int1.rs cannot be the destination'],
  ['move $t0, int1.rs || move $t1, int1.rt', '1:22: two operations of this bundle read'],
  ['vsync', "1:1: 'vsync' needs a vector unit"],
])('%j is refused', (text, error) => {
  expect(errorIn(text)).toContain(error);
});

test.each(['nop || nop', '($t0) lw $t1, 0($sp)', 'declc', 'li int1.rs, 1'])(
  '%j needs slots',
  (text) => {
    expect(errorIn(text, PRESETS.vmips)).toContain('needs a VLIW machine');
  },
);

test('ALU inputs can be taken away', () => {
  const machine = configureMachine(PRESETS.vliw, ['vliw.aluInputs=false']);
  expect(errorIn('li int1.rs, 1', machine)).toContain('vliw.aluInputs is false');
});
