import { spawnSync } from 'node:child_process';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, expect, test } from 'vitest';
import { ROOT } from '../testing/testdata.ts';

let cwd;
beforeAll(() => {
  cwd = fs.mkdtempSync(join(tmpdir(), 'rmark-verify-'));
  fs.cpSync(join(ROOT, 'testdata/verify'), cwd, { recursive: true });
  fs.writeFileSync(
    join(cwd, 'add to.c'),
    'void add(int n, int *y) {\n  for (int i = 0; i < n; i++) y[i] += STEP;\n}\n',
  );
});
afterAll(() => fs.rmSync(cwd, { recursive: true }));

/** Through a shell, as a user would paste it. */
function shell(line) {
  const script = `rmark() { "$NODE" "$RMARK" "$@"; }; ${line}`;
  const env = { NODE: process.execPath, RMARK: join(ROOT, 'bin/rmark.js'), TMPDIR: cwd };
  return spawnSync('/bin/sh', ['-c', script], { cwd, env, encoding: 'utf8', input: '' });
}

const ADD = "'add to.c' -D STEP=3 --arg n=200 --arg y=zeros:200 --markers basic --seed 5";

test('a sound program passes, and sampling is owned up to', () => {
  const { status, stdout, stderr } = shell(`rmark verify ${ADD} --budget 10`);
  expect({ status, stderr }).toEqual({ status: 0, stderr: '' });
  expect(stdout).toMatch(/^injection +passed: 10 fault points, sampled from \d+/m);
  expect(stdout).toMatch(/^ok, 10 fault points$/m);
});

test('the printed command gives a wrong answer that the same run without its fault does not', () => {
  const { status, stdout } = shell(`rmark verify ${ADD} --disable-pass input-copies --json`);
  const report = JSON.parse(stdout);
  expect(status).toBe(1);
  expect(report).toMatchObject({ schema: 1, ok: false, violations: [{ line: 2 }, { line: 2 }] });
  const { replay } = report.violations[1];
  const right = shell(`rmark run ${ADD}`).stdout;
  expect(shell(replay.replace(/ --fault \S+/g, '')).stdout).toBe(right);
  expect(shell(replay)).toMatchObject({ status: 0, stdout: expect.not.stringContaining(right) });
});

test.each([
  ['', /--fault at:\d+/],
  ['--fault-log saved.log', /--fault replay:saved\.log/],
])('a runaway is replayed %s', (options, fault) => {
  const { status, stderr } = shell(`rmark verify fixup-runs-away.s ${options}`);
  expect(status).toBe(1);
  const [, replay] = /to replay it: (.*)/.exec(stderr);
  expect(replay).toMatch(fault);
  expect(shell(replay)).toMatchObject({ status: 125, stderr: expect.stringMatching(/bad access/) });
});
