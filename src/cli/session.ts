/** What the commands that compile have in common: their options made into settings and a program. */

import { parse } from 'node:path';
import { PASSES } from '../../passes/pipeline.ts';
import type { CompileOptions } from '../compiler/compile.ts';
import { findSource, readSource } from '../compiler/files.ts';
import { load, type Loaded } from '../compiler/load.ts';
import { UsageError } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { suggest } from '../diagnostics/suggest.ts';
import { faultInterval } from '../experiment/fault-interval.ts';
import { findPreset } from '../machine/configure.ts';
import type { Machine } from '../machine/machine.ts';
import { parseFault, type Fault } from '../sim/faults/spec.ts';
import { machineFor } from './machine.ts';
import type { CompilerFlags } from './options.ts';
import { printDiagnostics } from './streams.ts';

export function checkPassNames(option: string, names: readonly string[]): void {
  const known: string[] = PASSES.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown === undefined) return;
  const meant = suggest(unknown, known);
  const hint = meant ? `did you mean '${meant}'?` : "'rmark passes' lists them";
  throw new UsageError(`${option}: there is no pass '${unknown}'; ${hint}`);
}

interface Purpose {
  /** A file with no `main` then needs a driver, even with no `--arg`. */
  readonly toRun: boolean;
  /** The name of what was asked for, if assembly alone cannot give it. */
  readonly needsC?: string | false;
}

export class Session {
  /** Every file read so far, which no output may replace. */
  readonly pathsRead: string[] = [];
  readonly files: readonly SourceFile[];
  readonly faults: readonly Fault[];
  readonly options: CompileOptions & { readonly machine: Machine };

  constructor(
    paths: readonly string[],
    private readonly flags: CompilerFlags,
  ) {
    const badMacro = flags.D?.find((define) => !/^[A-Za-z_$][\w$]*($|[=(])/.test(define));
    if (badMacro !== undefined)
      throw new UsageError(`-D needs NAME or NAME=VALUE, not '${badMacro}'`);
    checkPassNames('--disable-pass', flags.disablePass ?? []);
    const machine = machineFor(flags);
    if (!findPreset(flags.target)) this.pathsRead.push(flags.target);
    this.faults = (flags.fault ?? []).map((spec) =>
      parseFault(spec, (path) => this.note(readSource(path))),
    );
    this.files = paths.map((path) => this.note(readSource(path)));
    this.options = {
      machine,
      defines: flags.D,
      includeDirectories: flags.I,
      readFile: (path) => this.note(findSource(path)),
      kernel: flags.kernel,
      seed: flags.seed,
      optimize: flags.O !== '0',
      fastMath: flags.fastMath,
      markers: flags.markers,
      inputs: flags.inputs,
      maxRegionCycles: flags.maxRegionCycles,
      faultInterval: faultInterval(this.faults),
      disabled: flags.disablePass,
    };
  }

  load({ toRun, needsC }: Purpose): Loaded {
    const loaded = load(this.files, {
      ...this.options,
      arguments: this.flags.arg ?? (toRun ? [] : undefined),
    });
    if (needsC && !loaded.compiled) {
      throw new UsageError(`${needsC} needs a C or IR file, and was given only assembly`);
    }
    printDiagnostics(loaded.warnings);
    return loaded;
  }

  /** The program is named without its directory, so that its stack does not depend on where it is. */
  argv(programArguments: readonly string[]): string[] {
    return [parse(this.files[0].name).name, ...programArguments];
  }

  private note<T extends SourceFile | undefined>(file: T): T {
    if (file) this.pathsRead.push(file.name);
    return file;
  }
}
