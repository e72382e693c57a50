import { describe, expect, test } from 'vitest';
import { Parser } from './parse/parse.ts';
import { errorsOf, translateText } from './test-support.ts';

const errors = (text, headers?) => errorsOf(() => translateText(text, headers));
const inFunction = (body) => errors(`void f(int n, int *p) {\n${body}\n}`);

test("the grammar passes chevrotain's validation", () => {
  expect(() => new Parser(true)).not.toThrow();
});

describe('one located error', () => {
  test.each([
    ['n = 1\nn = 2;', "2:6 expected ';' before 'n'"],
    ['n = (1 + ;', "2:10 expected an expression before ';'"],
    ['f(n, p;', "2:7 expected ')' before ';'"],
    ['f(n, );', "2:6 expected an expression before ')'"],
    ['int 3;', "2:5 expected an identifier or '(' before '3'"],
    ['else n++;', "2:1 expected a statement before 'else'"],
    ['for (n = 0, n < 3; n++) { n--; }', "2:23 expected ';' before ')'"],
    ['int a[] = {1 2};', "2:14 expected '}' before '2'"],
    ['uint8_t byte;', "2:1 unknown type name 'uint8_t'; it is in <stdint.h>"],
    ['int total; totl = totl + 1;', "2:12 'totl' is not declared; did you mean 'total'?"],
    ['n = 09;', "2:5 invalid digit in octal constant '09'"],
    ['n = 1.2.3;', "2:5 invalid number '1.2.3'"],
    ['p = "open;', '2:5 missing closing "'],
    ['n = 1 – 2;', '2:7 typographic dash – in the program; use a minus sign (-)'],
    ['n = p * 2;', "2:7 invalid operands to '*': 'int *' and 'int'"],
    ['double d = p;', "2:12 cannot convert 'int *' to 'double' in an initialiser"],
    ['n + 1 = 2;', '2:7 cannot assign to this expression: it is not an lvalue'],
    ['const int k = 1; k++;', "2:19 cannot assign to 'k': its type is 'const int'"],
    ['n[1] = 0;', "2:2 cannot index 'int': it is not an array or a pointer"],
    ['f(1);', "2:1 'f' takes 2 arguments, but is given 1"],
    ['n = f(1, p);', "2:5 cannot convert 'void' to 'int' in an assignment"],
    ['struct s { int size; } *s; s.size;', "2:29 '.' on 'struct s *'; did you mean '->'?"],
    [
      'struct s { int size; } s; s.sise;',
      "2:29 'struct s' has no member 'sise'; did you mean 'size'?",
    ],
    ['struct s x; x.a = 1;', "2:10 an object cannot have 'struct s', an incomplete type"],
    ['int n;', "2:5 'n' is already declared"],
    ['static int k = n;', '2:16 the initialiser of a static object must be a constant'],
    ['break;', "2:1 'break' is not inside a loop or a switch"],
    ['goto out;', "2:6 label 'out' is not defined"],
    ['switch (n) { case 1: case 2 - 1:; }', '2:29 the switch already has a case for 1'],
    ['goto in; n = ({ in: 1; });', '2:6 the goto jumps into a statement expression'],
    ['goto in; int a[n]; in:;', '2:6 the goto jumps into the scope of a variable-length array'],
    ['int a[n] = {0};', '2:5 a variable-length array cannot have an initialiser'],
    [
      'static int a[n];',
      '2:12 only a local variable that is not static can be a variable-length array',
    ],
    ['goto in; int (*q)[n]; in:;', '2:6 the goto jumps into the scope of a variable-length type'],
    ['_Static_assert(sizeof(long) == 8, "LP64");', '2:1 static assertion failed: "LP64"'],
  ])('%s', (body, message) => expect(inFunction(body)).toEqual([message]));

  test.each([
    ['int f(void) {\n  return 1;', "2:11 expected '}' at the end of the file"],
    ['int x;\n}', "2:1 expected a declaration before '}'"],
    ['int x; /* open', '1:8 unterminated comment'],
    ['#if 1', '1:2 #if without #endif'],
    ['#if 1 / 0\n#endif', '1:7 division by zero in #if'],
    ['#error no good', '1:2 #error no good'],
    ['#define F(a, b) a\nint x F(1);', "2:7 macro 'F' takes 2 argument(s), but is given 1"],
    ['#include "gone.h"', "1:10 cannot find the header 'gone.h'; -I adds a directory to search"],
    ['int x;\nfloat x;', "2:7 conflicting types for 'x': 'float' here, but 'int' at test.c:1"],
    ['int f(void) {}\nint f(void) {}', "2:5 'f' is already defined at test.c:1"],
  ])('%s', (text, message) => expect(errors(text)).toEqual([message]));
});

test.each([
  ['double _Complex z;', "complex arithmetic ('_Complex')"],
  ['asm("nop");', 'inline assembly'],
  ['__asm__ volatile ("" : "+r"(n));', 'inline assembly'],
  ['_Atomic int a;', 'atomic access'],
  ['goto *p;', 'computed gotos'],
  ['int g(void) { return n; }', 'nested functions'],
  ['int a[4] = {[0 ... 3] = 1};', 'ranges in designators'],
  ['typedef int v __attribute__((vector_size(16)));', "attribute 'vector_size'"],
  ['int a __attribute__((__cleanup__(f)));', "attribute 'cleanup'"],
  ['p = alloca(n); int a[n];', "'alloca' and variable-length arrays"],
  ['__builtin_return_address(0);', "'__builtin_return_address'"],
  ['#include <setjmp.h>', '<setjmp.h>'],
])('refuses %s by name', (body, name) => {
  const [first] = inFunction(body);
  expect(first).toContain(name);
  expect(first).toMatch(/supported/);
});

test('reports several errors of syntax, or of types, in one run', () => {
  expect(errors('int a = ;\nvoid f(void) {\n  a = 1 2;\n  if (a { a++; }\n}\nint b c;')).toEqual([
    "1:9 expected an expression before ';'",
    "3:8 expected ';' before '2'",
    "4:9 expected ')' before '{'",
    "6:6 expected ';' before 'c'",
  ]);
  expect(inFunction('while (x) *n = 1;\np = 1.5;')).toEqual([
    "2:8 'x' is not declared",
    "2:11 '*' needs a pointer, not 'int'",
    "3:5 cannot convert 'double' to 'int *' in an assignment",
  ]);
  expect(inFunction('*n;'.repeat(100)).at(-1)).toBe('stopping after 20 errors');
});

test('follows an error through macros and includes', () => {
  const headers = { 'include/a.h': '#define BAD(x) (x + gone)\nint a = BAD(1);' };
  expect(errors('\n#include <a.h>', headers)).toEqual([
    "include/a.h:2:9 'gone' is not declared",
    "include/a.h:1:21 in the expansion of macro 'BAD'",
    '2:10 in the file included here',
  ]);
});

test('names curly quotes, and accepts no-break spaces and any line ending', () => {
  expect(errors('char *s = “a”;')[0]).toBe(
    '1:11 curly quote “ in the program; use a straight quote (")',
  );
  const { module } = translateText('#define A \\\r\n 7\rchar\u00a0a = A; // \\\n a', {}, []);
  expect([...module.globals[0].bytes]).toEqual([7]);
});

test('warns of doubtful code that it still compiles', () => {
  const { warnings } = translateText('int f(float *x) { int *p = x; return g(p); }');
  expect(warnings.map(({ message }) => message)).toEqual([
    "converting incompatible pointer 'float *' to 'int *' in an initialiser",
    "function 'g' is called without a declaration",
  ]);
});
