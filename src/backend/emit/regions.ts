/** What became of each region, for the reader of the assembly and for the rest of the compiler. */

import type { Origin } from '../../ir/ir.ts';
import type { Region } from '../../ir/region.ts';
import { instructionsIn, type Extent } from '../extents.ts';
import type { Frame } from '../frame.ts';
import type { MachineInstruction } from '../machine-ir.ts';
import { isVectorState, registerName, type Register } from '../registers.ts';

export interface EmittedRegion {
  readonly region: Region;
  readonly origin: Origin;
  /** The function that holds it. */
  readonly within: string;
  /** Every register and spill slot that is live just after the begin. */
  readonly inputRegisters: string[];
  /** The vector and mask registers that the region writes, and a fault destroys. */
  readonly temporaryRegisters: string[];
  /** The vector and mask registers among the inputs, which `restart_on` declares. */
  readonly keptRegisters: string[];
  /** From the lowest of its instructions to the highest, at most. */
  readonly codeBytes: number;
  /** From the lowest spill slot that it touches to the highest. */
  readonly spillBytes: number;
}

/** The first byte of something, and the first after it. */
export type ByteRange = readonly [start: number, end: number];

function spanOf(ranges: readonly ByteRange[]): number {
  if (ranges.length === 0) return 0;
  const lowest = ranges.reduce((least, [start]) => Math.min(least, start), Infinity);
  return ranges.reduce((most, [, end]) => Math.max(most, end), 0) - lowest;
}

function locationName(location: Register, { spillSlots }: Frame): string {
  const slot = spillSlots.get(location);
  return slot ? `${slot.offset}($sp)` : registerName(location);
}

export function describeRegion(
  extent: Extent,
  within: string,
  frame: Frame,
  addresses: ReadonlyMap<MachineInstruction, ByteRange>,
): EmittedRegion {
  const { region, inputs } = extent.region;
  const instructions = instructionsIn(extent);
  const locations = inputs.map(({ location }) => location);
  const written = new Set(instructions.flatMap(({ defs }) => defs).filter(isVectorState));
  const slots = new Set(frame.spillSlots.values());
  const touched = instructions.flatMap(({ frame: slot }): ByteRange[] =>
    slot && slots.has(slot) ? [[slot.offset, slot.offset + slot.size]] : [],
  );
  return {
    region,
    origin: extent.begin.origin,
    within,
    inputRegisters: locations.map((location) => locationName(location, frame)),
    temporaryRegisters: [...written].sort((a, b) => a - b).map(registerName),
    keptRegisters: locations.filter(isVectorState).map(registerName),
    codeBytes: spanOf([extent.begin, ...instructions].map((each) => addresses.get(each)!)),
    spillBytes: spanOf(touched),
  };
}

const BANNER_WIDTH = 88;
const HEADING_WIDTH = 13;

/** By its `restart_on`, the lines of the comment that stands before each region. */
export function bannersOf(
  extents: readonly Extent[],
  regions: readonly EmittedRegion[],
): Map<MachineInstruction, string[]> {
  return new Map(extents.map((extent, k) => [extent.begin, banner(extent, regions[k])]));
}

function banner(extent: Extent, emitted: EmittedRegion): string[] {
  const { region, inputs } = extent.region;
  const { maxPages, maxIterations } = region.bound ?? {};
  const named = inputs.map(({ name }, k) => emitted.inputRegisters[k] + (name ? ` (${name})` : ''));
  const copies = region.copies.map(
    ({ name, kind, bytes }) => `${name} (${kind}${bytes ? `, ${bytes} bytes` : ''})`,
  );
  const bound = [
    ...(maxPages ? [`${maxPages} pages`] : []),
    ...(maxIterations ? [`${maxIterations} iterations`] : []),
  ];
  return [
    `---- region ${region.id}: ${region.role}, ${region.scheme} `.padEnd(BANNER_WIDTH, '-'),
    ...listed('inputs', region.inputs),
    ...listed('live on entry', named),
    ...listed('copies', copies),
    ...listed('temporaries', [...new Set([...emitted.temporaryRegisters, ...region.temporaries])]),
    ...listed('bound', bound),
  ];
}

function listed(heading: string, items: readonly string[]): string[] {
  const lines = [`${heading.padEnd(HEADING_WIDTH)}  ${items[0] ?? 'none'}`];
  for (const item of items.slice(1)) {
    const line = lines.pop()!;
    if (line.length + item.length < BANNER_WIDTH - 2) lines.push(`${line}, ${item}`);
    else lines.push(`${line},`, `${''.padEnd(HEADING_WIDTH)}  ${item}`);
  }
  return lines;
}
