import { expect, test } from 'vitest';
import { instructionsOf } from '../ir/values.ts';
import { runFiles } from '../testing/run.ts';
import { link } from './link.ts';
import { errorsOf, translateText } from './test-support.ts';

function statusOf(...texts) {
  const { stop } = runFiles(texts.map((text, k) => ({ name: `${k}.c`, text })));
  expect(stop.kind).toBe('exit');
  return stop.status;
}

function linked(texts, library = {}, external = []) {
  const load = (name) => library[name] && translateText(library[name]);
  return link(
    texts.map((text) => translateText(text)),
    load,
    new Set(external),
  );
}

test('keeps statics and strings apart, and merges tentative definitions', () => {
  const first = `static int n = 1, *p = &n; int shared; static int get(void) { return *p + *"a"; }
    int other(void); int main(void) { return other() - get() + shared; }`;
  const second = `static int n = 20, *p = &n; int shared = 5; int get(void) { return *p + *"c"; }
    int other(void) { shared++; return get(); }`;
  expect(statusOf(first, second)).toBe(20 + 99 - (1 + 97) + 6);
});

test('lets weak and inline definitions, and the library, give way', () => {
  const first = `__attribute__((weak)) int w(void) { return 1; } inline int i(void) { return 10; }
    int abs(int); int main(void) { return w() + i() + abs(-7); }`;
  const second = `int w(void) { return 2; } inline int i(void) { return 10; }
    int abs(int x) { return 100; }`;
  expect(statusOf(first, second)).toBe(112);
});

test('exits only from the outermost main', () => {
  expect(statusOf('int n = 3; int main(void) { return n-- ? 2 * main() : 1; }')).toBe(8);
});

test('takes from the library only what is reached, and makes sqrt an operation', () => {
  const library = {
    a: 'int b(void); int a(void) { return b(); } int c(void) {}',
    b: 'int b(void) {}',
  };
  const { functions } = linked(
    ['double sqrt(double); int a(void); f() { return sqrt(a()); }'],
    library,
  );
  expect(functions.map(({ name }) => name)).toEqual(['f', 'a', 'b']);
  expect(instructionsOf(functions[0]).map(({ op }) => op)).toContain('fsqrt');
});

test('reports undefined, duplicate and mismatched symbols where the C has them', () => {
  const use = 'extern int gone;\nint f(void) { return gone; }';
  expect(errorsOf(() => linked([use]))).toEqual([
    "2:22 'gone' is not defined in the program or the library",
  ]);
  expect(errorsOf(() => linked([use], {}, ['gone']))).toEqual([]);
  expect(errorsOf(() => linked(['int x = 1;', '\nint x = 2;']))).toEqual([
    "2:5 'x' is defined twice",
    '1:5 the other definition is here',
  ]);
  expect(errorsOf(() => linked(['f() { return g(1); }', 'double g(double x) {}']))).toEqual([
    "1:14 this call does not match the definition of 'g'; declare it with the right prototype",
  ]);
});
