/** The one table of passes, in order, and the loop that runs, checks and shows each of them. */

import { checkModule, InvalidIr } from '../src/ir/check.ts';
import type { Module } from '../src/ir/ir.ts';
import { carryExtremes } from './parallel/carry-extremes.ts';
import { collapseLoops } from './parallel/collapse.ts';
import { distributeLoops } from './parallel/distribute.ts';
import { formSelects } from './parallel/form-selects.ts';
import { hoistVectors } from './parallel/hoist-vectors.ts';
import { interchangeLoops } from './parallel/interchange.ts';
import { lowerStrips } from './parallel/lower-strips.ts';
import { promoteVectors } from './parallel/promote-vectors.ts';
import { scalarize } from './parallel/scalarize.ts';
import { scheduleVectors } from './parallel/schedule-vectors.ts';
import { separateCells } from './parallel/separate-cells.ts';
import { unrollShortLoops } from './parallel/unroll.ts';
import { vectorize } from './parallel/vectorize.ts';
import type { AddedPass, FunctionPass, PassContext, PassOptions, Remark } from './pass.ts';
import { coversProgram } from './program/boundary.ts';
import { lengthenRegions } from './program/lengthen.ts';
import { separateArrays } from './program/separate-arrays.ts';
import { bufferInputs } from './restart/buffer-inputs.ts';
import { checkpointInputs } from './restart/checkpoint-inputs.ts';
import { chooseSchemes } from './restart/choose-scheme.ts';
import { countLoops } from './restart/counted.ts';
import { delayBarriers } from './restart/delay-barriers.ts';
import { holdInputs } from './restart/hold-inputs.ts';
import { protectInputs } from './restart/input-copies.ts';
import { boundRegions } from './restart/livelock.ts';
import { numberRegions } from './restart/markers.ts';
import { spanNests } from './restart/nests.ts';
import { prefetchAhead, prefetchPages } from './restart/prefetch.ts';
import { findRegions } from './restart/regions.ts';
import { copyRegisterInputs } from './restart/register-copies.ts';
import { splitRegions } from './restart/split-regions.ts';
import { eliminateCommonSubexpressions } from './scalar/common-subexpressions.ts';
import { eliminateDeadCode } from './scalar/dead-code.ts';
import { removeDeadLoops } from './scalar/dead-loops.ts';
import { fold } from './scalar/fold.ts';
import { hoistInvariants } from './scalar/hoist.ts';
import { inlineCalls } from './scalar/inline.ts';
import { mergeStores } from './scalar/merge-stores.ts';
import { promoteMemory } from './scalar/promote-memory.ts';
import { promoteSlots } from './scalar/promote-slots.ts';
import { reduceStrength } from './scalar/reduce-strength.ts';
import { tagRestrict } from './scalar/restrict.ts';
import { rotateLoops } from './scalar/rotate-loops.ts';
import { simplifyCfg } from './scalar/simplify-cfg.ts';
import { removeUnusedSymbols } from './scalar/unused-symbols.ts';
import { skipUnchanged, skipUnchangedAliasing } from './skip-unchanged.ts';

export interface Pass {
  readonly name: string;
  readonly summary: string;
  /** When it runs. */
  readonly when: keyof typeof CONDITIONS;
  run(module: Module, context: PassContext): void;
}

const CONDITIONS = {
  always: () => true,
  '-O2': ({ optimize }) => optimize,
  vector: ({ optimize, machine }) => optimize && machine.vector !== undefined,
  vliw: ({ optimize, machine }) => optimize && machine.vliw !== undefined,
  parallel: ({ optimize, machine }) => optimize && (machine.vector ?? machine.vliw) !== undefined,
  markers: ({ optimize, machine, markers }) =>
    optimize && (machine.vector ?? machine.vliw) !== undefined && markers !== 'none',
  program: (options) => options.optimize && coversProgram(options),
} satisfies Record<string, (options: PassOptions) => boolean>;

function each(pass: FunctionPass): Pass['run'] {
  return (module, context) => module.functions.forEach((fn) => pass(fn, context));
}

