import { expect, test } from 'vitest';
import firstPages from '../../../examples/plugins/first-pages.mjs';
import { compile, measure, simulate, verify } from '../../index.ts';

const FILL = {
  name: 'a.c',
  text: 'int x[99]; void f(void) { for (int i = 0; i < 99; i++) x[i] = i; }',
};
const TIMES_TEN = {
  name: 'a.c',
  text: 'int f(int x) {\n  return x * 10;\n}\nint main(void) { return f(7); }',
};

const pluginOf = (run, rest = {}) => ({
  schema: 1,
  passes: [{ name: 'mine', before: 'vectorize', run, ...rest }],
});
const product = (fn) => fn.instructions().find(({ op }) => op === 'mul');
const onProduct = (edit) => pluginOf((fn) => fn.name === 'f' && edit(fn, product(fn)));

test('the example spares a restart for each array, and its code verifies', () => {
  const text = `float x[3072], y[3072];
    void scale(float *restrict to, float *restrict from) { for (int i = 0; i < 100; i++) to[i] = 2 * from[i]; }
    int main(void) { scale(y + 1024, x + 1024); return 0; }`;
  const build = (plugins) =>
    compile({ name: 'a.c', text }, { kernel: 'scale', markers: 'basic', plugins });
  const program = build([firstPages]);
  expect(simulate(build([])).restarts - simulate(program).restarts).toBe(2);
  expect(program.remarks).toContainEqual(
    expect.objectContaining({
      pass: 'first-pages',
      line: 2,
      message: "the first page of 'from' is mapped ahead",
    }),
  );
  expect(verify(program, { budget: 10 }).ok).toBe(true);
});

test('a pass rewrites arithmetic, and can be disabled', () => {
  const shiftAdd = onProduct((fn, multiply) => {
    const [x, ten] = multiply.operands;
    expect(ten.constant).toBe(10);
    const shifted = [3, 1].map((bits) => fn.insert(multiply, 'shl', [x, fn.constant('i32', bits)]));
    const sum = fn.insert(multiply, 'add', shifted);
    fn.replace(multiply, sum);
    expect(fn.instructions().at(-1).operands).toEqual([sum]);
    fn.remark(sum, 'done');
  });
  const options = { kernel: 'f', plugins: [shiftAdd] };
  const program = compile(TIMES_TEN, options);
  expect(simulate(program).status).toBe(70);
  expect(program.remarks.map(({ pass }) => pass)).toContain('mine');
  expect(
    compile(TIMES_TEN, { ...options, disabledPasses: ['mine'] }).remarks.map(({ pass }) => pass),
  ).not.toContain('mine');
});

test('a pass runs at its place', () => {
  const regions = [];
  const counter = (name, place) => ({
    name,
    ...place,
    run: (fn) => regions.push([name, fn.regions().length]),
  });
  const passes = [counter('late', { after: 'regions' }), counter('early', { before: 'regions' })];
  compile(FILL, { plugins: [{ schema: 1, passes }] });
  expect(regions).toEqual([
    ['early', 0],
    ['late', 1],
  ]);
});

test('measure catches a pass that changes the results', () => {
  const plugins = [onProduct((fn, multiply) => fn.replace(multiply, multiply.operands[0]))];
  const { rows } = measure(TIMES_TEN, { kernel: 'f', schemes: ['basic'], plugins });
  expect(rows.filter(({ outputMatches }) => outputMatches).map(({ name }) => name)).toEqual([
    'scalar',
  ]);
});

const mechanism = (join) => ({
  name: 'slow',
  summary: 'takes its time',
  machines: ['vector'],
  keepsState: true,
  bufferBytes: () => 0,
  savedBytes: () => 0,
  join,
});

test('one plugin adds a mechanism beside its passes', () => {
  const slow = mechanism((run) => ({ enterHandler: () => (run.charge(1000), 1000) }));
  const plugins = [{ ...firstPages, mechanisms: [slow] }];
  const program = compile(TIMES_TEN, {
    markers: 'none',
    set: { 'tlb.refill': 'off' },
    faults: ['at:1'],
    plugins,
  });
  const [precise, slowed] = ['precise', 'slow'].map((exceptions) =>
    simulate(program, { exceptions }),
  );
  expect(slowed.handlerCycles - precise.handlerCycles).toBe(1000);
});

test.each([
  [undefined, /default export/],
  [{ schema: 2 }, /only schema: 1/],
  [{ schema: 1, pases: [] }, /did you mean 'passes'/],
  [pluginOf(undefined), /needs a function 'run'/],
  [pluginOf(() => {}, { name: 'fold' }), /'fold' is taken/],
  [pluginOf(() => {}, { after: 'fold' }), /either 'before' or 'after'/],
  [pluginOf(() => {}, { before: 'vectorise' }), /did you mean 'vectorize'/],
  [pluginOf(async () => {}), /must not be async/],
  [pluginOf((fn) => fn.blocks.length), /'mine' failed on 'f': Cannot read/],
  [pluginOf((fn, { parameter }) => parameter('lanes')), /did you mean 'vector.lanes'/],
  [pluginOf((fn) => fn.remove(fn.instructions().at(-1))), /has to stay/],
  [onProduct((fn, at) => fn.insert(at, 'shl', [at.operands[0], 3])), /fn.constant\('i32', 3\)/],
  [onProduct((fn, at) => fn.insert(at, 'fmull', at.operands)), /did you mean 'fmul'/],
  [onProduct((fn, at) => fn.remove(at)), /'mine' left invalid IR: .*a\.c:2/],
  [onProduct((fn, at) => fn.insert(at, 'add', [at, at])), /invalid IR: .*does not dominate/],
  [onProduct((fn, at) => fn.replace(at, fn.constant('f32', 1))), /invalid IR/],
  [{ schema: 1, mechanisms: [{ name: 'slow' }] }, /'slow' needs a summary/],
  [
    { schema: 1, mechanisms: [mechanism(() => {})] },
    /'slow' failed in join: it must return an object/,
  ],
])('broken plugin %# gets a clear error', (plugin, message) => {
  const run = () =>
    simulate(compile(TIMES_TEN, { kernel: 'f', plugins: [plugin] }), {
      exceptions: 'slow',
    });
  expect(run).toThrow(
    expect.objectContaining({ name: 'RmarkError', message: expect.stringMatching(message) }),
  );
});

test('a pass that leaves valid IR, but code that cannot be restarted, is named', () => {
  const unended = pluginOf(
    (fn) => fn.remove(fn.instructions().find(({ op }) => op === 'region.end')),
    { before: 'markers' },
  );
  expect(() => compile(FILL, { plugins: [unended] })).toThrow(
    /without the plugin pass 'mine'.*still open/,
  );
});
