import { expect, test } from 'vitest';
import { instructionsOf, successors, terminatorOf } from '../ir/values.ts';
import { printAst } from './frontend.ts';
import { translateText } from './test-support.ts';

const lower = (text) => translateText(text).module.functions[0];

test.each(['i < n', 'i < n && i != 7', 'i < n || i == 7'])('rotates a loop on %s', (condition) => {
  const fn = lower(`void f(int n) {\n  for (int i = 0;\n ${condition}; i++) continue;\n}`);
  const header = fn.blocks.findIndex(({ name }) => name === 'loop');
  const latches = fn.blocks.slice(header).filter((b) => successors(b).includes(fn.blocks[header]));
  expect(terminatorOf(fn.blocks[0]).op).toBe('branch');
  expect(terminatorOf(fn.blocks[header]).op).toBe('jump');
  expect(latches.map((block) => terminatorOf(block).origin)).toMatchObject([
    { line: 2, column: 3 },
  ]);
});

test('names accesses as the source does, at the line that uses a macro', () => {
  const fn = lower(`#define CLEAR a[1][2] = 0
    struct image { volatile char *data; }; int a[4][4];
    void f(struct image *restrict img, float x[restrict], int n) {
      img->data[n] = 1;
      *x++ = 2;
      CLEAR;
    }`);
  const stores = instructionsOf(fn).filter(
    ({ op, args }) => op === 'store' && args[0].op !== 'slot',
  );
  expect(stores.map(({ access, origin }) => [access.name, access.volatile, origin.line])).toEqual([
    ['img->data', true, 4],
    ['x', false, 5],
    ['a', false, 6],
  ]);
  expect(fn.parameters.map(({ pointer, restrict }) => [pointer, restrict])).toEqual([
    [true, true],
    [true, true],
    [false, false],
  ]);
});

test('copies a large struct with a loop, and calls nothing', () => {
  const fn = lower('struct s { int a[1000]; } x, y; void f(void) { x = y; }');
  const ops = instructionsOf(fn).map(({ op }) => op);
  expect(ops.filter((op) => /load|store|call/.test(op))).toEqual(['load', 'store']);
});

test('takes inlining attributes from any declaration', () => {
  const { module } = translateText(`
    int f(void) __attribute__((noinline));
    int f(void) {}
    __attribute((always_inline, unused)) inline int *__attribute__((const)) g(void) {}`);
  expect(module.functions.map(({ inline }) => inline)).toEqual(['never', 'always']);
});

test('describes signatures', () => {
  const text = 'typedef unsigned char u8; static float f(int n, const u8 a[][n], char **v) {}';
  expect(translateText(text).signatures).toMatchObject([
    {
      name: 'f',
      static: true,
      result: { kind: 'arithmetic', number: { memory: 'f32' } },
      parameters: [
        { name: 'n', kind: 'arithmetic', spelling: 'int' },
        { kind: 'pointer', spelling: 'const u8 (*)[*]', constant: true, element: { memory: 'u8' } },
        { kind: 'other', spelling: 'char **' },
      ],
    },
  ]);
});

test('searches beside the file, then -I, then the system; and applies -D', () => {
  const headers = { 'a.h': '1,', 'include/a.h': '2,', 'system/a.h': '3,', 'system/b.h': '4,' };
  const text = 'char x[] = {\n#include "a.h"\n#include <a.h>\n#include "b.h"\nON, N, F(3)};';
  const { module } = translateText(text, headers, ['ON', 'N=2==2?9:0', 'F(x)=x*x']);
  expect([...module.globals[0].bytes]).toEqual([1, 2, 4, 1, 9, 9]);
});

test('prints the syntax tree', () => {
  const options = { defines: [], includeDirectories: [], systemDirectory: '', readFile() {} };
  expect(printAst({ name: 'a.c', text: 'int x = 1 + 2 * 3;' }, options)).toContain(
    [
      "      initializer: infix '+' 1:11",
      "        left: number '1' 1:9",
      "        right: infix '*' 1:15",
    ].join('\n'),
  );
});
