/** Schedules one finished function for a VLIW machine and writes it, an operation a line. */

import { INSTRUCTION_BYTES } from '../../machine/registers.ts';
import type { Listing } from '../emit/listing.ts';
import { emitOutline, emitRegionDirective } from '../emit/outline.ts';
import { bannersOf, describeRegion, type ByteRange, type EmittedRegion } from '../emit/regions.ts';
import { statementsFor, type Labels, type Statement } from '../emit/statements.ts';
import { instructionsIn, regionExtents } from '../extents.ts';
import type { Frame } from '../frame.ts';
import type { MachineBlock, MachineFunction, MachineInstruction } from '../machine-ir.ts';
import { definitionOf, lastOf } from '../machine-ir.ts';
import { registerName } from '../registers.ts';
import { listSchedule } from './list-schedule.ts';
import { pipelineCode } from './modulo/code.ts';
import { fillSlotTable } from './modulo/report.ts';
import type { Bundle, Target } from './target.ts';

interface Code {
  readonly bundles: Map<MachineBlock, Bundle[]>;
  readonly statements: Map<MachineInstruction, Statement>;
  readonly addresses: Map<MachineInstruction, ByteRange>;
}

export function emitBundles(
  listing: Listing,
  fn: MachineFunction,
  frame: Frame,
  labels: Labels,
  target: Target,
): EmittedRegion[] {
  const loops = expandPipelines(listing, fn, target);
  const { bundles, statements, addresses } = layOut(fn, listSchedule(fn, target), loops, labels);

  const extents = regionExtents(fn);
  const regions = extents.map((extent) => {
    const operations = instructionsIn(extent)
      .flatMap((i) => loops.get(i) ?? [])
      .flatMap((b) => b.operations);
    const inputs = new Set(operations.flatMap(({ defs }) => defs).filter((def) => def < 0));
    const temporaryRegisters = [...inputs].sort((a, b) => b - a).map(registerName);
    return { ...describeRegion(extent, fn.source.name, frame, addresses), temporaryRegisters };
  });
  const banners = bannersOf(extents, regions);

  emitOutline(listing, fn, frame, labels, (block) => {
    for (const bundle of bundles.get(block)!) {
      const [first] = bundle.operations;
      for (const line of banners.get(first) ?? []) listing.comment(line, true);
      emitBundle(listing, bundle, statements);
      if (first?.region) listing.label(labels.get(first)!);
    }
  });
  return regions;
}

/** Writes out each pipelined loop, and puts the test that chooses its path before it. */
function expandPipelines(
  listing: Listing,
  fn: MachineFunction,
  { vliw }: Target,
): Map<MachineInstruction, Bundle[]> {
  const loops = new Map<MachineInstruction, Bundle[]>();
  const newLabel = (word: string): string => listing.newLabel(`${fn.source.name}.${word}`);
  for (const block of fn.blocks) {
    block.instructions = block.instructions.flatMap((instruction) => {
      if (!instruction.pipeline) return [instruction];
      const { test, bundles } = pipelineCode(instruction, vliw, newLabel);
      loops.set(instruction, bundles);
      fillSlotTable(instruction, vliw);
      return [...test, instruction];
    });
  }
  return loops;
}

function layOut(
  fn: MachineFunction,
  scheduled: ReadonlyMap<MachineBlock, Bundle[]>,
  loops: ReadonlyMap<MachineInstruction, Bundle[]>,
  labels: Labels,
): Code {
  const code: Code = { bundles: new Map(), statements: new Map(), addresses: new Map() };
  let address = 0;
  fn.blocks.forEach((block, index) => {
    const bundles: Bundle[] = [];
    const add = (bundle: Bundle): void => {
      const start = address;
      address += INSTRUCTION_BYTES * Math.max(bundle.operations.length, bundle.onlyLabel ? 0 : 1);
      bundles.push(bundle);
      let jump: Statement | undefined;
      for (const operation of bundle.operations) {
        const [first, second] = statementsFor(operation, fn.blocks[index + 1], labels);
        code.statements.set(operation, first);
        code.addresses.set(operation, [start, address]);
        jump ??= second;
      }
      // A branch to two places that are both elsewhere ends in a jump of its own.
      if (!jump) return;
      const { origin } = lastOf(block);
      add({ operations: [{ opcode: 'j', defs: [], uses: [], syntax: jump.operands, origin }] });
    };
    for (const bundle of scheduled.get(block)!) {
      const [first] = bundle.operations;
      const start = address;
      (loops.get(first) ?? [bundle]).forEach(add);
      if (loops.has(first)) code.addresses.set(first, [start, address]);
    }
    const last = lastOf(block);
    code.addresses.set(last, [code.addresses.get(last)?.[0] ?? address, address]);
    code.bundles.set(block, bundles);
  });
  return code;
}

function emitBundle(listing: Listing, bundle: Bundle, statements: Code['statements']): void {
  const { operations, label, notes = [], onlyLabel } = bundle;
  for (const note of notes) listing.comment(note, true);
  if (label) listing.label(label);
  if (operations.length === 0 && !onlyLabel) listing.statement('nop');
  const canStop = (operation: MachineInstruction): boolean =>
    definitionOf(operation).access !== undefined || /^divu?$/.test(operation.opcode);
  operations
    .toSorted((a, b) => Number(canStop(b)) - Number(canStop(a)))
    .forEach((operation, k) => {
      const { origin, comment, region } = operation;
      const { mnemonic, operands } = statements.get(operation)!;
      // A line for every operation would bury the bundle, so only those that can be blamed get one.
      if (k === 0 || canStop(operation)) listing.locate(origin);
      if (region) emitRegionDirective(listing, region);
      listing.statement(mnemonic, operands, comment, k > 0);
    });
}
