// Installs the package outside the checkout, and uses it as its manual says. GIT_INSTALL=1 adds an
// install from the git URL, which takes the committed files and fetches the build tools again.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, expect, test } from 'vitest';
import { filesOf } from '../src/testing/manual.ts';
import { Workspace } from '../src/testing/rmark.ts';
import { ROOT } from '../src/testing/testdata.ts';

const workspaces = [];
afterAll(() => workspaces.forEach((each) => each.remove()));

// Under `npm run`, these would point the inner npm back at the checkout.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(config_(local_)?prefix|package_)/.test(name),
  ),
);
const run = (cwd, command, ...args) =>
  execFileSync(command, args, { cwd, env, encoding: 'utf8', stdio: 'pipe' });

function packed({ directory }) {
  // The test script has just built it, and other tests are running from that build.
  const report = run(
    ROOT,
    'npm',
    'pack',
    '--json',
    '--ignore-scripts',
    '--pack-destination',
    directory,
  );
  const [{ filename, files }] = JSON.parse(report);
  const needed =
    /^(bin|dist|src\/runtime\/(include|lib)|src\/report\/browser)\/|^(LICENSE|README.md|package.json)$/;
  expect(
    files
      .map(({ path }) => path)
      .filter((path) => !needed.test(path) || /test|tsconfig|(?<!\.d)\.ts$/.test(path)),
  ).toEqual([]);
  return `./${filename}`;
}

const SOURCES = [['npm pack', packed]];
if (process.env.GIT_INSTALL) SOURCES.push(['a git URL', () => `git+${pathToFileURL(ROOT)}`]);

test.each(SOURCES)(
  'installed from %s, the command and the library work',
  { timeout: 900_000 },
  (_, source) => {
    const here = new Workspace().write({
      ...filesOf('docs/api.md'),
      'package.json': { private: true },
      'own.c':
        '#include <stdio.h>\nint x[99];\nint main(void) { for (int i = 0; i < 99; i++) x[i] = i; printf("%d", x[7]); }',
      'plan.json': { schema: 1, kernels: ['own.c'], schemes: ['auto'] },
      'types.mts': `import { compile, type Plugin } from 'restart-markers';
      export const plugin: Plugin = { schema: 1, passes: [{ name: 'a', after: 'fold', run: (fn) => void fn.regions() }] };
      // @ts-expect-error
      compile('own.c', { markers: 'best' });`,
    });
    workspaces.push(here);
    const inside = (...words) => run(here.directory, ...words);
    inside('npm', 'install', '--prefer-offline', '--no-audit', '--no-fund', source(here));
    expect(readdirSync(here.path('node_modules')).filter((name) => /^\w/.test(name))).toEqual([
      'piscina',
      'restart-markers',
    ]);
    expect(here.read('node_modules/restart-markers/dist/LICENCES.txt')).toMatch(
      /chevrotain[^]*Apache License[^]*commander[^]*echarts/,
    );

    const rmark = here.path('node_modules/.bin/rmark');
    const { rows } = JSON.parse(inside(rmark, 'measure', 'own.c', '--markers', 'basic', '--json'));
    expect(rows.at(-1)).toMatchObject({ name: 'basic', outputMatches: true });
    inside(rmark, 'sweep', 'plan.json', '-o', 'out');
    expect(here.read('out/results.html')).toContain('<svg');

    // With no types of Node's, and with the package's own declarations checked too.
    const tsc = join(ROOT, 'node_modules/typescript/bin/tsc');
    here.write({ 'console.d.ts': 'declare const console: { log(...values: unknown[]): void };' });
    inside(
      process.execPath,
      tsc,
      '--strict',
      '--module',
      'nodenext',
      '--lib',
      'es2020',
      '--skipDefaultLibCheck',
      'study.mts',
      'types.mts',
      'console.d.ts',
    );
    expect(inside(process.execPath, 'study.mjs')).toMatch(
      /^x = \[2, 4, 6\]\n\ntrue\n[^]*counted 0\.\d+\n$/,
    );
  },
);

test('the lock file names no registry', () => {
  expect(readFileSync(join(ROOT, 'package-lock.json'), 'utf8')).not.toContain('"resolved"');
});
