/** The one table of passes, in order, and the loop that runs, checks and shows each of them. */

import { checkModule, InvalidIr } from '../src/ir/check.ts';
import type { IrFunction, Module } from '../src/ir/ir.ts';
import type { PassContext, PassOptions, Remark } from './pass.ts';
import { eliminateCommonSubexpressions } from './scalar/common-subexpressions.ts';
import { eliminateDeadCode } from './scalar/dead-code.ts';
import { removeDeadLoops } from './scalar/dead-loops.ts';
import { fold } from './scalar/fold.ts';
import { hoistInvariants } from './scalar/hoist.ts';
import { inlineCalls } from './scalar/inline.ts';
import { promoteMemory } from './scalar/promote-memory.ts';
import { promoteSlots } from './scalar/promote-slots.ts';
import { reduceStrength } from './scalar/reduce-strength.ts';
import { tagRestrict } from './scalar/restrict.ts';
import { rotateLoops } from './scalar/rotate-loops.ts';
import { simplifyCfg } from './scalar/simplify-cfg.ts';
import { removeUnusedSymbols } from './scalar/unused-symbols.ts';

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
} satisfies Record<string, (options: PassOptions) => boolean>;

type FunctionPass = (fn: IrFunction, context: PassContext) => void;

function each(pass: FunctionPass): Pass['run'] {
  return (module, context) => module.functions.forEach((fn) => pass(fn, context));
}

/** Each pass once, in the order of its first run. */
// prettier-ignore
export const PASSES = [
  { name: 'promote-slots', when: 'always', run: each(promoteSlots), summary: 'Turns local variables into SSA values' },
  { name: 'fold', when: '-O2', run: each(fold), summary: 'Folds constants and simplifies algebra' },
  { name: 'simplify-cfg', when: '-O2', run: each(simplifyCfg), summary: 'Merges blocks, threads jumps and forms selects' },
  { name: 'dead-code', when: '-O2', run: each(eliminateDeadCode), summary: 'Removes unused values and dead stores' },
  { name: 'restrict', when: '-O2', run: each(tagRestrict), summary: 'Records restrict on loads and stores' },
  { name: 'inline', when: '-O2', run: inlineCalls, summary: 'Inlines small functions and those called once' },
  { name: 'rotate-loops', when: '-O2', run: each(rotateLoops), summary: 'Moves loop tests to the bottom' },
  { name: 'cse', when: '-O2', run: each(eliminateCommonSubexpressions), summary: 'Removes repeated operations, tests and loads' },
  { name: 'hoist', when: '-O2', run: each(hoistInvariants), summary: 'Moves invariant work out of loops' },
  { name: 'promote-memory', when: '-O2', run: each(promoteMemory), summary: 'Keeps a memory cell in a register across a loop' },
  { name: 'dead-loops', when: '-O2', run: each(removeDeadLoops), summary: 'Removes counted loops that do nothing' },
  { name: 'reduce-strength', when: '-O2', run: each(reduceStrength), summary: 'Turns array indexing into stepping pointers' },
  { name: 'unused-symbols', when: 'always', run: removeUnusedSymbols, summary: 'Drops static functions and data that nothing uses' },
] as const satisfies readonly Pass[];

type PassName = (typeof PASSES)[number]['name'];

const TIDY: readonly PassName[] = ['fold', 'simplify-cfg', 'fold', 'dead-code'];

// prettier-ignore
const SCHEDULE: readonly PassName[] = [
  'promote-slots', ...TIDY, 'promote-slots', 'restrict', 'inline',
  'fold', 'promote-slots', ...TIDY, 'rotate-loops', 'cse', ...TIDY,
  'hoist', 'cse', 'promote-memory', 'hoist', 'cse', 'dead-code', 'dead-loops', ...TIDY,

  'fold', 'simplify-cfg', 'cse', 'hoist', 'reduce-strength', 'fold', 'hoist', 'cse', ...TIDY,
  'unused-symbols',
];

export interface PassHooks {
  /** Called after every run of a pass, and most passes run several times. */
  afterPass?(name: string, module: Module): void;
  /** Checks the IR on entry and after each pass. */
  readonly check?: boolean;
}

export function runPasses(module: Module, options: PassOptions, hooks: PassHooks = {}): Remark[] {
  const remarks: Remark[] = [];
  if (hooks.check) check(module, 'before the passes');
  for (const name of SCHEDULE) {
    const pass: Pass = PASSES.find((row) => row.name === name)!;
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
