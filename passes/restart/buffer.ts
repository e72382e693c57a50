/** The memory that holds copies of inputs. Regions make no calls, so one buffer serves them all. */

import type { Builder } from '../../src/ir/builder.ts';
import type { Module, Value } from '../../src/ir/ir.ts';
import { int, symbol } from '../../src/ir/values.ts';
import type { Machine } from '../../src/machine/machine.ts';
import type { Pattern } from '../analysis/nest.ts';

const BUFFER = '__restart_buffer';
/** A quarter of the default cache, so that a chunk and its copy stay there between the regions. */
export const BUFFER_BYTES = 8192;

/**
 * A pipelined loop's barrier is cheap, but it waits out every miss, and a stream pushes the buffer out
 * of the cache again and again. So it uses about this much, and more only for the fewest iterations.
 */
const PIPELINED = { bytes: 1024, fewest: 32 };

/** The most iterations whose copies fit. A power of two, so that every load's copies start aligned. */
export function bufferElements(loads: readonly Pattern[], machine: Machine): number {
  const bytes = loads.reduce((sum, { size }) => sum + size, 0);
  const wanted = machine.vliw ? Math.max(PIPELINED.bytes, PIPELINED.fewest * bytes) : Infinity;
  return 2 ** Math.floor(Math.log2(Math.min(wanted, BUFFER_BYTES) / bytes));
}

export function fitsBuffer(loads: readonly Pattern[]): boolean {
  return 16 * loads.reduce((sum, { size }) => sum + size, 0) <= BUFFER_BYTES;
}

export function bufferAddress(builder: Pick<Builder, 'op'>, offset: number): Value {
  return builder.op('add', symbol(BUFFER), int(offset));
}

export function reserveBuffer(module: Module): void {
  if (module.globals.some(({ name }) => name === BUFFER)) return;
  module.globals.push({
    name: BUFFER,
    size: BUFFER_BYTES,
    align: 8,
    bytes: new Uint8Array(0),
    relocations: [],
    constant: false,
    exported: false,
  });
}
