import { cpSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { blocksOf, filesOf } from '../testing/manual.ts';
import { Workspace } from '../testing/rmark.ts';
import { ROOT } from '../testing/testdata.ts';

const here = new Workspace().write(filesOf('docs/tutorial.md')).write(filesOf('docs/api.md'));
cpSync(join(ROOT, 'examples'), here.path('examples'), { recursive: true });
afterAll(() => here.remove());

const textsOf = (page, wanted) =>
  blocksOf(page).flatMap(({ language, text }) => (language === wanted ? [text] : []));

function outputOf(command) {
  const { status, stdout, stderr } = here.rmark(command.replace(/^rmark /, ''));
  expect(status, stderr).toBe(0);
  return stdout;
}

const readme = textsOf('README.md', 'sh').flatMap((text) =>
  text
    .replace(/ +#.*|\\\n */g, '')
    .trim()
    .split('\n'),
);

test.each(readme.filter((line) => line.startsWith('rmark ')))('README: %s', (command) => {
  const output = outputOf(command);
  const page = /--html (\S+)/.exec(command)?.[1];
  expect(page ? here.read(page) : output).not.toBe('');
});

test("the README's other commands are npm's, and name scripts that exist", () => {
  const { scripts } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8'));
  const others = readme.filter((line) => !line.startsWith('rmark '));
  const known = ['ci', 'link', ...Object.keys(scripts)];
  for (const line of others) expect(known).toContain(/^npm (?:run )?(\S+)$/.exec(line)?.[1]);
});

const steps = textsOf('docs/tutorial.md', 'console').map((text) =>
  /^\$ (.*)\n([^]*)/.exec(text).slice(1),
);

// In the output that is shown, ... stands for any text.
test.each(steps)('tutorial: %s', (command, shown) => {
  const parts = shown.split(/\.\.\.\n/).map((part) => part.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&'));
  expect(outputOf(command)).toMatch(new RegExp(`^${parts.join('[^]*')}$`));
});

test("the library page's plugin runs from the command line", () => {
  here.write({ 'ten.c': 'volatile int x = 7;\nint main(void) { return x * 10; }' });
  const { status, stderr } = here.rmark(
    'compile ten.c --plugin shift-add.mjs --print-after shift-add',
  );
  expect(status).toBe(0);
  expect(stderr).toMatch(/^; after shift-add\n[^]*shl[^]*shl[^]*add/);
});
