// Writes the library's type declarations into dist/types/. It follows the types that src/index.ts
// exports, one file at a time, and fails if they reach a file that is not meant to be public.
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, posix } from 'node:path';
import { fileURLToPath } from 'node:url';

// An import would first scan all of this large CommonJS file for its exports.
const ts = createRequire(import.meta.url)('typescript');

const PUBLIC = [
  'index.ts',
  'library/error.ts',
  'library/types.ts',
  'compiler/plugins/pass-types.ts',
  'sim/mechanism.ts',
];
const IMPORT = /(?<=from ')([^']+)(?=')/g;

const root = fileURLToPath(new URL('..', import.meta.url));
const outdir = join(root, 'dist', 'types');

function declarationsOf(fileName) {
  const source = readFileSync(join(root, 'src', fileName), 'utf8');
  const compilerOptions = { strict: true, target: 'es2023', stripInternal: true };
  const { outputText, diagnostics } = ts.transpileDeclaration(source, {
    fileName,
    compilerOptions,
  });
  if (diagnostics.length > 0) {
    throw new Error(`${fileName}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText)}`);
  }
  return outputText.replace(IMPORT, (path) => {
    if (PUBLIC.includes(posix.join(posix.dirname(fileName), path)))
      return path.replace(/ts$/, 'js');
    throw new Error(`the public types of ${fileName} depend on ${path}, which is not public`);
  });
}

const texts = PUBLIC.map(declarationsOf);
rmSync(outdir, { recursive: true, force: true });
for (const [index, fileName] of PUBLIC.entries()) {
  const path = join(outdir, fileName.replace(/ts$/, 'd.ts'));
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, texts[index]);
}
