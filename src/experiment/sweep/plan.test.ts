import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { optionTable, parseWords } from '../../cli/option-table.ts';
import { checkPlan } from '../../cli/sweep/check-plan.ts';
import { ROOT } from '../../testing/testdata.ts';
import { cellsOf, manifestOf, pointsOfShard } from './grid.ts';
import { InputFiles } from './inputs.ts';
import { readPlan } from './plan.ts';

async function expand(text, name = join(ROOT, 'examples/plan.json')) {
  const plan = readPlan({ name, text }, optionTable());
  const cells = cellsOf(plan);
  await checkPlan(plan, cells, new InputFiles(plan.directory));
  return manifestOf(plan, cells);
}

const planOf = (keys) => expand(JSON.stringify({ schema: 1, kernels: ['blend.c'], ...keys }));
const commands = async (keys) =>
  (await planOf(keys)).points.map(({ command }) => command.join(' '));

test('a point is a measure command, for each kernel, value and seed', async () => {
  const kernels = [
    'blend.c',
    { name: 'small', files: ['saxpy.c'], options: { arg: ['n=3'] }, argv: [1] },
  ];
  const vary = { fault: [[], ['every:500', 'page:0.5']] };
  expect(await commands({ kernels, options: { 'fast-math': true }, vary, seeds: [7] })).toEqual([
    'blend.c --fast-math --seed 7',
    'blend.c --fast-math --fault every:500 --fault page:0.5 --seed 7',
    'saxpy.c --arg n=3 --fast-math --seed 7 -- 1',
    'saxpy.c --arg n=3 --fast-math --fault every:500 --fault page:0.5 --seed 7 -- 1',
  ]);
});

test('an axis overrides the options, even under another spelling', async () => {
  const options = { 'tlb-entries': 64, D: ['N=1', 'M=1'] };
  const vary = { size: [{ name: 'small', 'tlb.entries': 8, D: 'N=2' }] };
  expect(await commands({ options, vary })).toEqual([
    'blend.c -D M=1 -D N=2 --set tlb.entries=8 --seed 1',
  ]);
});

test('a macro with no value overrides one with a value, and the reverse', async () => {
  expect(await commands({ options: { D: ['A=0', 'B'] }, vary: { D: ['A', 'B=0'] } })).toEqual([
    'blend.c -D A -D B --seed 1',
    'blend.c -D A=0 -D B=0 --seed 1',
  ]);
});

test("the newest of measure's options reach it through a plan", async () => {
  const options = {
    scope: 'program',
    target: 'pipelined',
    exceptions: 'history',
    O: 0,
    repeat: 1e3,
  };
  const [{ command }] = (await planOf({ options })).points;
  expect(parseWords(command).flags).toMatchObject({ ...options, O: '0' });
});

test('a point keeps its id when the plan is reordered or extended, and not when it changes', async () => {
  const ids = async (keys) => (await planOf(keys)).points.map(({ id }) => id);
  const first = await ids({ options: { tlb: 'off', O: 0 }, vary: { frames: [64] } });
  const grown = await ids({
    title: 'x',
    options: { O: 0, tlb: 'off' },
    vary: { frames: [32, 64] },
  });
  expect(grown.slice(1)).toEqual(first);
  expect(grown[0]).not.toBe(first[0]);
  expect(await ids({ schemes: ['basic'] })).not.toEqual(await ids({}));
});

test('patterns find kernels, and files of one name keep their directories', async () => {
  const { kernels } = await planOf({
    kernels: ['../testdata/livermore/loop0[12].c', 'saxpy.c', '../testdata/in-place/saxpy.c'],
  });
  expect(kernels).toEqual(['loop01', 'loop02', 'saxpy.c', '../testdata/in-place/saxpy.c']);
});

