/** Random scalar programs with every kind of hazard, on few registers and few bytes of memory. */
import { assemble } from '../asm/assemble.ts';
import type { Instruction, Program } from '../asm/program.ts';
import { registersUsed } from '../machine/instructions/table.ts';
import { PRESETS } from '../machine/presets.ts';
import { Random } from '../sim/faults/random.ts';

/** The data are a few bytes at the start of each of these pages, of 256 bytes. */
const PAGES = 4;
export const DATA_BYTES = 256 * PAGES;

export function randomProgram(seed: number): Program {
  const random = new Random(seed, 0);
  const pick = (words: string): string => {
    const choices = words.split(' ');
    return choices[random.below(choices.length)];
  };
  const r = (): string => pick('$t0 $t1 $t2 $t3 $t4');
  const d = (): string => pick('$f0 $f2 $f4 $f6');
  const s = (): string => `$f${random.below(8)}`;
  const at = (bytes: number): string =>
    `${256 * random.below(PAGES) + bytes * random.below(16 / bytes)}(${pick('$s0 $s1')})`;
  let labels = 0;

  const forms: (() => string)[] = [
    () => `${pick('addu subu xor slt mul movn')} ${r()}, ${r()}, ${r()}`,
    () => `addiu ${r()}, ${r()}, ${random.below(99)}`,
    () => `${pick('mult maddu')} ${r()}, ${r()}`,
    () => `divu ${r()}, $s0\n${pick('mfhi mflo')} ${r()}`,
    () => `${pick('add.d mul.d div.d sub.d')} ${d()}, ${d()}, ${d()}`,
    () => `${pick('add.s mul.s')} ${s()}, ${s()}, ${s()}`,
    () => `${pick('mtc1 mfc1')} ${r()}, ${s()}`,
    () => `cvt.d.w ${d()}, ${s()}`,
    () => `c.lt.d ${random.below(2)}, ${d()}, ${d()}\nmovt.d ${d()}, ${d()}, ${random.below(2)}`,
    () => `${pick('lw sw')} ${r()}, ${at(4)}`,
    () => `${pick('lh sh')} ${r()}, ${at(2)}`,
    () => `${pick('lbu sb lwl swr')} ${r()}, ${at(1)}`,
    () => `${pick('ldc1 sdc1')} ${d()}, ${at(8)}`,
    // An address that is known late.
    () => `andi $t5, ${r()}, 8\naddu $s1, $s0, $t5`,
    () => 'jal leaf',
    () => {
      const label = `skip${labels++}`;
      return `${pick('bgez bltz')} ${r()}, ${label}\n${block(2, 14)}\n${label}:`;
    },
  ];
  function block(length: number, kinds = forms.length): string {
    return Array.from({ length }, () => forms[random.below(kinds)]()).join('\n');
  }

  // Modest values keep most of the floating-point results finite.
  const word = (): number => 0x3f800000 + random.below(0x1000000);
  const text = `
    .data
    data: .word ${Array.from({ length: DATA_BYTES / 4 }, word).join(', ')}
    .text
    leaf: ${block(2, 14)}
      jr $ra
    main: la $s0, data
      move $s1, $s0
      ${[0, 2, 4, 6].map((number) => `ldc1 $f${number}, ${at(8)}`).join('\n')}
      li $s2, 2
    loop: ${block(20)}
      addiu $s2, $s2, -1
      bgtz $s2, loop
      ${block(4)}`;
  return assemble([{ name: `random-${seed}.s`, text }], PRESETS.pipelined);
}

/** Ends a region at each branch, and at each instruction that overwrites what the region has read. */
export function withBarriers(program: Program): Program {
  const names = (instruction: Instruction, use: 'read' | 'write'): string[] => {
    const { reads, writes, access } = instruction.definition;
    return [
      ...registersUsed(instruction, use).map(({ file, number }) => `${file} ${number}`),
      ...(use === 'read' ? [...reads, ...writes.filter((name) => name === 'fcc')] : writes),
      ...(access?.direction === (use === 'read' ? 'load' : 'store') ? ['memory'] : []),
    ];
  };
  const read = new Set<string>();
  const instructions = program.instructions.map((instruction) => {
    for (const name of names(instruction, 'read')) read.add(name);
    const clobbers = names(instruction, 'write').some((name) => read.has(name));
    const barrier = clobbers || instruction.definition.flow !== 'next';
    if (barrier) read.clear();
    return { ...instruction, barrier };
  });
  return { ...program, instructions, scope: 'program' };
}
