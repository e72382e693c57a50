import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { PRESETS } from '../machine/presets.ts';
import { gccOutput } from '../testing/gcc.ts';
import { runC } from '../testing/run.ts';
import { generate } from './backend.ts';
import { edgeCaseProgram } from '../testing/backend/edge-cases.ts';
import { randomProgram } from '../testing/backend/random-program.ts';
import { interpret } from '../testing/backend/reference.ts';

const directory = mkdtempSync(join(tmpdir(), 'rmark-spim-'));
afterAll(() => rmSync(directory, { recursive: true }));

function spim(assembly: string, ...flags: string[]): string {
  const path = join(directory, 'program.s');
  writeFileSync(path, assembly);
  const options = { encoding: 'utf8', input: '', timeout: 60_000 } as const;
  return execFileSync('spim', [...flags, '-file', path], options).replace(/^[^]*?Loaded: .*\n/, '');
}

const PROGRAM = String.raw`
#include <stdio.h>
struct point { short x; double y; };
static const char text[] = "back\\slash \"quoted\"\t# é\n";
static const char *inside = text + 4;
static struct point b[3] = { { 1, 2.5 }, { -3, 1e10 } };
static int zeros[4000];
static void say(const char *s) { while (*s) putchar(*s++); }
static void add(unsigned n) { if (n > 9) add(n / 10); putchar('0' + n % 10); }
static int mul(int a, int c) { return a * c; }
static int (*volatile j)(int, int) = mul;
static int name(int k) {
  switch (k) {
  case 0: return j(k, 3); case 1: say("one"); case 2: return 22; case 3: add(3); break;
  case 5: return zeros[3999]; case 6: say("six"); break; case 7: return -k;
  }
  return 9;
}
int main(void) {
  volatile char large[70000];
  large[69999] = 'L';
  large[40000] = 'M';
  say(text);
  say(inside);
  for (int k = 0; k < 9; k++) { zeros[3999] += k; add(name(k)); putchar(' '); }
  for (int k = 0; k < 3; k++) add((unsigned)(b[k].y / 7 + b[k].x));
  putchar(large[69999]);
  putchar(large[40000]);
  return 0;
}
`;

describe('SPIM runs the output for scalar', () => {
  it.each([true, false])('of a C program, unchanged (optimised: %s)', (optimize) => {
    const path = join(directory, 'program.c');
    writeFileSync(path, PROGRAM);
    const { assembly } = runC(PROGRAM, { machine: PRESETS.scalar, optimize }).compilation;
    expect(spim(assembly)).toBe(gccOutput('mipsel', path));
  });

  it.each(['i32', 'i64', 'f32', 'f64'] as const)('of every operation on %s', (type) => {
    const module = edgeCaseProgram(type);
    const { assembly } = generate(module, PRESETS.scalar, { optimize: true });
    expect(spim(assembly, '-stext', '1000000') === interpret(module)).toBe(true);
  });

  it.each([1, 2, 3])('of a random program that spills (seed %i)', (seed) => {
    const variables = { i32: 28, i64: 2, f32: 8, f64: 12 };
    const module = randomProgram(seed, { variables, statements: 100 });
    const { assembly } = generate(module, PRESETS.scalar, { optimize: true });
    expect(spim(assembly)).toBe(interpret(module));
  });
});