test('shards share out all the points evenly', async () => {
  const manifest = await planOf({ seeds: 8 });
  const seeds = [1, 2, 3].map((index) =>
    pointsOfShard(manifest, { index, count: 3 }).map(({ seed }) => seed),
  );
  expect(seeds).toEqual([
    [1, 4, 7],
    [2, 5, 8],
    [3, 6],
  ]);
});

test.each(['examples', 'bench/evaluation/plans'])('the plans in %s are valid', async (folder) => {
  const names = readdirSync(join(ROOT, folder)).filter((name) => name.endsWith('.json'));
  expect(names).not.toEqual([]);
  for (const path of names.map((name) => join(ROOT, folder, name))) {
    expect((await expand(readFileSync(path, 'utf8'), path)).points).not.toEqual([]);
  }
});

// The error has to point at the text after the caret.
test.each([
  ['^"seed": 3', /a plan has no "seed"; did you mean "seeds"/],
  ['"seeds": [1, 2, ^1]', /1 is in this list twice/],
  ['"seeds": ^0', /how many to take/],
  ['"seeds": [^"1"]', /not a seed/],
  ['"options": { ^"tlbEntries": 8 }', /did you mean "tlb-entries"/],
  ['"options": { ^"lanes": 8 }', /did you mean 'vector.lanes'/],
  ['"options": { ^"json": true }', /no option "json"/],
  ['"options": { "markers": ^"basci" }', /did you mean "basic"/],
  ['"options": { "tlb-entries": ^[8, 16] }', /list them under "vary"/],
  ['"options": { "set": ^{ "vector.lanes": 8 } }', /takes no object/],
  ['"options": { "fast-math": ^"yes" }', /true or false/],
  ['"options": { "tlb": "off", ^"tlb": "off" }', /given twice/],
  ['"options": { "exceptions": ^"reordr", "target": "pipelined" }', /did you mean 'reorder'/],
  ['"options": { "target": ^"vmps", "repeat": 2 }', /did you mean 'vmips'/],
  ['"options": { "plugin": ^"absent.mjs" }', /cannot read 'absent.mjs'/],
  ['"vary": { ^"seed": [1, 2] }', /"seeds"/],
  ['"vary": { ^"tlb-entrys": [8] }', /did you mean "tlb-entries"/],
  ['"vary": { "repeat": ^[] }', /at least one/],
  ['"vary": { "repeat": [1, ^0] }', /whole number from 1/],
  ['"vary": { "fault": ["every:10", ^"often"], "frames": [64] }', /bad fault 'often'/],
  ['"vary": { "page-size": [4096, ^1000] }', /power of two/],
  ['"vary": { "target": ["vmips", "vliw"], "vector.lanes": [^2] }', /no vector unit.*target vliw/],
  ['"vary": { "tlb-entries": [8], "tlb.entries": [^16] }', /set twice/],
  ['"vary": { "machine": [^{ "tlb": "off" }] }', /needs a "name"/],
  ['"schemes": ["basic", ^"countd"]', /did you mean "counted"/],
  ['"charts": [{ "x": ^"lanes" }]', /not an axis/],
  ['"title": "a" ^"seeds": 2', /invalid JSON: comma expected/],
])('%s', async (marked, message) => {
  const text = `{ "schema": 1, "kernels": ["blend.c"], // a comment\n${marked.replace('^', '')} }`;
  const { diagnostics } = await expand(text).catch((error) => error);
  expect(diagnostics[0].message).toMatch(message);
  expect(diagnostics[0].position).toMatchObject({ line: 2, column: marked.indexOf('^') + 1 });
});

test.each([
  [{ schema: 2, future: 1 }, /only "schema": 1/],
  [{ kernels: ['absent.c'] }, /no file 'absent.c'/],
  [{ kernels: ['*.f90'] }, /no file matches/],
  [{ kernels: ['blend.c', 'blend.c'] }, /two kernels/],
  [{ seeds: 20000, vary: { repeat: [1, 2] } }, /40000 points/],
])('%j is refused', async (keys, message) => {
  await expect(planOf(keys)).rejects.toThrow(message);
});
