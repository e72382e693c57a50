/**
 * The whole compiler: frontend and linker, passes, back end, assembler. What it returns has been
 * assembled and checked statically, and no region in it is larger than its page bound assumed.
 */

import type { AddedPass, Inputs, Markers, PassOptions, Scope } from '../../passes/pass.ts';
import { runPasses } from '../../passes/pipeline.ts';
import { coversProgram, regionLimits } from '../../passes/program/boundary.ts';
import type { Optimized, SharedStages } from '../../passes/shared-stages.ts';
import { assemble } from '../asm/assemble.ts';
import type { Program } from '../asm/program.ts';
import { generate, type Emitted, type EmittedRegion } from '../backend/backend.ts';
import { InputError, inputError, UsageError, type Diagnostic } from '../diagnostics/errors.ts';
import { describePosition, type SourceFile } from '../diagnostics/source.ts';
import type { Module } from '../ir/ir.ts';
import type { Machine } from '../machine/machine.ts';
import { PRESETS } from '../machine/presets.ts';
import { checkStatically } from '../verify/static/check.ts';
import { load, type Loaded, type LoadOptions } from './load.ts';

/** The defaults are the command line's. The meanings are those of `PassOptions`. */
export interface BuildOptions {
  readonly machine?: Machine;
  readonly optimize?: boolean;
  readonly fastMath?: boolean;
  readonly markers?: Markers;
  readonly inputs?: Inputs;
  readonly scope?: Scope;
  readonly maxRegionCycles?: number;
  readonly faultInterval?: number;
  readonly keepsTlb?: boolean;
  readonly disabled?: Iterable<string>;
  readonly addedPasses?: readonly AddedPass[];
  /** Runs the IR checker after each pass, and the back end's checker on its allocation. */
  readonly check?: boolean;
  /** Called again from the first pass if a region proves larger than its estimate. */
  readonly afterPass?: (name: string, module: Module) => void;
  /** Saves work when given to every build of one loaded program. */
  readonly stages?: SharedStages;
}

export type CompileOptions = LoadOptions & BuildOptions;

/** Of the compiled C and IR. The assembly is empty when every input is assembly. */
type Generated = Emitted & Optimized;

export interface Compilation extends Generated {
  readonly program: Program;
  readonly warnings: readonly Diagnostic[];
  /** The kernel's C name and its label. */
  readonly kernel: Loaded['kernel'];
}

/** The file name under which the compiler assembles its own output. */
export const COMPILED_NAME = '<compiled>';

/** Each attempt reserves more than the last one used, so one more is nearly always enough. */
const MAX_ATTEMPTS = 8;

function passOptions(options: BuildOptions): PassOptions {
  return {
    machine: options.machine ?? PRESETS.vmips,
    optimize: options.optimize ?? true,
    fastMath: options.fastMath ?? false,
    markers: options.markers ?? 'auto',
    inputs: options.inputs ?? 'auto',
    scope: options.scope ?? 'loops',
    maxRegionCycles: options.maxRegionCycles,
    // A scheme that was asked for is measured as it is, whatever the faults.
    faultInterval: (options.markers ?? 'auto') === 'auto' ? options.faultInterval : undefined,
    keepsTlb: options.keepsTlb,
    disabled: new Set(options.disabled),
    added: options.addedPasses,
  };
}

function outgrewBound({ region: { bound }, codeBytes, spillBytes }: EmittedRegion): boolean {
  return bound !== undefined && (codeBytes > bound.codeBytes || spillBytes > bound.spillBytes);
}

function optimize(loaded: Loaded, settings: PassOptions, options: BuildOptions): Optimized {
  const { check, afterPass, stages } = options;
  if (!loaded.optimizable) return { module: loaded.module(), remarks: [] };
  if (stages && !check && !afterPass && !settings.added?.length)
    return stages.run(loaded.module, settings);
  const module = loaded.module();
  return { module, remarks: runPasses(module, settings, { check, afterPass }) };
}

function generateWithinBounds(loaded: Loaded, options: BuildOptions): Generated {
  let settings = passOptions(options);
  for (let attempt = 0; attempt < MAX_ATTEMPTS; attempt++) {
    const { module, remarks } = optimize(loaded, settings, options);
    const emitted = generate(module, settings.machine, {
      optimize: settings.optimize,
      check: options.check,
      limits: coversProgram(settings) ? regionLimits(settings) : undefined,
    });
    const oversized = loaded.optimizable ? emitted.regions.filter(outgrewBound) : [];
    if (oversized.length === 0) return { ...emitted, module, remarks };
    const reserve = { codeBytes: 0, spillBytes: 0, ...settings.reserve };
    for (const region of oversized) {
      reserve.codeBytes = Math.max(reserve.codeBytes, region.codeBytes);
      reserve.spillBytes = Math.max(reserve.spillBytes, region.spillBytes);
    }
    settings = { ...settings, reserve };
  }
  throw new Error('a region kept outgrowing the code and spill sizes that its bound assumed');
}

const NOTHING: Generated = {
  assembly: '',
  module: { functions: [], globals: [] },
  remarks: [],
  regions: [],
  loops: [],
  boundaries: [],
  aluInputs: [],
};

function assertRestartable(program: Program, machine: Machine): void {
  const [violation] = checkStatically(program, machine);
  if (!violation) return;
  const place = describePosition(violation.position);
  throw new Error(`the code for ${place} cannot be restarted: ${violation.message}`);
}

function buildProgram(loaded: Loaded, options: BuildOptions): Compilation {
  const generated = loaded.compiled ? generateWithinBounds(loaded, options) : NOTHING;
  if (loaded.assemblyFiles.length === 0 && generated.module.functions.length === 0)
    throw inputError('there is no function to compile');
  const compiled = loaded.compiled ? [{ name: COMPILED_NAME, text: generated.assembly }] : [];
  const machine = options.machine ?? PRESETS.vmips;
  const files = [...compiled, ...loaded.assemblyFiles];
  const program = assemble(files, machine, loaded.sources(), loaded.readFile);
  if (program.scope !== 'program' && coversProgram(passOptions(options)))
    throw inputError(
      "--scope program adds barriers to C and IR only; assembly needs '.scope program' and its own",
      program.instructions[0].position,
    );
  // A disabled pass and hand-written code are the user's to answer for, through `verify`.
  if (loaded.assemblyFiles.length === 0 && new Set(options.disabled).size === 0)
    assertRestartable(program, machine);
  return { ...generated, program, warnings: loaded.warnings, kernel: loaded.kernel };
}

/** Compiles a loaded program one way. It can be built again with other options. */
export function build(loaded: Loaded, options: BuildOptions = {}): Compilation {
  try {
    return buildProgram(loaded, options);
  } catch (error) {
    const added = (options.addedPasses ?? []).map(({ name }) => `'${name}'`);
    if (added.length === 0 || error instanceof InputError || error instanceof UsageError)
      throw error;
    // Valid IR can still break what a later pass assumes. If the fault is ours, this throws it.
    buildProgram(loaded, { ...options, addedPasses: [] });
    throw inputError(
      `this compiles without the plugin pass ${added.join(' and ')}, but not with it: ${(error as Error).message}`,
    );
  }
}

/** `files` are C, IR text and assembly, told apart by their names. */
export function compile(files: readonly SourceFile[], options: CompileOptions = {}): Compilation {
  return build(load(files, options), options);
}
