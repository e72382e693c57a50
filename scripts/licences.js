// The bundle holds other people's code, whose licences ask that their text travels with it.
import { readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

/** A package that itself includes others' code has a folder of their licences. */
function licenceFiles(directory) {
  return readdirSync(directory)
    .filter((name) => /^(licen[cs]e|notice|copying)/i.test(name))
    .sort()
    .map((name) => join(directory, name))
    .flatMap((path) => (statSync(path).isDirectory() ? licenceFiles(path) : [path]));
}

function entry(directory) {
  const { name, version, license } = JSON.parse(readFileSync(join(directory, 'package.json')));
  const texts = licenceFiles(directory).map((path) => readFileSync(path, 'utf8').trim());
  if (texts.length === 0) throw new Error(`${name} is bundled, and has no licence file`);
  return `==== ${name} ${version} (${license}) ====\n\n${texts.join('\n\n')}\n`;
}

/** Of the packages that `metafile`, which is esbuild's, shows to have code in the bundle. */
export function bundledLicences(root, metafile) {
  const directories = Object.values(metafile.outputs)
    .flatMap(({ inputs }) => Object.entries(inputs))
    .filter(([, { bytesInOutput }]) => bytesInOutput > 0)
    .flatMap(([path]) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []);
  const entries = [...new Set(directories)].sort().map((path) => entry(join(root, path)));
  return ['The files in this directory include code from these packages.\n', ...entries].join('\n');
}
