import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { InputFiles, outdatedBy } from '../../experiment/sweep/inputs.ts';
import { Workspace } from '../../testing/rmark.ts';
import { ROOT } from '../../testing/testdata.ts';

const REPORTS = ['results.json', 'results.csv', 'summary.csv', 'results.html'];
// Assembly, which is far quicker to start on than C.
const fixture = (name) => readFileSync(join(ROOT, 'testdata/verify', name), 'utf8');
const INCLUDED = fixture('arrays.inc');
const PLAN = {
  schema: 1,
  kernels: ['add.s'],
  options: { plugin: 'trouble.mjs' },
  vary: { fault: ['random:600', 'random:900'] },
  schemes: ['restart', 'killer'],
  seeds: 2,
};

const here = new Workspace().write({
  'work/plan.json': PLAN,
  'work/add.s': fixture('in-place.sound.s'),
  'work/arrays.inc': INCLUDED,
  // It misbehaves on cue: by the name of a function, or once the directory 'killed' has two points.
  'work/trouble.mjs': `import { existsSync, readdirSync } from 'node:fs';
    function run({ name }) {
      if (name === 'dies') process.exit(3);
      if (name === 'throws') throw new Error('no');
      while (name === 'hangs');
    }
    function join() {
      if (existsSync('kill') && readdirSync('killed/points').length === 3) process.kill(process.pid, 'SIGKILL');
      return {};
    }
    const none = () => 0;
    export default {
      schema: 1,
      passes: [{ name: 'trouble', after: 'restrict', run }],
      mechanisms: [{ name: 'killer', summary: '-', machines: ['vector'], keepsState: true, bufferBytes: none, savedBytes: none, join }],
    };`,
});
const sweep = (rest) => here.rmark(`sweep work/plan.json -j 1 ${rest}`);
const reports = (directory) => REPORTS.map((name) => here.read(`${directory}/${name}`));
const results = (directory) => JSON.parse(here.read(`${directory}/results.json`));
const copy = (from, to) => cpSync(here.path(from), here.path(to), { recursive: true });

beforeAll(() => expect(here.rmark('sweep work/plan.json -o whole -j 2').status).toBe(0));
afterAll(() => here.remove());

test("a point has measure's figures, the machine, and the hashes of all that it read", () => {
  const { points, inputs, tool } = results('whole');
  const { command, measurement } = points[3];
  const direct = here.rmark(
    `measure --json --rows restart,killer ${command.join(' ').replace(/add\.s|trouble/g, 'work/$&')}`,
  );
  const { rows, machine } = JSON.parse(direct.stdout);
  expect(measurement.rows).toEqual(rows);
  expect(rows.map(({ name }) => name)).toEqual(expect.arrayContaining(PLAN.schemes));
  expect(measurement.machine).toEqual(machine);
  expect(Object.keys(inputs)).toEqual(['add.s', 'arrays.inc', 'trouble.mjs']);
  expect(inputs['arrays.inc']).toBe(createHash('sha256').update(INCLUDED).digest('hex'));
  expect(tool).toEqual({ version: expect.stringMatching(/^\d+\./), build: expect.any(String) });
});

test('killed halfway and resumed, it equals the uninterrupted sweep', () => {
  here.write({ kill: '' });
  expect(sweep('-o killed').signal).toBe('SIGKILL');
  expect(readdirSync(here.path('killed/points'))).toHaveLength(3);
  rmSync(here.path('kill'));
  expect(sweep('-o killed').stdout).toMatch(/^4 points: 2 run, 2 already done/);
  expect(reports('killed')).toEqual(reports('whole'));
});

test('merged from three shards, it equals the uninterrupted sweep', () => {
  for (const k of [1, 2, 3]) expect(sweep(`-o part${k} --shard ${k}/3`).status).toBe(0);
  expect(here.rmark('merge part1 part3 -o merged').stderr).toMatch(
    /missing 1 of the 4 points, first add, fault random:600, seed 2/,
  );
  expect(existsSync(here.path('merged'))).toBe(false);
  expect(here.rmark('merge part3 part1 part2 -o merged').status).toBe(0);
  expect(reports('merged')).toEqual(reports('whole'));
});

test('resuming measures again what a changed input, another build or a damaged file has spoilt', () => {
  const [first, second] = results('whole').points.map(({ id }) => `stale/points/${id}.json`);
  copy('whole', 'stale');
  copy('work', 'edited');
  here.write({
    [first]: here.read(first).replace(/"build":"\w+"/, '"build":"0"'),
    [second]: here.read(second).slice(0, 50),
    'edited/arrays.inc': INCLUDED.replace('384', '100'),
    'edited/plan.json': { ...PLAN, title: 'New' },
  });
  const { stderr, stdout } = here.rmark('sweep edited/plan.json -o stale -j 1');
  expect(stderr).toMatch(
    /plan has changed[^]*1 point again: the tool was[^]*cut short[^]*2 points again: 'arrays.inc' has changed/,
  );
  expect(stdout).toMatch(/^4 points: 4 run/);
  const baseline = (directory) => results(directory).points[0].measurement.rows[0].cycles;
  expect(baseline('stale')).toBeLessThan(baseline('whole'));
});

