/** Writes one finished function: its header, its blocks, its regions' banners and its jump tables. */

import { BARRIER_SUFFIX } from '../../machine/instructions/table.ts';
import { assemblyName } from '../../machine/names.ts';
import { instructionsIn, regionExtents, type Extent } from '../extents.ts';
import type { Frame } from '../frame.ts';
import type {
  MachineBlock,
  MachineFunction,
  MachineInstruction,
  MachineRegion,
} from '../machine-ir.ts';
import { lastOf } from '../machine-ir.ts';
import { AT, isVectorState, registerName } from '../registers.ts';
import { argumentPlaces, resultRegisters } from '../select/calls.ts';
import type { Listing } from './listing.ts';
import { banner, describeRegion, type ByteRange, type EmittedRegion } from './regions.ts';
import { jumpStatements, namedTargets, plainStatement, statement } from './statements.ts';
import type { Statement } from './statements.ts';

/** Blocks have labels, and so do the restart point of a `restart_on` and the table of a `table`. */
export type Labels = Map<MachineBlock | MachineInstruction, string>;

/** An address needs a `lui` first. */
const PREFETCH_BYTES = 8;
const CODE_PREFETCHES = 4;

export function emitFunction(
  listing: Listing,
  fn: MachineFunction,
  frame: Frame,
  labels: Labels,
  hasBarriers: boolean,
): EmittedRegion[] {
  const statements = new Map<MachineInstruction, Statement[]>();
  const addresses = new Map<MachineInstruction, ByteRange>();
  let address = 0;
  fn.blocks.forEach((block, index) => {
    for (const instruction of block.instructions) {
      const list = statementsFor(instruction, fn.blocks[index + 1], labels);
      if (instruction.region?.region.codePageSize) address += CODE_PREFETCHES * PREFETCH_BYTES;
      const start = address;
      for (const { bytes } of list) address += bytes;
      statements.set(instruction, list);
      addresses.set(instruction, [start, address]);
    }
  });
  const extents = regionExtents(fn);
  const regions = extents.map((extent) => describeRegion(extent, fn.source.name, frame, addresses));
  const banners = new Map(extents.map((extent, k) => [extent.begin, banner(extent, regions[k])]));

  const codePrefetches = new Map(
    extents.map((extent) => [extent.begin, codePages(extent, addresses)]),
  );

  emitHeader(listing, fn, frame);
  for (const block of fn.blocks) {
    if (labels.has(block)) listing.label(labels.get(block)!);
    for (const instruction of block.instructions) {
      const { origin, comment, region } = instruction;
      for (const offset of codePrefetches.get(instruction) ?? []) {
        listing.locate(origin);
        listing.statement(
          `tlb_prefetch${hasBarriers ? BARRIER_SUFFIX : ''}`,
          `${labels.get(instruction)}+${offset}`,
          "the region's code",
        );
      }
      for (const line of banners.get(instruction) ?? []) listing.comment(line, true);
      for (const { mnemonic, operands } of statements.get(instruction)!) {
        listing.locate(origin);
        if (region) emitRegionDirective(listing, region);
        listing.statement(mnemonic, operands, comment);
      }
      if (region) listing.label(labels.get(instruction)!);
    }
  }
  emitTables(listing, fn, labels);
  return regions;
}

/** Offsets from the restart point that lie in the region's last few pages of code. */
function codePages(
  extent: Extent,
  addresses: ReadonlyMap<MachineInstruction, ByteRange>,
): number[] {
  const { codePageSize } = extent.region.region;
  if (!codePageSize) return [];
  const end = instructionsIn(extent).reduce(
    (most, each) => Math.max(most, addresses.get(each)![1]),
    0,
  );
  const last = end - addresses.get(extent.begin)![1];
  return Array.from({ length: CODE_PREFETCHES }, (_, k) => last - k * codePageSize).filter(
    (offset) => offset > 0,
  );
}

export function emitRegionDirective(listing: Listing, { region }: MachineRegion): void {
  listing.statement('.region', `${region.id}, ${region.bound?.maxPages ?? 0}`);
}

export function chooseLabels(listing: Listing, { source, blocks }: MachineFunction): Labels {
  const named = new Set(blocks.flatMap((block, k) => namedTargets(lastOf(block), blocks[k + 1])));
  const labels: Labels = new Map();
  const label = (word: string): string => listing.newLabel(`${source.name}.${word}`);
  for (const block of blocks) {
    if (named.has(block)) labels.set(block, label(block.name));
    for (const instruction of block.instructions) {
      if (instruction.region) labels.set(instruction, label('restart'));
      if (instruction.opcode === 'table') labels.set(instruction, label('table'));
    }
  }
  return labels;
}

/** Of a branch that is followed by a jump, the branch is the barrier. */
export function statementsFor(
  instruction: MachineInstruction,
  next: MachineBlock | undefined,
  labels: Labels,
): Statement[] {
  const statements = unmarkedStatements(instruction, next, labels);
  if (!instruction.barrier) return statements;
  return statements.with(0, {
    ...statements[0],
    mnemonic: statements[0].mnemonic + BARRIER_SUFFIX,
  });
}

function unmarkedStatements(
  instruction: MachineInstruction,
  next: MachineBlock | undefined,
  labels: Labels,
): Statement[] {
  const { opcode, uses, region, targets } = instruction;
  if (region) {
    const kept = region.inputs.map(({ location }) => location).filter(isVectorState);
    return [statement(opcode, [labels.get(instruction), ...kept.map(registerName)].join(', '))];
  }
  if (opcode === 'table' && uses[0] === AT) return [statement('jr', '$at')];
  if (opcode === 'table') {
    const load = statement('lw', `$at, ${labels.get(instruction)}(${registerName(uses[0])})`, 3);
    return [load, statement('jr', '$at')];
  }
  if (targets) return jumpStatements(instruction, next, (block) => labels.get(block)!);
  return [plainStatement(instruction)];
}

export function emitHeader(listing: Listing, { source }: MachineFunction, frame: Frame): void {
  const { name, parameters, returnType, exported } = source;
  listing.blank();
  listing.comment(`${name}(${parameters.map((parameter) => parameter.name).join(', ')})`);
  argumentPlaces(parameters).forEach(({ type, registers, offset }, k) => {
    const place = registers.map(registerName).join(', ') || `${offset}($sp) on entry`;
    listing.comment(
      `  ${parameters[k].name}: ${parameters[k].pointer ? 'pointer' : type} in ${place}`,
    );
  });
  if (returnType !== 'void') {
    const place = resultRegisters(returnType).map(registerName).join(', ');
    listing.comment(`  returns ${returnType} in ${place}`);
  }
  if (frame.size > 0) listing.comment(`  frame of ${frame.size} bytes`);
  if (exported) listing.statement('.globl', assemblyName(name));
  listing.label(assemblyName(name));
}

export function emitTables(listing: Listing, fn: MachineFunction, labels: Labels): void {
  const tables = fn.blocks.map(lastOf).filter(({ opcode }) => opcode === 'table');
  if (tables.length === 0) return;
  listing.statement('.data');
  listing.statement('.align', '2');
  for (const table of tables) {
    listing.label(labels.get(table)!);
    for (const target of table.targets!) listing.statement('.word', labels.get(target));
  }
  listing.statement('.text');
}
