import { describe, expect, test } from 'vitest';
import { InputError, UsageError } from '../diagnostics/errors.ts';
import { runC } from '../testing/run.ts';
import { load } from './load.ts';

const SAXPY =
  'void saxpy(int n, float a, const float *x, float *y) { while (n--) y[n] += a * x[n]; }';
const disk = (text) => (name) => (name === 'data' ? { name, text } : undefined);
const call = (source, args, options = {}) => runC(source, { arguments: args, ...options }).output;

describe('a file with no main', () => {
  test('prints the arrays that are not const', () => {
    expect(call(SAXPY, ['y=10, 20,', 'n=2', 'a=-2.5', 'x=1,2'])).toBe('y = [7.5, 15]\n');
  });

  test.each([
    ['signed char', '-128', '-128'],
    ['unsigned short', '0xffff', '65535'],
    ['unsigned', '4294967295', '4294967295'],
    ['int', '3e2', '300'],
    ['long long', '-9223372036854775807', '-9223372036854775807'],
    ['_Bool', '1', '1'],
    ['float', '0.1', '0.100000001'],
    ['double', '0.1', '0.10000000000000001'],
    ['double', '-inf', '-inf'],
  ])('passes and returns the %s %s exactly', (type, text, printed) => {
    expect(call(`${type} f(${type} v) { return v; }`, [`v=${text}`])).toBe(`result = ${printed}\n`);
  });

  test('summarises a long array by the FNV-1a hash of all its bytes', () => {
    let hash = 0x811c9dc5;
    for (let i = 0; i < 100; i++) hash = Math.imul(hash ^ i, 0x01000193) >>> 0;
    const source =
      'void f(unsigned char p[][10]) { for (int i = 0; i < 100; i++) p[i / 10][i % 10] = i; }';
    expect(call(source, ['p=zeros:100'])).toBe(
      `p = [0, 1, 2, 3, 4, 5, 6, 7, ...] (100 elements, checksum ${hash.toString(16).padStart(8, '0')})\n`,
    );
  });

  test('draws random arrays from the seed, within their range', () => {
    const draw = (seed) => call('void f(short *p) {}', ['p=random:16:-1:1'], { seed });
    expect(new Set(JSON.parse(draw(1).slice(4)))).toEqual(new Set([-1, 0, 1]));
    expect(draw(1)).toBe(draw(1));
    expect(draw(2)).not.toBe(draw(1));
  });

  test('calls a static kernel, even one with the name of a library function', () => {
    const source = 'static int printf(int n) { return n + 1; } int other(void) { return 0; }';
    expect(call(source, ['n=4'], { kernel: 'printf' })).toBe('result = 5\n');
  });

  test('takes the one function that is not static, and counts only its time', () => {
    const source =
      'static int twice(int n) { return 2 * n; } int f(const int *p) { return twice(!!p); }';
    const { output, stats } = runC(source, { arguments: ['p=random:10000'] });
    expect(output).toBe('result = 2\n');
    expect(stats.kernelCalls).toBe(1);
    expect(stats.instructions).toBeLessThan(20);
  });

  test('shows a returned pointer by its place, and structs by their checksum', () => {
    const source = 'struct s { int a, b; }; struct s *f(struct s *p) { return p + 2; }';
    expect(call(source, ['p=random:3'])).toMatch(
      /^result = p \+ 16 bytes\np = \(3 elements, checksum \w{8}\)\n$/,
    );
  });

  test("is not touched by the user's macros", () => {
    expect(call('int f(void) { return hash; }', [], { defines: ['hash=3'] })).toBe('result = 3\n');
  });

  test('fails when the kernel writes past an array', () => {
    const { stop } = runC(SAXPY, { arguments: ['n=3', 'a=1', 'x=1,2,3', 'y=zeros:2'] });
    expect(stop).toEqual({ kind: 'exit', status: 1 });
  });

  test.each([
    '1 2\n3\n',
    '1,2,3',
    '1, 2, 3,',
    '# heading\n1;2 # pair\n\n3',
    '1.0,2.0\n3.0',
    'sep=,\n"1","2","3"\n,,\n',
    '1, 2,\n3',
  ])('reads the file %j', (text) => {
    expect(call('void f(float *p) {}', ['p=@data'], { readFile: disk(text) })).toBe(
      'p = [1, 2, 3]\n',
    );
  });
});

describe('refusals', () => {
  const attempt = (source, args, text) => () =>
    load([{ name: 'k.c', text: source }], { arguments: args, readFile: disk(text) });

  test.each([
    ['int v', [], 'f(int v) needs --arg v=NUMBER'],
    ['int count', ['cuont=1'], "did you mean 'count'?"],
    ['int v', ['v=1', 'v=2'], 'given twice'],
    ['int v', ['v'], 'NAME=VALUE'],
    ['int v', ['v=1.5'], 'not a whole number'],
    ['int v', ['v=010'], 'could be octal'],
    ['int v', ['v=zeros:3'], 'give one number'],
    ['unsigned char v', ['v=256'], 'does not fit unsigned char (0 to 255)'],
    ['float v', ['v=1e39'], 'too large for float'],
    ['float v', ['v=2,5'], 'with a decimal point'],
    ['float *v', ['v=100'], 'could be a length or the one element'],
    ['float *v', ['v=1,,2'], 'a value is missing'],
    ['float *v', ['v=1,5 2,5'], 'decimal comma'],
    ['float *v', ['v=1,000,000'], 'thousands separator'],
    ['float *v', ['v=random'], 'random:N'],
    ['float *v', ['v=random:5:2:1'], 'LOW no more than HIGH'],
    ['float *v', ['v=zeros:1e9'], 'memory.limitBytes'],
  ])('f(%s) with %j', (parameters, args, message) => {
    const run = attempt(`void f(${parameters}) {}`, args);
    expect(run).toThrow(UsageError);
    expect(run).toThrow(message);
  });

  test.each([
    ['1,5\n2,25\n', 'data:1:2: error: this comma could separate values, or be a decimal comma'],
    ['1\n2;3,5\n', 'data:2:4: error: beside other separators'],
    ['x\n1\n', "data:1:1: error: 'x' is not a number"],
    ['1\n#DIV/0!\n3\n', "data:2:1: error: '#DIV/0!' is a spreadsheet's error"],
    ['1,2,#N/A\n', "data:1:5: error: '#N/A' is a spreadsheet's error"],
    ['1;2;3\n4;5;\n', 'data:2:1: error: a value is missing from this row'],
    ['1\t\t3\n4\t5\t6\n', 'data:1:1: error: a value is missing from this row'],
    ['2.5,"1,234"\n', 'data:1:7: error: inside quotes, this comma'],
    ['# empty\n', "'data' holds no numbers"],
  ])('the file %j', (text, message) => {
    expect(attempt('void f(float *p) {}', ['p=@data'], text)).toThrow(message);
  });

  test.each([
    ['void f(char **p) {}', "its parameter 'p' has type char **"],
    ['void f(int n, ...) {}', 'variable arguments'],
    ['void f(void) {} void g(void) {}', 'choose a function with --kernel: f, g'],
    ['int x;', 'defines no function'],
  ])('%s', (source, message) => {
    expect(attempt(source, [])).toThrow(InputError);
    expect(attempt(source, [])).toThrow(message);
  });

  test('--arg beside a main', () => {
    expect(attempt('int main(void) {}', ['n=1'])).toThrow('--arg is for C with no main');
  });
});
