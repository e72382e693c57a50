// Bundles the command, a sweep's worker and the library into dist/. Unbundled, the parser library
// alone takes a third of a second to load. Each command's code is a chunk, loaded when it runs.
import { mkdirSync, readdirSync, renameSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { bundledLicences } from './licences.js';

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = join(root, 'dist');

const { outputFiles, metafile } = await build({
  absWorkingDir: root,
  entryPoints: {
    main: 'src/cli/main.ts',
    worker: 'src/cli/sweep/worker.ts',
    index: 'src/index.ts',
  },
  // It starts its threads from a file of its own, so it is the one dependency at run time.
  external: ['piscina'],
  outdir,
  bundle: true,
  splitting: true,
  format: 'esm',
  platform: 'node',
  target: 'node20',
  mainFields: ['module', 'main'],
  // Bundled CommonJS libraries load Node's modules with require.
  banner: {
    js:
      "import { createRequire as makeRequire } from 'node:module';\n" +
      'const require = makeRequire(import.meta.url);',
  },
  write: false,
  metafile: true,
}).catch(() => process.exit(1));
outputFiles.push({ path: join(outdir, 'LICENCES.txt'), contents: bundledLicences(root, metafile) });

// Files are replaced whole, so a command that is starting meanwhile never reads half of one.
mkdirSync(outdir, { recursive: true });
for (const { path, contents } of outputFiles) {
  const draft = `${path}.${process.pid}.tmp`;
  writeFileSync(draft, contents);
  renameSync(draft, path);
}
const current = new Set(outputFiles.map(({ path }) => path));
for (const path of readdirSync(outdir).map((name) => join(outdir, name))) {
  if (path.endsWith('.js') && !current.has(path)) rmSync(path, { force: true });
}
