/** The back end for every target: IR in, assembly text out. It leaves the module alone. */

import { AliasAnalysis, escapeFacts } from '../../passes/analysis/alias.ts';
import type { Module } from '../ir/ir.ts';
import type { Machine } from '../machine/machine.ts';
import { allocateRegisters } from './allocate/allocate.ts';
import { checkAllocation, snapshotOperands } from './allocate/check.ts';
import { removeDeadCode } from './dead-code.ts';
import { emitData } from './emit/data.ts';
import { emitFunction } from './emit/function.ts';
import { Listing } from './emit/listing.ts';
import type { EmittedRegion } from './emit/regions.ts';
import { expand } from './expand.ts';
import { layOutFrame } from './frame.ts';
import { hoistConstants } from './hoist.ts';
import { finishLayout, orderBlocks } from './layout.ts';
import type { Routines } from './prepare/division.ts';
import { prepare } from './prepare/prepare.ts';
import { registerFile } from './registers.ts';
import { selectInstructions } from './select/select.ts';
import { emitBundles } from './vliw/emit.ts';
import { pipelineLoops } from './vliw/modulo/pipeline.ts';
import type { EmittedLoop, LoopSchedule } from './vliw/modulo/report.ts';

export type { EmittedLoop, EmittedRegion, LoopSchedule };

export interface GenerateOptions {
  readonly optimize: boolean;
  /** Runs the allocation checker on each function. */
  readonly check?: boolean;
}

export function generate(
  module: Module,
  machine: Machine,
  { optimize, check }: GenerateOptions,
): { assembly: string; regions: EmittedRegion[]; loops: EmittedLoop[] } {
  const routines: Routines = new Map();
  const prepared = module.functions.map((fn) => prepare(fn, routines, optimize));
  for (const routine of routines.values()) prepared.push(prepare(routine, routines, optimize));

  const listing = new Listing(module);
  listing.comment(`Compiled by rmark for ${machine.name}.`);
  listing.statement('.set', 'noat');
  listing.statement('.text');
  const { vliw } = machine;
  const facts = vliw && escapeFacts(module);
  const file = registerFile(machine);
  const loops: EmittedLoop[] = [];
  const regions = prepared.flatMap((source) => {
    const fn = selectInstructions(source, machine);
    if (optimize) {
      removeDeadCode(fn);
      hoistConstants(fn);
    }
    const target = vliw && { vliw, file, alias: new AliasAnalysis(facts!, source) };
    if (target) loops.push(...pipelineLoops(fn, target));
    orderBlocks(fn);
    const snapshot = check && snapshotOperands(fn);
    allocateRegisters(fn, file);
    if (snapshot) checkAllocation(fn, snapshot);
    finishLayout(fn);
    const frame = layOutFrame(fn, machine);
    expand(fn, frame);
    return target ? emitBundles(listing, fn, frame, target) : emitFunction(listing, fn, frame);
  });
  emitData(listing, module.globals);
  return { assembly: listing.toString(), regions, loops };
}
