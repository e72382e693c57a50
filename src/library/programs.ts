/** What stands behind a `Program`: its image and its machine, which users never see. */

import type { Program as Image } from '../asm/program.ts';
import type { Session } from '../cli/session.ts';
import type { Compilation } from '../compiler/compile.ts';
import { readSource } from '../compiler/files.ts';
import type { Loaded } from '../compiler/load.ts';
import { UsageError } from '../diagnostics/errors.ts';
import type { TrialOptions } from '../experiment/trials.ts';
import { pipelinedCore } from '../hardware/core/core.ts';
import { mechanismTable } from '../hardware/table.ts';
import { parseFault } from '../sim/faults/spec.ts';
import type { SimulateOptions } from '../sim/simulate.ts';
import { flagsOf, type Options } from './options.ts';
import { programOf } from './results.ts';
import type { Program } from './types.ts';

interface Built {
  readonly compilation: Compilation;
  readonly hasEntry: boolean;
  readonly session: Session;
  readonly options: Options;
}

const built = new WeakMap<Program, Built>();

export function remember(
  compilation: Compilation,
  loaded: Loaded,
  session: Session,
  options: Options,
): Program {
  const program = programOf(compilation);
  // Assembly may start at its first instruction.
  const hasEntry = loaded.assemblyFiles.length > 0 || compilation.program.symbols.has('main');
  built.set(program, { compilation, hasEntry, session, options });
  return program;
}

/** The session gives the machine, and `options` what it runs under. */
export function conditionsOf(session: Session, options: Options): TrialOptions {
  const { fault = [], exceptions, seed, maxCycles, repeat } = flagsOf(options);
  return {
    ...session.options,
    ...{ exceptions, seed, maxCycles, repeat },
    faults: fault.map((spec) => parseFault(spec, readSource)),
    argv: session.argv(options.argv ?? []),
    stdin: Buffer.from(options.stdin ?? ''),
    rows: options.schemes,
    mechanisms: mechanismTable(session.options.mechanisms),
    core: pipelinedCore,
  };
}

export function runnable(
  program: Program,
  changes: Options,
): { image: Image; conditions: SimulateOptions } {
  const found = built.get(program);
  if (!found) throw new UsageError('expected a program from compile or assemble');
  const { compilation, hasEntry, session, options } = found;
  if (!hasEntry) {
    throw new UsageError("the program has no main; to run its kernel, compile it with 'arguments'");
  }
  const conditions = conditionsOf(session, { ...options, ...changes });
  return {
    image: compilation.program,
    conditions: { ...conditions, kernel: compilation.kernel?.label },
  };
}
