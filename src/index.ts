/**
 * The library. Each function does what the command of its name does, prints nothing, and throws an
 * `RmarkError` for bad input. docs/api.md is its manual.
 */

import { build } from './compiler/compile.ts';
import { languageOf } from './compiler/files.ts';
import { UsageError } from './diagnostics/errors.ts';
import { measure as measureLoaded } from './experiment/measure.ts';
import { checkedOptions } from './library/options.ts';
import { conditionsOf, remember, runnable } from './library/programs.ts';
import { measurementOf, runOf, verificationOf, withPublicErrors } from './library/results.ts';
import { filesOf, sessionOf } from './library/session.ts';
import type {
  AssembleOptions,
  CompileOptions,
  Measurement,
  MeasureOptions,
  Program,
  Run,
  RunOptions,
  Source,
  Verification,
  VerifyOptions,
} from './library/types.ts';
import { simulate as simulateImage } from './sim/simulate.ts';
import { verify as verifyImage } from './verify/verify.ts';

export type {
  IrFunction,
  IrRegion,
  IrValue,
  Pass,
  PassSettings,
} from './compiler/plugins/pass-types.ts';
export { RmarkError } from './library/error.ts';
export type {
  AssembleOptions,
  CompileOptions,
  MeasuredRow,
  Measurement,
  MeasureOptions,
  Message,
  Plugin,
  Program,
  Run,
  RunOptions,
  Source,
  Stop,
  Verification,
  VerifyOptions,
} from './library/types.ts';
export type { Mechanism } from './sim/mechanism.ts';

function makeProgram(
  caller: 'compile' | 'assemble',
  sources: Source | readonly Source[],
  options: CompileOptions,
): Program {
  const [files, given] = [filesOf(sources), checkedOptions(caller, options)];
  const other = caller === 'assemble' && files.find((file) => languageOf(file) !== 'assembly');
  if (other) throw new UsageError(`'${other.name}' is not assembly; use compile`);
  const session = sessionOf(files, given);
  const loaded = session.load({ toRun: given.arguments !== undefined });
  return remember(build(loaded, session.options), loaded, session, given);
}

/** Compiles C and IR, and links them with any assembly. */
export function compile(
  sources: Source | readonly Source[],
  options: CompileOptions = {},
): Program {
  return withPublicErrors(() => makeProgram('compile', sources, options));
}

/** Assembles and links hand-written code. */
export function assemble(
  sources: Source | readonly Source[],
  options: AssembleOptions = {},
): Program {
  return withPublicErrors(() => makeProgram('assemble', sources, options));
}

/** Runs a program on the machine that it was made for. A livelock or a trap is a result, in `stop`. */
export function simulate(program: Program, options: RunOptions = {}): Run {
  return withPublicErrors(() => {
    const { image, conditions } = runnable(program, checkedOptions('simulate', options));
    const errors: Uint8Array[] = [];
    const result = simulateImage(image, {
      ...conditions,
      onOutput: (descriptor, bytes) => void (descriptor === 2 && errors.push(Buffer.from(bytes))),
    });
    return runOf(result, Buffer.concat(errors));
  });
}

/** Compares every scheme on one kernel, and checks each one's results. */
export function measure(
  sources: Source | readonly Source[],
  options: MeasureOptions = {},
): Measurement {
  return withPublicErrors(() => {
    const given = checkedOptions('measure', options);
    const session = sessionOf(filesOf(sources), given);
    const loaded = session.load({ toRun: true });
    const measurement = measureLoaded(loaded, conditionsOf(session, given));
    return measurementOf({
      ...measurement,
      warnings: [...loaded.warnings, ...measurement.warnings],
    });
  });
}

/** Checks that a program survives a fault anywhere. */
export function verify(program: Program, options: VerifyOptions = {}): Verification {
  return withPublicErrors(() => {
    const { image, conditions } = runnable(program, checkedOptions('verify', options));
    return verificationOf(verifyImage(image, { ...conditions, budget: options.budget }));
  });
}
