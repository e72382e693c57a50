/** The memory that holds copies of inputs. Regions make no calls, so one buffer serves them all. */

import type { Builder } from '../../src/ir/builder.ts';
import type { Module, Value } from '../../src/ir/ir.ts';
import { int, symbol } from '../../src/ir/values.ts';
import type { Pattern } from '../analysis/nest.ts';

const BUFFER = '__restart_buffer';
/** A quarter of the default cache, so that a chunk and its copy stay there between the regions. */
const BUFFER_BYTES = 8192;

/** The most iterations whose copies fit. A multiple of 8, so that every part starts aligned. */
export function bufferElements(loads: readonly Pattern[]): number {
  const elements = BUFFER_BYTES / loads.reduce((bytes, { size }) => bytes + size, 0);
  return Math.max(8, 2 ** Math.floor(Math.log2(elements)));
}

export function bufferAddress(builder: Builder, offset: number): Value {
  return builder.op('add', symbol(BUFFER), int(offset));
}

export function reserveBuffer(module: Module, bytes: number): void {
  const size = Math.max(bytes, module.globals.find(({ name }) => name === BUFFER)?.size ?? 0);
  module.globals = module.globals.filter(({ name }) => name !== BUFFER);
  module.globals.push({
    name: BUFFER,
    size,
    align: 8,
    bytes: new Uint8Array(0),
    relocations: [],
    constant: false,
    exported: false,
  });
}