/** Each pass once, in the order of its first run. */
// prettier-ignore
export const PASSES = [
  { name: 'promote-slots', when: 'always', run: each(skipUnchanged(promoteSlots)), summary: 'Turns local variables into SSA values' },
  { name: 'fold', when: '-O2', run: each(skipUnchanged(fold)), summary: 'Folds constants and simplifies algebra' },
  { name: 'simplify-cfg', when: '-O2', run: each(skipUnchanged(simplifyCfg)), summary: 'Merges blocks, threads jumps and forms selects' },
  { name: 'dead-code', when: '-O2', run: each(skipUnchanged(eliminateDeadCode)), summary: 'Removes unused values and dead stores' },
  { name: 'restrict', when: '-O2', run: each(tagRestrict), summary: 'Records restrict on loads and stores' },
  { name: 'inline', when: '-O2', run: inlineCalls, summary: 'Inlines small functions and those called once' },
  { name: 'rotate-loops', when: '-O2', run: each(rotateLoops), summary: 'Moves loop tests to the bottom' },
  { name: 'cse', when: '-O2', run: each(skipUnchangedAliasing(eliminateCommonSubexpressions)), summary: 'Removes repeated operations, tests and loads' },
  { name: 'hoist', when: '-O2', run: each(skipUnchangedAliasing(hoistInvariants)), summary: 'Moves invariant work out of loops' },
  { name: 'promote-memory', when: '-O2', run: each(promoteMemory), summary: 'Keeps a memory cell in a register across a loop' },
  { name: 'dead-loops', when: '-O2', run: each(removeDeadLoops), summary: 'Removes counted loops that do nothing' },
  { name: 'merge-stores', when: '-O2', run: each(mergeStores), summary: 'Stores once where every branch stores to one address' },
  { name: 'unroll', when: '-O2', run: each(unrollShortLoops), summary: 'Unrolls short inner loops completely' },
  { name: 'collapse', when: '-O2', run: each(collapseLoops), summary: 'Makes one loop of a nest over contiguous rows' },
  { name: 'interchange', when: '-O2', run: each(interchangeLoops), summary: 'Swaps two loops to shorten strides or move a recurrence outwards' },
  { name: 'form-selects', when: 'vector', run: each(formSelects), summary: 'Turns branches that only choose values into selects' },
  { name: 'carry-extremes', when: 'vector', run: each(carryExtremes), summary: 'Keeps a[best] in a variable while a loop looks for best' },
  { name: 'distribute', when: 'vector', run: each(distributeLoops), summary: 'Splits a loop around its recurrence' },
  { name: 'separate-cells', when: '-O2', run: each(separateCells), summary: 'Checks at run time that a sum in memory can stay in a register' },
  { name: 'vectorize', when: 'always', run: each(vectorize), summary: 'Vectorises loops or picks them for pipelining, or says why not' },
  { name: 'promote-vectors', when: 'vector', run: each(promoteVectors), summary: 'Keeps a strip of sums in a register across an inner loop' },
  { name: 'schedule-vectors', when: 'vector', run: each(scheduleVectors), summary: 'Orders vector instructions for chaining' },
  { name: 'nests', when: 'markers', run: each(spanNests), summary: 'Lets one region span a loop nest' },
  { name: 'regions', when: 'markers', run: each(findRegions), summary: 'Puts each parallel loop in a region' },
  { name: 'input-copies', when: 'markers', run: each(protectInputs), summary: 'Finds overwritten arrays and chooses their protection' },
  { name: 'choose-scheme', when: 'markers', run: each(chooseSchemes), summary: 'Chooses basic, prefetch or counted for each region' },
  { name: 'prefetch-ahead', when: 'markers', run: each(prefetchAhead), summary: 'Prefetches once for a region that is entered again and again' },
  { name: 'livelock', when: 'markers', run: each(boundRegions), summary: 'Bounds each region by pages and cycles' },
  { name: 'buffer-inputs', when: 'markers', run: each(bufferInputs), summary: 'Copies overwritten arrays through a bounded buffer' },
  { name: 'prefetch', when: 'markers', run: each(prefetchPages), summary: 'Maps a region\'s pages ahead of it' },
  { name: 'counted', when: 'markers', run: each(countLoops), summary: 'Adds the loop counter and its fixup code' },
  { name: 'checkpoint-inputs', when: 'markers', run: each(checkpointInputs), summary: 'Saves and restores small arrays that a nest overwrites' },
  { name: 'split-regions', when: 'markers', run: each(splitRegions), summary: 'Puts a barrier before overwriting stores' },
  { name: 'hold-inputs', when: 'markers', run: each(holdInputs), summary: 'Loads overwritten arrays into registers a region ahead' },
  { name: 'hoist-vectors', when: 'vector', run: each(hoistVectors), summary: 'Moves vector constants and reductions out of loops' },
  { name: 'scalarize', when: 'vliw', run: each(scalarize), summary: 'Turns strips of one element into loops to pipeline' },
  { name: 'lower-strips', when: 'parallel', run: each(lowerStrips), summary: 'Turns parallel loops into plain ones' },
  { name: 'reduce-strength', when: '-O2', run: each(reduceStrength), summary: 'Turns array indexing into stepping pointers' },
  { name: 'unused-symbols', when: 'always', run: removeUnusedSymbols, summary: 'Drops static functions and data that nothing uses' },
  { name: 'delay-barriers', when: 'markers', run: each(delayBarriers), summary: "Overlaps the next loop's set-up with a region's drain" },
  { name: 'register-copies', when: 'markers', run: each(copyRegisterInputs), summary: 'Keeps a region\'s register inputs intact' },
  { name: 'separate-arrays', when: 'program', run: each(separateArrays), summary: "Checks at run time that a scalar loop's arrays do not overlap" },
  { name: 'lengthen', when: 'program', run: each(lengthenRegions), summary: 'Unrolls scalar loops, and gathers their overwriting stores' },
  { name: 'markers', when: 'markers', run: numberRegions, summary: 'Numbers the regions for the back end to mark' },
] as const satisfies readonly Pass[];

