/** What a function's text has on every target: its header, its labels and its jump tables. */

import { assemblyName } from '../../machine/names.ts';
import type { Frame } from '../frame.ts';
import type { MachineBlock, MachineFunction, MachineRegion } from '../machine-ir.ts';
import { lastOf } from '../machine-ir.ts';
import { registerName } from '../registers.ts';
import { argumentPlaces, resultRegisters } from '../select/calls.ts';
import type { Listing } from './listing.ts';
import { namedTargets, type Labels } from './statements.ts';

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

/** `emitBlock` writes what follows each block's label. */
export function emitOutline(
  listing: Listing,
  fn: MachineFunction,
  frame: Frame,
  labels: Labels,
  emitBlock: (block: MachineBlock) => void,
): void {
  emitHeader(listing, fn, frame);
  for (const block of fn.blocks) {
    if (labels.has(block)) listing.label(labels.get(block)!);
    emitBlock(block);
  }
  emitTables(listing, fn, labels);
}

export function emitRegionDirective(listing: Listing, { region }: MachineRegion): void {
  listing.statement('.region', `${region.id}, ${region.bound?.maxPages ?? 0}`);
}

function emitHeader(listing: Listing, { source }: MachineFunction, frame: Frame): void {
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

function emitTables(listing: Listing, fn: MachineFunction, labels: Labels): void {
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
