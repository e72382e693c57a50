/** What the commands that compile have in common: their options made into settings and a program. */

import { parse } from 'node:path';
import { PASSES } from '../../passes/pipeline.ts';
import type { CompileOptions } from '../compiler/compile.ts';
import { load, type Loaded } from '../compiler/load.ts';
import { unknownPassMessage, type Extensions } from '../compiler/plugins/extensions.ts';
import { UsageError } from '../diagnostics/errors.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { faultPlan } from '../experiment/fault-plan.ts';
import type { TrialOptions } from '../experiment/trials.ts';
import { mechanismTable } from '../hardware/table.ts';
import { findPreset } from '../machine/configure.ts';
import { parseFault, type Fault } from '../sim/faults/spec.ts';
import type { SimulateOptions } from '../sim/simulate.ts';
import { machineFor } from './machine.ts';
import type { SimulatorFlags } from './options.ts';
import { TERMINAL, type Surroundings } from './surroundings.ts';

interface SessionFlags extends SimulatorFlags {
  /** What the files of `--plugin` add. Loading them takes an `await`, so it is done beforehand. */
  readonly extensions?: Extensions;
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
  readonly options: CompileOptions & Pick<SimulateOptions, 'machine' | 'mechanisms'>;

  constructor(
    paths: readonly string[],
    private readonly flags: SessionFlags,
    private readonly surroundings: Surroundings = TERMINAL,
  ) {
    const badMacro = flags.D?.find((define) => !/^[A-Za-z_$][\w$]*($|[=(])/.test(define));
    if (badMacro !== undefined)
      throw new UsageError(`-D needs NAME or NAME=VALUE, not '${badMacro}'`);
    this.checkPassNames('--disable-pass', flags.disablePass ?? []);
    const { read, find } = surroundings;
    const machine = machineFor(flags, surroundings);
    this.pathsRead.push(...(flags.plugin ?? []));
    if (!findPreset(flags.target)) this.pathsRead.push(flags.target);
    this.faults = (flags.fault ?? []).map((spec) =>
      parseFault(spec, (path) => this.note(read(path))),
    );
    this.files = paths.map((path) => this.note(read(path)));
    this.options = {
      machine,
      defines: flags.D,
      includeDirectories: flags.I,
      readFile: (path) => this.note(find(path)),
      kernel: flags.kernel,
      seed: flags.seed,
      optimize: flags.O !== '0',
      fastMath: flags.fastMath,
      markers: flags.markers,
      inputs: flags.inputs,
      scope: flags.scope,
      maxRegionCycles: flags.maxRegionCycles,
      ...faultPlan(this.faults),
      disabled: flags.disablePass,
      addedPasses: flags.extensions?.addedPasses,
      mechanisms: flags.extensions && mechanismTable(flags.extensions.mechanisms),
    };
  }

  checkPassNames(option: string, names: readonly string[]): void {
    const known = [...PASSES, ...(this.flags.extensions?.addedPasses ?? [])].map(
      ({ name }) => name,
    );
    const unknown = names.find((name) => !known.includes(name));
    if (unknown !== undefined)
      throw new UsageError(`${option}: ${unknownPassMessage(unknown, known)}`);
  }

  load({ toRun, needsC }: Purpose): Loaded {
    const loaded = load(this.files, {
      ...this.options,
      arguments: this.flags.arg ?? (toRun ? [] : undefined),
    });
    if (needsC && !loaded.compiled) {
      throw new UsageError(`${needsC} needs a C or IR file, and was given only assembly`);
    }
    this.surroundings.warn(loaded.warnings);
    return loaded;
  }

  /** The program is named without its directory, so that its stack does not depend on where it is. */
  argv(programArguments: readonly string[]): string[] {
    return [parse(this.files[0].name).name, ...programArguments];
  }

  /** All that a measurement needs, but standard input. */
  conditions(programArguments: readonly string[]): TrialOptions {
    const { exceptions, maxCycles, repeat } = this.flags;
    const argv = this.argv(programArguments);
    return { ...this.options, exceptions, faults: this.faults, maxCycles, repeat, argv };
  }

  private note<T extends SourceFile | undefined>(file: T): T {
    if (file) this.pathsRead.push(file.name);
    return file;
  }
}