type PassName = (typeof PASSES)[number]['name'];

const TIDY: readonly PassName[] = ['fold', 'simplify-cfg', 'fold', 'dead-code'];

/** Neither the machine nor the markers affect these. */
// prettier-ignore
const SCALAR_STAGE: readonly PassName[] = [
  'promote-slots', ...TIDY, 'promote-slots', 'restrict', 'inline',
  'fold', 'promote-slots', ...TIDY, 'rotate-loops', 'cse', ...TIDY,
  'hoist', 'cse', 'promote-memory', 'hoist', 'cse', 'dead-code', 'dead-loops', 'merge-stores', ...TIDY,
  'unroll', ...TIDY, 'unroll', ...TIDY, 'cse', 'hoist',
];

/** The markers do not affect these. */
// prettier-ignore
const PARALLEL_STAGE: readonly PassName[] = [
  'interchange', ...TIDY, 'hoist', 'collapse', ...TIDY, 'hoist', 'cse',
  'form-selects', ...TIDY, 'carry-extremes', 'dead-code', 'distribute', 'separate-cells', ...TIDY, 'cse',

  // From here to lower-strips the parallel loops must keep their shape, so the CFG is left alone.
  'vectorize', 'dead-code', 'cse', 'hoist', 'dead-code', 'promote-vectors', 'schedule-vectors',
];

// prettier-ignore
const RESTART_STAGE: readonly PassName[] = [
  'nests', 'regions', 'input-copies', 'choose-scheme', 'prefetch-ahead', 'livelock',
  'buffer-inputs', 'prefetch', 'counted', 'checkpoint-inputs', 'split-regions', 'hold-inputs',
  'dead-code', 'hoist-vectors', 'scalarize', 'lower-strips',

  'fold', 'simplify-cfg', 'cse', 'hoist', 'reduce-strength', 'fold', 'hoist', 'cse', ...TIDY,
  'unused-symbols', 'delay-barriers', 'dead-code', 'register-copies',
  'separate-arrays', 'lengthen', 'markers',
];

export const STAGES = [SCALAR_STAGE, PARALLEL_STAGE, RESTART_STAGE] as const;
const SCHEDULE = STAGES.flat();

interface PassHooks {
  /** Called after every run of a pass, and most passes run several times. */
  afterPass?(name: string, module: Module): void;
  /** Checks the IR on entry and after each pass. */
  readonly check?: boolean;
}

function passNamed(name: PassName): Pass {
  return PASSES.find((row) => row.name === name)!;
}

function schedule(added: readonly AddedPass[]): Pass[] {
  const beside = (side: AddedPass['side'], name: PassName): Pass[] =>
    added
      .filter((pass) => pass.side === side && pass.anchor === name)
      .map((pass) => ({ ...pass, when: 'always' }));
  return SCHEDULE.flatMap((name, index) => [
    ...(index === SCHEDULE.indexOf(name) ? beside('before', name) : []),
    passNamed(name),
    ...(index === SCHEDULE.lastIndexOf(name) ? beside('after', name) : []),
  ]);
}

export function runPasses(module: Module, options: PassOptions, hooks: PassHooks = {}): Remark[] {
  if (hooks.check) check(module, 'before the passes');
  return runAll(schedule(options.added ?? []), module, options, hooks);
}

/** Runs one of `STAGES`, without any added passes. */
export function runStage(
  stage: readonly PassName[],
  module: Module,
  options: PassOptions,
): Remark[] {
  return runAll(stage.map(passNamed), module, options, {});
}

function runAll(
  passes: readonly Pass[],
  module: Module,
  options: PassOptions,
  hooks: PassHooks,
): Remark[] {
  const remarks: Remark[] = [];
  for (const pass of passes) {
    const { name } = pass;
    if (options.disabled.has(name) || !CONDITIONS[pass.when](options)) continue;
    pass.run(module, {
      module,
      options,
      remark: (remark) => remarks.push({ ...remark, pass: name }),
    });
    if (hooks.check) check(module, `after ${name}`);
    hooks.afterPass?.(name, module);
  }
  return remarks;
}

function check(module: Module, when: string): void {
  try {
    checkModule(module);
  } catch (error) {
    throw error instanceof InvalidIr ? new InvalidIr(`${when}, ${error.message}`) : error;
  }
}
