import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from './index.ts';
import { ROOT } from './testing/testdata.ts';

const { assemble, compile, measure, RmarkError, simulate, verify } = library;
const SAXPY = join(ROOT, 'examples/saxpy.c');
const c = (text) => ({ name: 'a.c', text });
const FILL = c(
  'int x[300]; int main(void) { for (int i = 0; i < 300; i++) x[i] = i; return x[9]; }',
);

test('exports only what it promises', () => {
  const names = ['RmarkError', 'assemble', 'compile', 'measure', 'simulate', 'verify'];
  expect(Object.keys(library).sort()).toEqual(names);
  expect(Object.keys(compile(FILL))).toEqual(['assembly', 'warnings', 'remarks']);
});

test('runs a kernel on given arguments', () => {
  const run = simulate(compile(SAXPY, { arguments: { n: 1, a: 2.5, x: [2], y: [1, -Infinity] } }));
  expect(run).toMatchObject({ status: 0, stop: null, stdout: 'y = [6, -inf]\n' });
});

test("a program gets its headers, input and arguments, and a run overrides the program's options", () => {
  const main = c(`#include <stdio.h>
    #include "status.h"
    int main(int argc, char **argv) { putchar(getchar()); fputs(argv[1], stderr); return STATUS + MORE; }`);
  const header = { name: 'status.h', text: '#define STATUS 3\r\n' };
  const program = compile([main, header], { defines: ['MORE=4'], stdin: 'a', argv: ['--x'] });
  expect(simulate(program)).toMatchObject({ status: 7, stdout: 'a', stderr: '--x' });
  expect(simulate(program, { stdin: 'b', argv: undefined })).toMatchObject({
    stdout: 'b',
    stderr: '--x',
  });
});

test('a stopped machine is a result', () => {
  const program = assemble(
    { name: 'a.s', text: 'main: nop\nlw $t0, 0($zero)\n' },
    { target: 'pipelined' },
  );
  expect(simulate(program)).toMatchObject({
    status: null,
    stop: { kind: 'bad access', file: 'a.s', line: 2 },
  });
});

test('measure compares the schemes that are asked for', () => {
  const { rows } = measure(FILL, {
    schemes: ['basic'],
    set: { 'tlb.refill': 'off' },
  });
  expect(rows.map(({ name }) => name)).toEqual(['scalar', 'baseline', 'precise', 'basic']);
  expect(rows.every(({ outputMatches }) => outputMatches)).toBe(true);
  expect(rows[2].reduction).toBe(0);
  expect(rows[3].reduction).toBeCloseTo(1 - rows[1].cycles / rows[3].cycles, 12);
});

test('verify tells sound markers from unsound ones', () => {
  const check = (name) => verify(assemble(join(ROOT, 'testdata/verify', name)), { budget: 5 });
  expect(check('in-place.sound.s')).toMatchObject({ ok: true, violations: [] });
  expect(check('in-place.s').violations[0].file).toMatch(/in-place\.s$/);
});

test('an error has its place', () => {
  expect(() => compile(c('int main(void) {\n  return 1 +;\n}'))).toThrow(
    expect.objectContaining({
      errors: [expect.objectContaining({ file: 'a.c', line: 2, column: 13 })],
    }),
  );
});

test.each([
  [() => compile('int main() {\n}'), /a source is a path/],
  [() => compile('absent.c'), /cannot read 'absent.c'/],
  [() => compile([]), /no sources/],
  [() => compile(SAXPY, { marker: 'basic' }), /did you mean 'markers'/],
  [() => compile(SAXPY, { markers: 'best' }), /auto, none, basic/],
  [() => compile(SAXPY, { faults: 'every:10' }), /list of strings/],
  [() => compile(SAXPY, { set: { 'tlb.entries': 0 } }), /tlb.entries/],
  [() => assemble(SAXPY), /not assembly/],
  [() => simulate(compile(c('void f(void) {}'))), /no main/],
  [() => simulate({ assembly: '' }), /from compile or assemble/],
  [() => simulate(compile(c('int main(void) {}')), { target: 'vliw' }), /no option 'target'/],
  [() => measure(FILL, { schemes: ['basci'] }), /did you mean 'basic'/],
  [() => measure(c('int *p; int main(void) { return *p; }')), /bad access/],
])('bad input %# is an RmarkError', (action, message) => {
  expect(action).toThrow(
    expect.objectContaining({ message: expect.stringMatching(message), constructor: RmarkError }),
  );
});
