import { execFileSync } from 'node:child_process';
import { mkdtempSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';

const directory = mkdtempSync(join(tmpdir(), 'rmark-start-'));
afterAll(() => rmSync(directory, { recursive: true }));
const cache = join(directory, 'restart-markers', 'run-other.bytecode');

function run(cacheHome = directory) {
  const env = { ...process.env, XDG_CACHE_HOME: cacheHome, RMARK_NO_CACHE: '' };
  const command = ['bin/rmark.js', 'run', 'testdata/assembly/textbook.s'];
  const output = execFileSync(process.execPath, command, { env, encoding: 'utf8' });
  expect(output).toBe(readFileSync('testdata/assembly/textbook.expected', 'utf8'));
}

test('the bytecode cache is made once, replaced when stale, and never needed', () => {
  run();
  const first = statSync(cache).ino;
  run();
  expect(statSync(cache).ino).toBe(first);

  const bytes = readFileSync(cache);
  const stamp = bytes.toString('latin1', 0, 64);
  writeFileSync(cache, bytes.fill('x', 3, 10));
  run();
  expect(readFileSync(cache).toString('latin1', 0, 64)).toBe(stamp);

  // A file is in the directory's place.
  run(cache);
});
