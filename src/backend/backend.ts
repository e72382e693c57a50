/** The back end for every target: IR in, assembly text out. It leaves the module alone. */

import { AliasAnalysis, escapeFacts } from '../../passes/analysis/alias.ts';
import type { RegionLimits } from '../../passes/program/boundary.ts';
import { findCuts } from '../../passes/program/cuts.ts';
import type { Module } from '../ir/ir.ts';
import type { Machine } from '../machine/machine.ts';
import { allocateRegisters } from './allocate/allocate.ts';
import { checkAllocation, snapshotOperands } from './allocate/check.ts';
import { removeStandIns } from './barriers/boundaries.ts';
import { finishBarriers } from './barriers/finish.ts';
import type { LatchUse } from './barriers/latches.ts';
import { listBoundaries, type EmittedBoundary } from './barriers/report.ts';
import { removeDeadCode } from './dead-code.ts';
import { emitData } from './emit/data.ts';
import { emitFunction } from './emit/function.ts';
import { Listing } from './emit/listing.ts';
import { chooseLabels } from './emit/outline.ts';
import type { EmittedRegion } from './emit/regions.ts';
import { expand } from './expand.ts';
import { layOutFrame } from './frame.ts';
import { hoistConstants } from './hoist.ts';
import { finishLayout, orderBlocks } from './layout.ts';
import { legalize } from './legalize.ts';
import type { Routines } from './prepare/division.ts';
import { prepare } from './prepare/prepare.ts';
import { registerFile } from './registers.ts';
import { selectInstructions } from './select/select.ts';
import { emitBundles } from './vliw/emit.ts';
import { joinBlocks } from './vliw/join-blocks.ts';
import { pipelineLoops } from './vliw/modulo/pipeline.ts';
import type { EmittedLoop, LoopSchedule } from './vliw/modulo/report.ts';

export type { EmittedBoundary, EmittedLoop, EmittedRegion, LoopSchedule };

interface GenerateOptions {
  readonly optimize: boolean;
  /** Runs the allocation checker on each function. */
  readonly check?: boolean;
  /** Given for a machine with no precise exceptions, where all the code must lie in regions. */
  readonly limits?: RegionLimits;
}

interface EmittedLatches extends LatchUse {
  readonly within: string;
}

export interface Emitted {
  readonly assembly: string;
  readonly regions: EmittedRegion[];
  /** How each counted loop of a VLIW machine was scheduled. */
  readonly loops: EmittedLoop[];
  /** These two are empty unless the regions cover the program. */
  readonly boundaries: EmittedBoundary[];
  readonly aluInputs: EmittedLatches[];
}

export function generate(module: Module, machine: Machine, options: GenerateOptions): Emitted {
  const { optimize, check, limits } = options;
  const routines: Routines = new Map();
  const prepared = module.functions.map((fn) => prepare(fn, routines, optimize));
  for (const routine of routines.values()) prepared.push(prepare(routine, routines, optimize));

  const listing = new Listing(module);
  listing.comment(`Compiled by rmark for ${machine.name}.`);
  listing.statement('.set', 'noat');
  if (limits) listing.statement('.scope', 'program');
  listing.statement('.text');
  const { vliw } = machine;
  const facts = (vliw ?? limits) && escapeFacts(module);
  const file = registerFile(machine);
  const kernels = new Set(
    prepared.filter(({ inline }) => inline === 'never').map(({ name }) => name),
  );
  // Only a single in-order pipeline knows which instruction reaches the ALU next.
  const latches = limits !== undefined && !vliw && !machine.pipeline;
  const loops: EmittedLoop[] = [];
  const boundaries: EmittedBoundary[][] = [];
  const aluInputs: EmittedLatches[] = [];

  const regions = prepared.flatMap((source) => {
    const alias = facts && new AliasAnalysis(facts, source);
    const fn = selectInstructions(source, machine, limits && findCuts(source, alias!));
    if (optimize) {
      removeDeadCode(fn);
      hoistConstants(fn);
    }
    const target = vliw && { vliw, file, alias: alias! };
    if (target) loops.push(...pipelineLoops(fn, target));
    orderBlocks(fn);
    const snapshot = check && snapshotOperands(fn);
    const use = allocateRegisters(fn, file, { barriers: limits !== undefined, latches });
    if (use) aluInputs.push({ within: source.name, ...use });
    if (snapshot) checkAllocation(fn, snapshot);
    if (limits) removeStandIns(fn);
    finishLayout(fn);
    const frame = layOutFrame(fn, machine);
    expand(fn, frame);

    if (target) joinBlocks(fn);
    const labels = chooseLabels(listing, fn);
    if (target ?? limits) legalize(fn, (table) => labels.get(table)!);
    if (limits) {
      finishBarriers(fn, frame, { machine, limits, kernels });
      boundaries.push(listBoundaries(fn));
    }
    return target
      ? emitBundles(listing, fn, frame, labels, target)
      : emitFunction(listing, fn, frame, labels, limits !== undefined);
  });
  emitData(listing, module.globals);
  return { assembly: listing.toString(), regions, loops, boundaries: boundaries.flat(), aluInputs };
}
