/** Runs a module through the back end alone, with its checker on, and then on the simulator. */

import { assemble } from '../../asm/assemble.ts';
import { checkModule } from '../../ir/check.ts';
import type { Module } from '../../ir/ir.ts';
import { parseModule } from '../../ir/parse.ts';
import { FORMAT_LINE } from '../../ir/print.ts';
import { configureMachine } from '../../machine/configure.ts';
import type { Machine } from '../../machine/machine.ts';
import { PRESETS } from '../../machine/presets.ts';
import { parseFault } from '../../sim/faults/spec.ts';
import { simulate, type RunResult } from '../../sim/simulate.ts';
import { generate } from '../../backend/backend.ts';
import { newProgram } from './program.ts';

interface Options {
  /** `vmips` unless given. */
  readonly machine?: Machine;
  readonly set?: readonly string[];
  readonly faults?: readonly string[];
  readonly optimize?: boolean;
}

type Execution = RunResult & ReturnType<typeof generate> & { readonly output: string };

export function execute(module: Module, options: Options = {}): Execution {
  checkModule(module);
  const machine = configureMachine(options.machine ?? PRESETS.vmips, options.set ?? []);
  const generated = generate(module, machine, { optimize: options.optimize ?? true, check: true });
  const program = assemble([{ name: 'test.s', text: generated.assembly }], machine);
  const faults = options.faults?.map((spec) => parseFault(spec, () => undefined));
  const result = simulate(program, { machine, faults, seed: 1, maxCycles: 1e8 });
  return { ...result, ...generated, output: Buffer.from(result.stdout).toString() };
}

/** IR text, which may call `@show`. */
export function moduleOf(text: string): Module {
  const module = parseModule({ name: 'test.ir', text: `${FORMAT_LINE}\n${text}` });
  module.functions.push(...newProgram().functions);
  return module;
}

/** What `show` prints for these numbers. */
export function shown(...words: number[]): string {
  return words.map((word) => `${(word >>> 0).toString(16).padStart(8, '0')}\n`).join('');
}
