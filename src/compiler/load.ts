/**
 * From input files to a linked module: everything that is the same however the program is then
 * compiled. The passes change a module in place, so each build asks for a fresh one.
 */

import { inputError, UsageError, type Diagnostic } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { printAst, translate, type Translation } from '../frontend/frontend.ts';
import { link } from '../frontend/link.ts';
import { cloneModule } from '../ir/clone-module.ts';
import type { Module } from '../ir/ir.ts';
import type { Machine } from '../machine/machine.ts';
import { assemblyName } from '../machine/names.ts';
import { PRESETS } from '../machine/presets.ts';
import { librarySource, systemDirectory } from '../runtime/runtime.ts';
import { bindArguments } from './arguments.ts';
import { assemblyExports, assemblyLabels } from './assembly-symbols.ts';
import { makeDriver, type Driver } from './driver.ts';
import { findSource, languageOf, type ReadFile } from './files.ts';
import { isFinished, translateIr } from './ir-input.ts';
import { describeKernel, findKernel, onlyFunction, pinKernel } from './kernel.ts';

export interface LoadOptions {
  readonly machine?: Machine;
  /** `NAME` or `NAME=VALUE`. */
  readonly defines?: readonly string[];
  readonly includeDirectories?: readonly string[];
  /** Serves `#include`, `.include` and `@FILE`; by default from the disk. */
  readonly readFile?: ReadFile;
  /** This function is kept, and never inlined. */
  readonly kernel?: string;
  /**
   * `NAME=VALUE`, as for `--arg`. Given, even empty, it asks for a program that runs: with no
   * `main`, a generated one calls the kernel.
   */
  readonly arguments?: readonly string[];
  /** For the `random:N` arrays. */
  readonly seed?: number;
}

export interface Loaded {
  /** Whether any input is C or IR. */
  readonly compiled: boolean;
  /** Whether the passes may run: something is compiled, and no IR input has been through them. */
  readonly optimizable: boolean;
  /** Whether `main` is the generated one. */
  readonly driven: boolean;
  module(): Module;
  readonly assemblyFiles: readonly SourceFile[];
  /** The inputs, and every other file read so far. */
  sources(): SourceFile[];
  readonly readFile: ReadFile;
  readonly warnings: readonly Diagnostic[];
  readonly kernel?: { readonly name: string; readonly label: string };
}

/** Reads each file once, so that all builds see the same text. */
class Reader {
  readonly files = new Map<string, SourceFile | undefined>();

  constructor(private readonly options: LoadOptions) {}

  readonly readFile: ReadFile = (path) => {
    if (!this.files.has(path)) this.files.set(path, (this.options.readFile ?? findSource)(path));
    return this.files.get(path);
  };

  settings(own: boolean): Parameters<typeof translate>[1] {
    const { defines = [], includeDirectories = [] } = own ? this.options : {};
    const { readFile } = this;
    const system = systemDirectory();
    return {
      defines,
      includeDirectories,
      systemDirectory: system,
      readFile: (path) => (path.startsWith(system) ? findSource(path) : readFile(path)),
    };
  }

  translateAll(files: readonly SourceFile[]): Translation[] {
    const fromC = files.map((file) =>
      languageOf(file) === 'c' ? translate(file, this.settings(true)) : undefined,
    );
    const isVariadic = (name: string): boolean => {
      const home = fromC.find((unit) => unit?.symbols.has(name)) ?? this.library(name);
      return home?.symbols.get(name)?.variadic ?? false;
    };
    return files.map((file, index) => fromC[index] ?? translateIr(file, isVariadic));
  }

  readonly library = (symbol: string): Translation | undefined => {
    const source = librarySource(symbol);
    return source && this.translateBundled(source, true);
  };

  /** The user's macros and headers must not reach code that the user did not write. */
  translateBundled(file: SourceFile, library: boolean): Translation {
    this.files.set(file.name, file);
    return translate(file, { ...this.settings(false), library });
  }
}

/** Adds the globals that the driver's text only declares. */
function withArguments(main: Translation, { globals }: Driver): Translation {
  main.module.globals.push(...globals.map((global) => ({ ...global })));
  return main;
}

function definesMain(translations: readonly Translation[]): boolean {
  return translations.some(({ module }) => module.functions.some(({ name }) => name === 'main'));
}

export function load(files: readonly SourceFile[], options: LoadOptions = {}): Loaded {
  if (files.length === 0) throw inputError('there are no input files');
  const assemblyFiles = files.filter((file) => languageOf(file) === 'assembly');
  const compiledFiles = files.filter((file) => languageOf(file) !== 'assembly');
  const reader = new Reader(options);
  const first = reader.translateAll(compiledFiles);

  const labels = assemblyLabels(assemblyFiles);
  const hasEntry =
    first.length === 0 || definesMain(first) || labels.has('main') || labels.has('__start');
  if (hasEntry && options.arguments?.length) {
    throw new UsageError('--arg is for C with no main; this program calls its kernel itself');
  }
  const needsDriver = !hasEntry && options.arguments !== undefined;
  const name = options.kernel ?? (needsDriver ? onlyFunction(first, files) : undefined);
  const kernel = name === undefined ? undefined : findKernel(name, first, labels);

  const signature = needsDriver ? describeKernel(kernel!, first) : undefined;
  const driver =
    signature &&
    makeDriver(signature, bindArguments(signature, options.arguments!, reader.readFile), {
      seed: options.seed ?? 1,
      limitBytes: (options.machine ?? PRESETS.vmips).memory.limitBytes,
    });

  const finished = compiledFiles.find(
    (file, index) => languageOf(file) === 'ir' && isFinished(first[index].module),
  );
  const warnings = first.flatMap((translation) => translation.warnings);
  if (finished) {
    const message = `'${finished.name}' is already vectorised, so no pass runs and --markers has no effect`;
    warnings.push({ severity: 'warning', message });
  }

  const external = assemblyExports(assemblyFiles);
  let linked: Module | undefined;
  function linkAll(): Module {
    const translations = [...first];
    if (kernel) pinKernel(kernel, translations);
    if (driver)
      translations.push(withArguments(reader.translateBundled(driver.source, false), driver));
    return link(translations, reader.library, external);
  }

  return {
    compiled: first.length > 0,
    optimizable: first.length > 0 && !finished,
    driven: needsDriver,
    module: () => cloneModule((linked ??= linkAll())),
    assemblyFiles,
    sources: () => [...files, ...reader.files.values()].filter((file) => file !== undefined),
    readFile: reader.readFile,
    warnings,
    kernel: kernel && {
      name: kernel.name,
      label: kernel.unit === undefined ? kernel.name : assemblyName(kernel.name),
    },
  };
}

export function syntaxTrees(files: readonly SourceFile[], options: LoadOptions): string {
  const other = files.find((file) => languageOf(file) !== 'c');
  if (other) throw new UsageError(`only C has a syntax tree, and '${other.name}' is not C`);
  const reader = new Reader(options);
  return files.map((file) => printAst(file, reader.settings(true))).join('');
}
