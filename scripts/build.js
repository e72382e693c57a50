// Bundles the command, a sweep's worker and the library into dist/. Unbundled, the parser library
// alone takes a third of a second to load.
import { createHash } from 'node:crypto';
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundledLicences } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = join(root, 'dist');

function bundle(options) {
  return build({
    absWorkingDir: root,
    // It starts its threads from a file of its own, so it is the one dependency at run time.
    external: ['piscina'],
    outdir,
    bundle: true,
    platform: 'node',
    target: 'node20',
    mainFields: ['module', 'main'],
    write: false,
    metafile: true,
    ...options,
  }).catch(() => process.exit(1));
}

// Bundled CommonJS libraries load Node's modules with require.
const withRequire = {
  js:
    "import { createRequire as makeRequire } from 'node:module';\n" +
    'const require = makeRequire(import.meta.url);',
};

// What a command would load on every start, and seldom or never uses.
const deferred = {
  name: 'deferred',
  setup(build) {
    build.onResolve({ filter: /\/echarts-parts\.ts$/ }, () => ({
      path: './charts.cjs',
      external: true,
    }));
    // Commander needs it only for subcommands that are programs of their own.
    build.onResolve({ filter: /^node:child_process$/ }, ({ importer }) =>
      /node_modules.commander/.test(importer) ? { path: 'unused', namespace: 'empty' } : undefined,
    );
    build.onLoad({ filter: /^/, namespace: 'empty' }, () => ({ contents: '' }));
  },
};

const [plain, command, modules] = await Promise.all([
  bundle({
    entryPoints: { main: 'src/cli/start.ts', charts: 'src/report/html/echarts-parts.ts' },
    format: 'cjs',
    outExtension: { '.js': '.cjs' },
  }),
  bundle({
    entryPoints: { command: 'src/cli/main.ts' },
    format: 'cjs',
    define: { 'import.meta.url': 'bundleUrl' },
    plugins: [deferred],
  }),
  bundle({
    entryPoints: { worker: 'src/cli/sweep/worker.ts', index: 'src/index.ts' },
    format: 'esm',
    splitting: true,
    banner: withRequire,
  }),
]);

// The engine caches the bytecode of a script, but not of a module. So the command is one function,
// and src/cli/start.ts hands it what only a module has.
function asScript({ path, text }) {
  const body = text
    .replaceAll('await import(', 'await importModule(')
    // Only patterns and comments are left to escape. ASCII is read in half the time and memory.
    .replace(/[^\0-\x7f]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const hash = createHash('sha256').update(body).digest('hex');
  const head = `// ${hash}\n(function (require, bundleUrl, importModule) {'use strict';`;
  return { path, contents: `${head}\n${body}\n})` };
}

const outputs = {
  ...plain.metafile.outputs,
  ...command.metafile.outputs,
  ...modules.metafile.outputs,
};
const outputFiles = [
  ...modules.outputFiles,
  ...command.outputFiles.map(asScript),
  ...plain.outputFiles,
  { path: join(outdir, 'LICENCES.txt'), contents: bundledLicences(root, { outputs }) },
];

// Files are replaced whole, so a command that is starting meanwhile never reads half of one.
mkdirSync(outdir, { recursive: true });
for (const { path, contents } of outputFiles) {
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, contents);
  renameSync(draft, path);
}
const current = new Set(outputFiles.map(({ path }) => path));
for (const path of readdirSync(outdir).map((name) => join(outdir, name))) {
  if (/\.c?js$/.test(path) && !current.has(path)) rmSync(path, { force: true });
}
