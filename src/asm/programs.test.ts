import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { PRESETS } from '../machine/presets.ts';
import { simulate } from '../sim/simulate.ts';
import { assemble } from './assemble.ts';
import { pseudoProgram } from './pseudo-cases.ts';

const read = (name) => readFileSync(`testdata/assembly/${name}`, 'utf8');

function run(text, machine = PRESETS.vmips, stdin = '') {
  const program = assemble([{ name: 'a.s', text }], machine);
  const { stop, stdout } = simulate(program, { machine, stdin: Buffer.from(stdin) });
  expect(stop).toEqual({ kind: 'exit', status: 0 });
  return Buffer.from(stdout).toString();
}

test("directives and system calls give SPIM's output", () => {
  expect(run(read('console.s'), PRESETS.scalar, read('console.input'))).toBe(
    read('console.expected'),
  );
});

test.each(['vmips', 'vmips-textbook'])("the textbook's notation runs on %s", (target) => {
  expect(run(read('textbook.s'), PRESETS[target])).toBe(read('textbook.expected'));
});

test("the textbook's SD stores 64 bits and keeps its register", () => {
  const show = 'li R2, 1\nsyscall\n';
  const text = `.data\nx: .dword 0, 0\n.text\nli R1, -5\nSD R1, x\nla R8, x\nSD R1, 8(R8)
    lw R4, x+4\n${show}lw R4, x+12\n${show}LD R4, x\n${show}move R4, R1\n${show}JR R31`;
  expect(run(text)).toBe('-1-1-5-5');
});

test('pseudo-instructions compute what their names say', () => {
  const { text, codes, results } = pseudoProgram();
  const lines = run(text).split('\n');
  expect(codes.filter((_, i) => lines[i] !== results[i])).toEqual([]);
});
