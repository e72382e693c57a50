import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import * as fs from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { ROOT } from '../testing/testdata.ts';

const RMARK = join(ROOT, 'bin/rmark.js');
const FILES = {
  'echo.c': `#include <stdio.h>
    #include "status.h"
    int main(int argc, char **argv) {
      for (int i = 1; i < argc; i++) printf("[%s]", argv[i]);
      for (int c; argc > 1 && (c = getchar()) != EOF;) putchar(c);
      return STATUS;
    }`,
  'status.h': '#ifndef STATUS\n#define STATUS 0\n#endif\n',
  'syntax.c': 'int main(void) {\n  return 1 +;\n}\n',
  'type.c': 'int main(void) {\n  struct { int a; } s;\n  return s * 2;\n}\n',
  'unsupported.c': 'int main(void) {\n  __asm__("nop");\n}\n',
  'null.c': 'int *p;\nint main(void) {\n  return *p;\n}\n',
  'endless.c': 'int main(void) {\n  for (volatile unsigned n = 0;; n++) {}\n}\n',
  'chatter.c': '#include <stdio.h>\nint main(void) { for (;;) puts("again"); }\n',
  'root.c': '#include <math.h>\nint main(int argc, char **argv) { return sqrt(49 * argc); }\n',
  'saxpy.c': fs.readFileSync(join(ROOT, 'examples/saxpy.c'), 'utf8'),
  '=sum(1).c': 'int main(void) { return 0; }\n',
  'bad.json': '{ "schema": 1, "extends": "vmips", "tlb": { "entries": 0 } }',
};
const SAXPY = 'saxpy.c --arg n=4096 --arg a=2.5 --arg x=random:4096 --arg y=random:4096';

let cwd;
const read = (name) => fs.readFileSync(join(cwd, name), 'utf8');

beforeAll(() => {
  execFileSync(process.execPath, [join(ROOT, 'scripts/build.js')]);
  cwd = fs.mkdtempSync(join(tmpdir(), 'rmark-cli-'));
  for (const [name, text] of Object.entries(FILES)) fs.writeFileSync(join(cwd, name), text);
});
afterAll(() => fs.rmSync(cwd, { recursive: true }));

function rmark(line, input = '') {
  const argv = [RMARK, ...line.split(' ').filter(Boolean)];
  const result = spawnSync(process.execPath, argv, { cwd, input, encoding: 'utf8' });
  expect(result.stderr).not.toMatch(/^\s+at .*:\d+:\d+|internal error/m);
  return result;
}

test.each([
  ['run syntax.c', 1, /^syntax\.c:2:13: error: .*\n {2}return 1 \+;\n {12}\^\n/],
  ['run type.c', 1, /^type\.c:3:\d+: error: .*struct/],
  ['run unsupported.c', 1, /^unsupported\.c:2:3: error: .*(not supported|unsupported)/],
  ['run absent.c', 1, /^rmark: error: cannot read 'absent\.c': no such file/],
  ['run echo.c --target bad.json', 1, /^bad\.json:1:56: error: tlb\.entries must be/],
  ['run echo.c --stats absent/s.json', 1, /cannot write 'absent\/s\.json'/],
  ['run echo.c --stat s.json', 2, /^rmark: error: unknown option '--stat'\n.*--stats/],
  ['run echo.c --markers all', 2, /Allowed choices are auto, none/],
  ['run echo.c --max-cycles ten', 2, /whole number from 1/],
  ['run echo.c -lpthread', 2, /'pthread' is invalid/],
  ['run echo.c --fault often', 2, /bad fault 'often'/],
  ['run echo.c --target vmip', 2, /did you mean 'vmips'/],
  ['compile echo.c --disable-pass inlin', 2, /did you mean 'inline'/],
  ['run saxpy.c --arg n=1', 2, /needs --arg a=NUMBER/],
  ['run echo.c --trace-fault 0', 2, /Give a number from 1 up, or a range/],
  ['run echo.c --trace-events all', 2, /Allowed choices are instruction, fault/],
  ['run echo.c --trace-function mian', 2, /did you mean 'main'/],
  ['inspect echo.c --json --html -', 2, /cannot both have standard output/],
  ['', 2, /^Usage: rmark/],
  ['run null.c', 125, /^null\.c:3:\d+: error: bad access: .*null/],
  ['run endless.c --max-cycles 1e6', 125, /^endless\.c:2:\d+: error: limit: .*--max-cycles/],
])('rmark %s exits with %i', (line, status, message) => {
  expect(rmark(line)).toMatchObject({ status, stdout: '', stderr: expect.stringMatching(message) });
});

