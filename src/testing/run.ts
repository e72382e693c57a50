/** Compiles and runs a program for a test, with the IR checker on after each pass. */

import { compile, type Compilation, type CompileOptions } from '../compiler/compile.ts';
import { readSource } from '../compiler/files.ts';
import type { SourceFile } from '../diagnostics/source.ts';
import { configureMachine } from '../machine/configure.ts';
import { PRESETS } from '../machine/presets.ts';
import { parseFault } from '../sim/faults/spec.ts';
import { simulate, type RunResult } from '../sim/simulate.ts';

export interface RunOptions extends CompileOptions {
  /** Laid over `machine`, as by `--set`: `['tlb.entries=16']`. */
  readonly set?: readonly string[];
  /** As for `--fault`: `['every:5000']`. They do not set `faultInterval`. */
  readonly faults?: readonly string[];
  readonly exceptions?: 'restart' | 'precise' | 'imprecise';
  readonly maxCycles?: number;
  readonly repeat?: number;
  readonly stdin?: string;
  readonly argv?: string[];
}

type TestRun = RunResult & { readonly output: string; readonly compilation: Compilation };

/** Low enough that a miscompiled loop fails its test soon. */
const MAX_CYCLES = 1e9;

export function runFiles(files: readonly SourceFile[], options: RunOptions = {}): TestRun {
  const machine = configureMachine(options.machine ?? PRESETS.vmips, options.set ?? []);
  const compilation = compile(files, { check: true, arguments: [], ...options, machine });
  const result = simulate(compilation.program, {
    machine,
    exceptions: options.exceptions,
    faults: options.faults?.map((spec) => parseFault(spec, readSource)),
    seed: options.seed,
    maxCycles: options.maxCycles ?? MAX_CYCLES,
    kernel: compilation.kernel?.label,
    repeat: options.repeat,
    stdin: Buffer.from(options.stdin ?? ''),
    argv: options.argv,
  });
  return { ...result, output: Buffer.from(result.stdout).toString(), compilation };
}

export function runC(source: string, options?: RunOptions): TestRun {
  return runFiles([{ name: 'test.c', text: source }], options);
}

/** For a file on disk, whose `#include`s are found beside it. */
export function runFile(path: string, options?: RunOptions): TestRun {
  return runFiles([readSource(path)], options);
}