test('points that fail or crash are recorded, and the rest go on and watch their headers', () => {
  const programs = {
    dies: 'void dies(void) {}',
    throws: 'void throws(void) {}',
    syntax: 'int (',
    traps: 'int *p; int main(void) { return *p; }',
  };
  for (const [name, text] of Object.entries(programs)) here.write({ [`work/${name}.c`]: text });
  const kernels = [...Object.keys(programs), 'fine'].map((name) => `${name}.c`);
  here.write({
    'work/fine.c': '#include "empty.h"\nint main(void) {}',
    'work/include/empty.h': '',
    'work/bad.json': {
      schema: 1,
      kernels,
      options: { plugin: 'trouble.mjs', I: 'include' },
      schemes: ['basic'],
    },
  });
  const { status, stderr } = here.rmark('sweep work/bad.json -o bad -j 1');
  expect(status).toBe(1);
  expect(stderr).toMatch(
    /trouble\.mjs:4:\d+: error: the pass 'trouble' of trouble.mjs failed on 'throws': no/,
  );
  expect(results('bad').points.map(({ error }) => error?.kind)).toEqual([
    'crash',
    'input',
    'input',
    'stopped',
    undefined,
  ]);

  const fine = results('bad').points.at(-1);
  const staleness = () => outdatedBy(fine, fine.tool, new InputFiles(here.path('work')));
  expect(staleness()).toBeUndefined();
  here.write({ 'work/include/empty.h': '\n' });
  expect(staleness()).toBe("'include/empty.h' has changed");
  here.write({ 'work/include/empty.h': '', 'work/empty.h': '' });
  expect(staleness()).toBe("'empty.h' has changed");
});

test('a point that hangs is given up', () => {
  here.write({
    'work/hangs.c': 'void hangs(void) {}',
    'work/hangs.json': { ...PLAN, kernels: ['hangs.c'], options: { plugin: 'trouble.mjs' } },
  });
  const { status, stderr } = here.rmark('sweep work/hangs.json -o hung --shard 1/4 --timeout 1');
  expect({ status, stderr }).toEqual({
    status: 1,
    stderr: expect.stringContaining('it took more than 1 s'),
  });
});

test('the job-array script runs its shard, and the last shard writes the results', () => {
  const script = sweep("-o it's --slurm 4").stdout;
  expect(script).toMatch(/^#SBATCH --array=1-4$/m);
  const { id } = results('whole').points[1];
  cpSync(here.path('whole/points'), here.path("it's/points"), {
    recursive: true,
    filter: (path) => !path.includes(id),
  });
  const task = spawnSync('sh', ['-c', script], {
    cwd: '/',
    env: { SLURM_ARRAY_TASK_ID: '2' },
    encoding: 'utf8',
  });
  expect(task.stdout).toMatch(/^1 point: 1 run/);
  expect(reports("it's")).toEqual(reports('whole'));
});

test.each([
  ['sweep work/plan.json -o x --shard 0/3', 2, /K from 1 to N/],
  ['sweep results.json -o .', 2, /would overwrite the input 'results.json'/],
  ['merge work', 1, /holds no sweep/],
  ['compile work/add.s --plugin broken.mjs', 1, /^broken\.mjs:2:11: error: cannot load the plugin/],
])('%s is refused', (line, status, message) => {
  here.write({
    'results.json': { schema: 1, kernels: ['work/add.s'] },
    'broken.mjs': '\nconst a = ;',
  });
  expect(here.rmark(line)).toMatchObject({ status, stderr: expect.stringMatching(message) });
});

test('points that share their builds equal the same points measured apart', () => {
  here.write({
    'work/shared.c': `int x[3000];
      void kernel(void) { for (int i = 0; i < 3000; i++) x[i] += i; }
      int main(void) { kernel(); return x[2999] != 2999; }`,
    'work/shared.json': {
      schema: 1,
      kernels: ['shared.c'],
      options: { kernel: 'kernel', fault: 'random:900' },
      vary: { 'vector.length': [64, 16] },
      schemes: ['auto'],
      seeds: 2,
    },
  });
  expect(here.rmark('sweep work/shared.json -o shared -j 1').status).toBe(0);
  const { command, measurement } = results('shared').points.at(-1);
  const alone = here.rmark(`measure work/${command.join(' ')} --rows auto --json`);
  expect(measurement.rows).toEqual(JSON.parse(alone.stdout).rows);
});
