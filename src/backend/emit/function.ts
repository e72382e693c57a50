/** Writes one finished function for a machine without bundles, an instruction a line. */

import { BARRIER_SUFFIX } from '../../machine/instructions/table.ts';
import { instructionsIn, regionExtents, type Extent } from '../extents.ts';
import type { Frame } from '../frame.ts';
import type { MachineFunction, MachineInstruction } from '../machine-ir.ts';
import type { Listing } from './listing.ts';
import { emitOutline, emitRegionDirective } from './outline.ts';
import { bannersOf, describeRegion, type ByteRange, type EmittedRegion } from './regions.ts';
import { statementsFor, type Labels, type Statement } from './statements.ts';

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
  const banners = bannersOf(extents, regions);
  const codePrefetches = new Map(
    extents.map((extent) => [extent.begin, codePages(extent, addresses)]),
  );

  emitOutline(listing, fn, frame, labels, (block) => {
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
  });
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