describe('run', () => {
  test("passes on arguments, input and the program's status", () => {
    expect(rmark('run -DSTATUS=300 -O0 echo.c -- --help b', 'text')).toMatchObject({
      status: 300 - 256,
      stdout: '[--help][b]text',
      stderr: '',
    });
  });

  test('takes -lm, as a makefile gives it', () => {
    expect(rmark('run root.c -lm')).toMatchObject({ status: 7, stderr: '' });
  });

  test('does not wait for input that the program never reads', async () => {
    expect(await once(spawn(process.execPath, [RMARK, 'run', 'echo.c'], { cwd }), 'exit')).toEqual([
      0,
      null,
    ]);
  });

  test('ends quietly when its reader goes', async () => {
    const child = spawn(process.execPath, [RMARK, 'run', 'chatter.c'], { cwd });
    let errors = '';
    child.stderr.on('data', (bytes) => (errors += bytes));
    child.stdout.once('data', () => child.stdout.destroy());
    expect(await once(child, 'close')).toEqual([0, null]);
    expect(errors).toBe('');
  });

  test('traces each instruction to standard error', () => {
    const { stdout, stderr } = rmark('run echo.c --trace --stats -');
    expect(stderr.match(/^ +\d+ +\d+ {2}0x/gm)).toHaveLength(JSON.parse(stdout).instructions);
    expect(stderr).toContain('TLB miss on 0x004');
  });

  test('follows one fault', () => {
    const { stderr } = rmark(`run ${SAXPY} --markers counted --trace-fault 4 --trace-window 2`);
    expect(stderr.match(/^ +\d+ +\d+ {2}0x/gm)).toHaveLength(4);
    expect(stderr).toMatch(/#4 TLB miss on 0x\w+ \([xy]\+\d+\)[^]*resumes +at the restart point/);
  });

  test('replays a saved fault log', () => {
    const common = `run ${SAXPY} --markers counted`;
    rmark(`${common} --fault at:50 --fault page:0.5 --fault-log faults.log --stats first.json`);
    rmark(`${common} --fault replay:faults.log --stats second.json`);
    const stats = JSON.parse(read('first.json'));
    expect(stats).toMatchObject({ schema: 1, faults: { interrupt: 1 } });
    expect(stats.restarts).toBeGreaterThan(0);
    expect(JSON.parse(read('second.json'))).toEqual(stats);
  });
});

describe('output files', () => {
  test('a failed command leaves the old one whole, and a good one replaces it', () => {
    fs.writeFileSync(join(cwd, 'out.s'), 'old');
    expect(rmark('compile syntax.c -o out.s').status).toBe(1);
    expect(read('out.s')).toBe('old');
    expect(rmark('compile echo.c -D STATUS=7 -o out.s').status).toBe(0);
    expect(rmark('run out.s').status).toBe(7);
    expect(fs.readdirSync(cwd).filter((name) => name.endsWith('.tmp'))).toEqual([]);
  });

  test.each([
    'compile echo.c -o ./echo.c',
    'compile echo.c -o status.h',
    'inspect echo.c --html status.h',
    'measure echo.c --html echo.c',
    'run echo.c --stats same --fault-log same',
  ])('%s is refused', (line) => {
    expect(rmark(line)).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('would overwrite'),
    });
    for (const name of ['echo.c', 'status.h']) expect(read(name)).toBe(FILES[name]);
  });
});

describe('measure', () => {
  test('gives the documented keys', () => {
    const { status, stdout } = rmark(`measure ${SAXPY} --json`);
    const { schema, kernel, rows } = JSON.parse(stdout);
    expect([status, schema, kernel, rows.length]).toEqual([0, 1, 'saxpy', 10]);
    const numbers = 'cycles reduction restarts markerCycles handlerCycles reexecutionCycles';
    for (const row of rows) {
      expect(row.outputMatches).toBe(true);
      for (const key of numbers.split(' ')) expect(row[key]).toBeTypeOf('number');
    }
  });

  test('keeps a file name that starts like a formula as text in the CSV', () => {
    const { stdout } = rmark('measure =sum(1).c --rows auto --csv');
    const [heading, ...rows] = stdout
      .trim()
      .split('\n')
      .map((line) => line.split(','));
    expect(rows.map((row) => row[heading.indexOf('files')])).toEqual(Array(4).fill("'=sum(1).c"));
  });

  test('writes its command on the page so that a shell reads it back', () => {
    expect(
      rmark('measure =sum(1).c --rows precise -D F(x)=x -lm --html - -- a;b').stdout,
    ).toContain("rmark measure '=sum(1).c' --rows precise -D 'F(x)=x' -- 'a;b'<");
  });

  test('fails on a wrong result, after printing the table', () => {
    expect(rmark(`measure ${SAXPY} --markers basic --exceptions imprecise`)).toMatchObject({
      status: 1,
      stdout: expect.stringMatching(/^basic .* WRONG$/m),
      stderr: expect.stringContaining("row 'basic' differs from 'scalar'"),
    });
  });
});

test('a machine that targets prints is one that --target reads', () => {
  fs.writeFileSync(join(cwd, 'wide.json'), rmark('targets --set vector.lanes=8 --json').stdout);
  expect(rmark('targets --target wide.json').stdout).toMatch(/^vector\.lanes +8 /m);
});

test.each([
  ['--version', /^\d+\.\d+\.\d+\n$/],
  ['measure --help', /Examples:\n {2}rmark measure/],
  ['passes', /^inline +-O2 /m],
  ['inspect saxpy.c --scope loops', /vector +R\d.* 4 \| +for/],
  ['inspect saxpy.c --dot', /^digraph .*cluster_region_1/s],
  ['inspect saxpy.c --html -', /^<!doctype html>.*<\/html>\n$/s],
  ['compile saxpy.c --emit ir', /^function @saxpy/m],
  ['compile saxpy.c --emit ast', /saxpy/],
])('rmark %s', (line, output) => {
  expect(rmark(line)).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(output),
    stderr: '',
  });
});
